#include "core/rhythm/interval_rhythm.h"

#include "core/model/features.h"

namespace tactus::rhythm {
namespace {

/// In intervals: how far the network and its rows look to each side.
constexpr size_t reach = 72;
constexpr size_t held_back_live = 12;
constexpr size_t judged_at_once = 2048;

/// Nothing can be said of fewer.
constexpr size_t fewest_intervals = 20;

/// No single interval decides. An episode takes eight clear ones to start, and a dozen to end.
constexpr float most_evidence = 3;
constexpr Cusum::Thresholds thresholds{.to_start = 24, .to_end = 36};

/// Linear for the changes of a sinus rhythm, and logarithmic for larger ones.
float compressed(float change) {
    constexpr float usual_change = 0.03F;
    return std::copysign(std::log1p(std::abs(change) / usual_change) / 2, change);
}

}  // namespace

std::vector<float> interval_rows(std::span<const float> intervals_s) {
    constexpr float usual_interval_s = 0.75F;
    std::vector<float> rows;
    Recent<7> logs;
    for (const float interval_s : intervals_s) {
        const float now = bounded(std::log(interval_s / usual_interval_s), 2);
        logs.add(now);
        const auto change = [&](size_t ago) { return compressed(now - logs.ago(std::min(ago, logs.size() - 1))); };

        // Bigeminy and the like repeat after two to four beats. The last tells a row from what lies beyond the ends.
        rows.insert(rows.end(), {change(1), std::abs(change(1)), std::abs(change(2)), std::abs(change(3)),
                                 std::abs(change(4)), compressed(now - logs.median()), 2 * now, 1});
    }
    return rows;
}

IntervalRhythm::IntervalRhythm(const Network& network, PatientType type, Lookahead lookahead, double shortest_pause_s)
    : network_(network),
      speed_(patient_info(type).speed),
      is_live_(lookahead == Lookahead::live),
      shortest_pause_s_(shortest_pause_s),
      rates_(RateDetector::Settings::of(type, shortest_pause_s)),
      fibrillation_(thresholds) {}

void IntervalRhythm::add(const Beat& beat) {
    Beat slowed{.time_s = beat.time_s * speed_};
    if (beat.rr_s) slowed.rr_s = *beat.rr_s * speed_;
    if (slowed.time_s - last_beat_s_ > longest_interruption_s) interrupt();
    log_.arrived_s = last_beat_s_ = slowed.time_s;
    const double interval_s = slowed.rr_s.value_or(0);
    if (interval_s >= shortest_pause_s_) log_.add(EventKind::pause, {slowed.time_s - interval_s, slowed.time_s});

    // A few lost beats must not pass for a slow heart.
    rates_.judge_rate(slowed, interval_s > 0 && interval_s < shortest_asystole_s, 0, log_);
    if (!(interval_s > 0)) return;
    intervals_s_.push_back(static_cast<float>(interval_s));
    starts_s_.push_back(slowed.time_s - interval_s);
    if (is_live_ || intervals_s_.size() >= judged_at_once) judge_fibrillation(is_live_ ? held_back_live : reach);
}

void IntervalRhythm::judge_fibrillation(size_t held_back) {
    if (intervals_s_.size() < fewest_intervals || network_.layers.empty()) return;
    const std::vector<float> rows = interval_rows(intervals_s_);
    const std::span<const float> logits = network_.run(rows, activations_);
    for (; judged_ + held_back < intervals_s_.size(); ++judged_) {
        fibrillation_.add(std::clamp(logits[judged_ * kernels::lanes], -most_evidence, most_evidence),
                          starts_s_[judged_]);
        log_.set(EventKind::af, fibrillation_.is_on(), fibrillation_.since_s());
    }
    const auto forgotten = static_cast<ptrdiff_t>(judged_ - std::min(judged_, reach));
    intervals_s_.erase(intervals_s_.begin(), intervals_s_.begin() + forgotten);
    starts_s_.erase(starts_s_.begin(), starts_s_.begin() + forgotten);
    judged_ -= forgotten;
}

void IntervalRhythm::interrupt() {
    judge_fibrillation(0);
    fibrillation_.end(last_beat_s_);
    log_.set(EventKind::af, false, fibrillation_.since_s());
    rates_.forget_rate(last_beat_s_, log_);
    intervals_s_.clear();
    starts_s_.clear();
    judged_ = 0;
}

std::vector<Event> IntervalRhythm::take_events() {
    std::vector<Event> events = log_.take_changes();
    for (Event& event : events) {
        event.start_s /= speed_;
        event.decided_s /= speed_;
        if (event.end_s) *event.end_s /= speed_;
    }
    return events;
}

}  // namespace tactus::rhythm
