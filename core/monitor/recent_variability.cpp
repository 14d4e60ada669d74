#include "core/monitor/recent_variability.h"

#include <utility>

#include "core/analysis/segment_variability.h"

namespace tactus {
namespace {

constexpr double span_s = 60;
constexpr double shortest_span_s = 30;

}  // namespace

void RecentVariability::add(const Beat& beat) {
    const bool is_on_time = beat.label == 'S' && follows_one_ && beat.rr_s && !intervals_.empty() &&
                            !is_early(1000 * *beat.rr_s, intervals_.back());
    const bool is_ectopic = (beat.label != 'N' && !is_on_time) || beat.is_paced;
    if (beat.rr_s > 0) intervals_.push_back({beat.time_s, 1000 * *beat.rr_s, follows_one_, was_ectopic_, is_ectopic});
    follows_one_ = beat.rr_s > 0;
    was_ectopic_ = is_ectopic;
    while (!intervals_.empty() && intervals_.front().end_s < beat.time_s - span_s) intervals_.pop_front();
    rmssd_ms_.reset();
    if (intervals_.empty() || beat.time_s - intervals_.front().end_s < shortest_span_s) return;
    RepairedIntervals repaired = repair_artefacts(std::vector(intervals_.begin(), intervals_.end()));
    rmssd_ms_ = measure_segment({std::move(repaired.intervals), std::move(repaired.repairs)},
                                {{}, {beat.time_s - span_s, beat.time_s}}, {.has_slow_measures = false})
                    .measures.rmssd_ms;
}

std::optional<double> RecentVariability::rmssd_ms(const EventKinds& running) const {
    for (size_t kind = 0; kind < event_names.size(); ++kind) {
        if (running.has(static_cast<EventKind>(kind)) && foreign_cause_of(static_cast<EventKind>(kind)))
            return std::nullopt;
    }
    return rmssd_ms_;
}

}  // namespace tactus
