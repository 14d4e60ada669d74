// Presents a record at another sample rate.
#pragma once

#include "core/record/record.h"

namespace tactus {

/// Another record at a new rate, worked out as it is read.
class ReconstructedRecord : public Record {
public:
    /// The rate may change by this factor at most, up or down.
    static constexpr double largest_ratio = 10000;

    /// The original must outlive it. Throws InputError past the limit.
    ReconstructedRecord(Record& original, Order order, double rate_hz);

private:
    void read_within(size_t channel, int64_t first, std::span<double> out) override;

    Record& original_;
    Order order_;
};

}  // namespace tactus
