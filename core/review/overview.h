// Minimum and maximum summaries of a record, for drawing it at any zoom.
#pragma once

#include "core/base/progress.h"
#include "core/corrections/interpretation.h"
#include "core/record/record.h"

namespace tactus::review {

/// The lowest and highest of some samples. Without any, the lowest is above the highest.
struct Extremes {
    float lowest = INFINITY;
    float highest = -INFINITY;

    bool is_empty() const { return lowest > highest; }

    void add(Extremes other) {
        lowest = std::min(lowest, other.lowest);
        highest = std::max(highest, other.highest);
    }
};

/// The extremes of a record at ever coarser steps, so that any segment is drawn as fast as any other and loses no
/// spike.
class Overview {
public:
    /// Reads all of the record, which must outlive it. Empty if it was stopped. `watch` is shown every sample,
    /// channel after channel.
    static std::optional<Overview> of(Record& record, const Progress& progress = {},
                                      const std::function<void(std::span<const double>)>& watch = {});

    /// Reads nothing beforehand, and every sample of a span each time. For a few short spans.
    static Overview for_strips(Record& record);

    /// For each of so many equal parts of a span.
    std::vector<Extremes> columns(size_t channel, TimeSpan span, size_t count) const;

    Record& record() const { return *record_; }

    /// Where a moment lies among a channel's samples.
    double place(size_t channel, double time_s) const;

private:
    using Level = std::vector<Extremes>;

    Record* record_ = nullptr;
    std::vector<std::vector<Level>> channels_;
};

}  // namespace tactus::review
