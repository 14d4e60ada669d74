// The range of a channel's values, without the few wild ones that would cost all others their resolution.
#pragma once

#include <queue>

#include "core/record/record.h"

namespace tactus {

struct ValueRange {
    double lowest = 0;
    double highest = 0;

    bool contains(double value) const { return value >= lowest && value <= highest; }
};

class RangeFinder {
public:
    explicit RangeFinder(int64_t samples);

    /// Missing values do not count.
    void add(double value);

    ValueRange whole() const;

    /// The whole, if that can be spread over so many steps and leave the bulk of the values fine enough. Otherwise what
    /// lies near the bulk.
    ValueRange fitting(double steps) const;

private:
    size_t tail_;
    int64_t count_ = 0;
    std::priority_queue<double> lowest_;
    std::priority_queue<double, std::vector<double>, std::greater<>> highest_;
};

/// Counts the samples of one channel that an export leaves out for lying outside its range.
class Outliers {
public:
    Outliers() = default;

    /// With no range, none is.
    explicit Outliers(std::optional<ValueRange> kept) : kept_(kept) {}

    bool is_one(double value) const { return kept_ && !std::isnan(value) && !kept_->contains(value); }

    /// Returns is_one().
    bool count(double value, double time_s);

    void warn(const std::filesystem::path& path, const Channel& channel, std::vector<std::string>& warnings) const;

private:
    std::optional<ValueRange> kept_;
    int64_t count_ = 0;
    double first_s_ = 0;
};

}  // namespace tactus
