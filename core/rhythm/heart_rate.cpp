#include "core/rhythm/heart_rate.h"

namespace tactus {
namespace {

/// 15 a minute, the lowest that monitors show. This and the other times are an adult's.
constexpr double longest_interval_s = 4;

/// A rate at the very top of the range wavers around it.
constexpr double top_tolerance = 1.03;

/// Under 50 a minute, a mean of twelve intervals would follow too slowly.
constexpr float long_interval_s = 1.2F;
constexpr size_t intervals_averaged = 12;
constexpr size_t slow_intervals_averaged = 4;

/// Under this, about one of the last six beats may be none.
constexpr double least_mean_confidence = 0.85;

/// A doubtful beat is announced up to this late.
constexpr double announcement_s = 0.5;

}  // namespace

void HeartRate::add(const Beat& beat) {
    if ((beat.time_s - last_beat_s_) * patient_->speed > longest_interval_s) {
        intervals_s_.clear();
    } else if (beat.rr_s) {
        intervals_s_.add(static_cast<float>(*beat.rr_s));
    }
    confidences_.add(beat.confidence);
    last_beat_s_ = beat.time_s;
}

std::optional<double> HeartRate::bpm(double now_s) const {
    if (intervals_s_.size() < 2 || (now_s - last_beat_s_) * patient_->speed > longest_interval_s + announcement_s)
        return std::nullopt;
    if (mean(confidences_.values()) < least_mean_confidence) return std::nullopt;
    const bool slow =
        intervals_s_.size() >= 3 &&
        std::min({intervals_s_.ago(0), intervals_s_.ago(1), intervals_s_.ago(2)}) * patient_->speed > long_interval_s;
    const size_t count = std::min<size_t>(intervals_s_.size(), slow ? slow_intervals_averaged : intervals_averaged);
    double total_s = 0;
    for (size_t i = 0; i < count; ++i) total_s += intervals_s_.ago(i);
    const double rate = 60 * static_cast<double>(count) / total_s;
    return rate < top_tolerance * patient_->highest_bpm ? std::optional(rate) : std::nullopt;
}

}  // namespace tactus
