#include "core/pulse/pulse_rate.h"

#include "core/base/statistics.h"

namespace tactus {
namespace {

// Times are an adult's.

/// The rate is over this long, or over that many pulses where they take longer.
constexpr double averaged_s = 8;
constexpr size_t fewest_kept = 8;

/// 20 a minute. After a longer silence the pulses before it are forgotten.
constexpr double longest_interval_s = 3;

/// The upstrokes of noise correlate by about 0.5, and those of a pulse by over 0.9.
constexpr double least_likeness = 0.8;

/// It takes more to show a rate than to go on showing it, so that noise does not start one and a twitch does not end
/// it.
constexpr size_t intervals_to_start = 5;
constexpr size_t intervals_to_go_on = 3;
constexpr double alike_share_to_start = 0.75;
constexpr double alike_share_to_go_on = 0.5;

/// An irregular wave is a pulse only if it rises much faster than it falls. Noise and swaying do not.
constexpr double irregular_skewness = 0.7;

/// Sinus arrhythmia keeps an interval within this share of the median.
constexpr double regular_within = 0.15;

/// Intervals further than this from the median span a pulse that was too weak to find, or end at an artefact.
constexpr double outlier_beyond = 0.35;

/// What a steady pulse must show, in each of its last pulses.
constexpr size_t steady_pulses = 7;
constexpr double steady_likeness = 0.9;
constexpr double steady_skewness = 0.3;
constexpr double steady_steepness_ratio = 2.5;
constexpr double steady_overdue_intervals = 1.5;

bool is_alike(const Pulse& pulse) {
    return pulse.likeness >= least_likeness;
}

std::vector<double> near_median(std::vector<double> values, double share) {
    const double middle = median(values);
    std::erase_if(values, [&](double value) { return std::abs(value - middle) > share * middle; });
    return values;
}

}  // namespace

void PulseRate::add(const Pulse& pulse) {
    if (!pulses_.empty() && (pulse.steepest_s - pulses_.back().steepest_s) * speed_ > longest_interval_s)
        pulses_.clear();
    if (!bpm(pulse.steepest_s)) interval_s_.reset();
    pulses_.push_back(pulse);
    while (pulses_.size() > fewest_kept && (pulse.steepest_s - pulses_.front().steepest_s) * speed_ > averaged_s)
        pulses_.pop_front();
    interval_s_ = judge_interval_s();
    steady_interval_s_ = judge_steady_interval_s();
    if (is_alike(pulse)) confirmed_s_ = pulse.steepest_s;
}

std::optional<double> PulseRate::judge_interval_s() const {
    std::vector<double> intervals_s;
    std::vector<double> skewness;
    for (size_t i = 1; i < pulses_.size(); ++i) {
        const Pulse& pulse = pulses_[i];
        skewness.push_back(pulse.skewness);
        if (pulse.interval_s && is_alike(pulse) && is_alike(pulses_[i - 1])) intervals_s.push_back(*pulse.interval_s);
    }
    const bool goes_on = interval_s_.has_value();
    const auto alike = static_cast<double>(std::ranges::count_if(pulses_, is_alike));
    if (intervals_s.size() < (goes_on ? intervals_to_go_on : intervals_to_start) ||
        alike < (goes_on ? alike_share_to_go_on : alike_share_to_start) * static_cast<double>(pulses_.size()))
        return std::nullopt;

    const auto are_most = [&](const std::vector<double>& some) { return 4 * some.size() >= 3 * intervals_s.size(); };
    const std::vector<double> regular_s = near_median(intervals_s, regular_within);
    const bool is_regular = are_most(regular_s) && (goes_on || 4 * regular_s.size() >= 3 * (pulses_.size() - 1));
    if (!is_regular && median(skewness) < (goes_on ? steady_skewness : irregular_skewness)) return std::nullopt;

    // In a rhythm that is irregular throughout, every interval counts.
    return mean(are_most(regular_s) ? near_median(intervals_s, outlier_beyond) : intervals_s);
}

std::optional<double> PulseRate::judge_steady_interval_s() const {
    if (!interval_s_ || pulses_.size() < steady_pulses) return std::nullopt;
    std::vector<double> intervals_s;
    std::vector<double> steepness;
    for (size_t i = pulses_.size() - steady_pulses; i < pulses_.size(); ++i) {
        const Pulse& pulse = pulses_[i];
        if (!pulse.interval_s || pulse.likeness < steady_likeness || pulse.skewness < steady_skewness)
            return std::nullopt;
        intervals_s.push_back(*pulse.interval_s);
        steepness.push_back(pulse.steepness);
    }
    if (near_median(intervals_s, regular_within).size() < steady_pulses ||
        std::ranges::max(steepness) > steady_steepness_ratio * std::ranges::min(steepness))
        return std::nullopt;
    return mean(intervals_s);
}

std::optional<double> PulseRate::bpm(double now_s) const {
    if (!interval_s_ || (now_s - confirmed_s_) * speed_ > longest_interval_s) return std::nullopt;
    return 60 / *interval_s_;
}

std::optional<double> PulseRate::steady_bpm(double now_s) const {
    if (!steady_interval_s_ || now_s - confirmed_s_ > steady_overdue_intervals * *steady_interval_s_)
        return std::nullopt;
    return 60 / *steady_interval_s_;
}

std::vector<double> PulseRate::feet_s() const {
    std::vector<double> feet_s;
    for (const Pulse& pulse : pulses_) {
        if (is_alike(pulse)) feet_s.push_back(pulse.foot_s);
    }
    return feet_s;
}

}  // namespace tactus
