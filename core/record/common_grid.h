// Resamples all channels of a record to one rate.
#pragma once

#include <vector>

#include "core/record/record.h"

namespace tactus {

/// A record's channels on one time grid, for formats that are a single table. It has the highest rate.
class CommonGrid {
public:
    explicit CommonGrid(Record& record);

    double rate_hz() const { return rate_hz_; }
    int64_t rows() const { return rows_; }

    /// Up to `count` rows from `first` on, as one vector a channel.
    std::vector<std::vector<double>> read(int64_t first, int64_t count);

private:
    Record& record_;
    double rate_hz_ = 0;
    int64_t rows_ = 0;
};

}  // namespace tactus
