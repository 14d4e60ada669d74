#include "core/rhythm/capture_detector.h"

#include <utility>

namespace tactus::rhythm {
namespace {

/// A beat follows an atrial spike within this time. One before a spike leaves the heart refractory for about as long.
constexpr double capture_s = 0.42;

/// The spikes of all leads, and of both chambers, count as one within this time.
constexpr double same_cycle_s = 0.3;

/// A stray spike is no pacemaker. One is known by the beats that it has just paced, or by its steady rate of 30 or
/// more.
constexpr int fewest_captures = 3;
constexpr double longest_interval_s = 2;
constexpr double interval_tolerance_s = 0.03;

/// Without spikes or beats for this long, the pacemaker has stopped or the lead is gone.
constexpr double ends_after_s = 3;

}  // namespace

void CaptureDetector::judge(const RhythmContext& context, EventLog& log) {
    const double until_s = context.now_s - capture_s;
    while (judged_until_s_ < until_s) {
        const double spike_s = context.first_spike_in({judged_until_s_, until_s}).value_or(until_s);
        judged_until_s_ = spike_s;
        if (spike_s == until_s) break;
        judge_spike(context, spike_s, log);
        judged_until_s_ += same_cycle_s;
    }
    if (!context.announced.empty() && context.announced.back().time_s > failed_s_)
        log.set(EventKind::no_capture, false, context.announced.back().time_s);
    if (context.now_s - failed_s_ > ends_after_s) log.set(EventKind::no_capture, false, failed_s_ + capture_s);
}

void CaptureDetector::judge_spike(const RhythmContext& context, double spike_s, EventLog& log) {
    const double interval_s = spike_s - std::exchange(last_spike_s_, spike_s);
    const bool is_steady = std::abs(interval_s - std::exchange(last_interval_s_, interval_s)) < interval_tolerance_s;
    if (interval_s > longest_interval_s) captures_in_a_row_ = 0;
    const auto has_beat_in = [&](TimeSpan span) {
        return std::ranges::any_of(context.announced, [&](const Beat& beat) { return span.contains(beat.time_s); });
    };
    if (has_beat_in({spike_s, spike_s + capture_s})) {
        ++captures_in_a_row_;
        return;
    }
    const bool is_pacing = std::exchange(captures_in_a_row_, 0) >= fewest_captures || log.has(EventKind::no_capture) ||
                           (is_steady && interval_s <= longest_interval_s);
    if (!is_pacing || has_beat_in({spike_s - capture_s, spike_s}) || log.has(EventKind::vf)) return;
    failed_s_ = spike_s;
    log.set(EventKind::no_capture, true, spike_s);
}

}  // namespace tactus::rhythm
