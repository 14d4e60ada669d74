// Estimates a clock's offset by long averages.
#pragma once

#include "core/sync/estimator.h"

namespace tactus {

/// The EvtHRMOffset method: long averages of the offset, and extrapolation from the last two. A poll is a cycle.
class Averaging : public OffsetEstimator {
public:
    struct Average {
        int64_t offset_us = 0;
        int64_t difference_us = 0;  ///< from the average before
    };

    /// The averages that are taken at powers of two, up to the first whole period.
    static constexpr int short_averages = 11;

    bool add(const Bounds& poll) override;
    void restart() override { *this = {}; }
    std::optional<OffsetLine> line() const override;

    /// The average that the last poll completed, if it did.
    std::optional<Average> new_average() const;

private:
    int64_t cycles_ = 0;
    int64_t first_us_ = 0;  ///< taken off before summing, so that the sum stays small
    int64_t sum_us_ = 0;
    Average average_;
    double first_node_s_ = 0;
    double node_s_ = 0;
};

}  // namespace tactus
