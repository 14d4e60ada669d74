#include "core/ppd/classes/interval_memory.h"

#include "core/model/features.h"

namespace tactus::ppd {
namespace {

constexpr double longest_interval_s = 3;

/// Two intervals within this share are a steady rhythm, and beyond the second one is clearly longer.
constexpr float steady_share = 0.07F;
constexpr float longer_factor = 1.25F;

/// A run begins with two intervals under this share of those before. It ends with two that are back above the second.
constexpr float run_onset_share = 0.82F;
constexpr float run_end_share = 0.88F;
constexpr size_t intervals_before_run = 7;

/// The hardest sprint shortens the interval by an eighth in one beat, and by a fifth in two.
constexpr double abrupt_share = 0.85;
constexpr double abrupt_share_in_two = 0.75;

constexpr size_t pairs_searched = 24;

float change_between(float one_s, float other_s) {
    return std::abs(quick_log(one_s / other_s));
}

}  // namespace

bool is_abrupt(double before_s, double first_s, double second_s) {
    return first_s < abrupt_share * before_s || second_s < abrupt_share_in_two * before_s;
}

Timing IntervalMemory::add(std::optional<double> interval_s) {
    if (!interval_s) return describe(recent_s_.empty() ? 0.8F : pairs_s_.median());
    const auto interval = static_cast<float>(std::clamp(*interval_s, 0.1, longest_interval_s));
    Timing timing = describe(interval);
    for (size_t lag = 0; lag < std::min(changes_.size(), recent_s_.size()); ++lag)
        changes_[lag].add(change_between(interval, recent_s_.ago(lag)));
    if (recent_s_.empty() || change_between(interval, recent_s_.ago(0)) < steady_share) steady_s_ = interval;
    pairs_s_.add(recent_s_.empty() ? interval : (interval + recent_s_.ago(0)) / 2);
    recent_s_.add(interval);
    long_s_.add(interval);
    if (long_s_.size() > 3) novelties_.add(pair_distance());
    follow_run();
    timing.before_run_s = before_run_s_;
    timing.run_beats = run_beats_;
    return timing;
}

Timing IntervalMemory::describe(float interval_s) const {
    Timing timing{interval_s, interval_s, interval_s, interval_s, interval_s, interval_s, interval_s};
    for (size_t lag = 0; lag < changes_.size(); ++lag)
        timing.irregularity[lag] = changes_[lag].empty() ? 0.04F : changes_[lag].median();
    timing.steadiness = changes_[0].empty() ? 0.025F : changes_[0].quantile(0.25);
    timing.novelty = novelties_.empty() ? 0.04F : novelties_.median();
    timing.known = static_cast<int>(long_s_.size());
    if (recent_s_.empty()) return timing;

    // Between the quartiles, so that in bigeminy it lies between the short and the long interval.
    timing.usual_s = (recent_s_.quantile(0.3) + recent_s_.median() + recent_s_.quantile(0.8)) / 3;
    timing.previous_s = recent_s_.ago(0);
    timing.paired_s = pairs_s_.median();
    timing.steady_s = steady_s_;
    timing.long_usual_s = long_s_.quantile(0.55);
    timing.slow_s = long_s_.quantile(0.88);
    if (long_s_.quantile(1) < longer_factor * interval_s) return timing;
    for (size_t i = 0; i < long_s_.size() && timing.since_longer == 0; ++i) {
        if (long_s_.ago(i) < longer_factor * interval_s) continue;
        timing.longer_s = long_s_.ago(i);
        timing.since_longer = static_cast<int>(i) + 1;
    }
    return timing;
}

float IntervalMemory::pair_distance() const {
    float nearest = INFINITY;
    for (size_t i = 1; i + 1 < std::min(long_s_.size(), pairs_searched); ++i) {
        nearest = std::min(nearest,
                           std::abs(long_s_.ago(0) - long_s_.ago(i)) + std::abs(long_s_.ago(1) - long_s_.ago(i + 1)));
    }
    return nearest / (long_s_.ago(0) + long_s_.ago(1));
}

void IntervalMemory::follow_run() {
    if (recent_s_.size() < 5) return;
    if (run_beats_ > 0) {
        ++run_beats_;
        if (std::min(recent_s_.ago(0), recent_s_.ago(1)) > run_end_share * before_run_s_) before_run_s_ = 0;
        if (before_run_s_ == 0) run_beats_ = 0;
        return;
    }
    const float longer_s = std::max(recent_s_.ago(0), recent_s_.ago(1));
    if (!is_abrupt(recent_s_.ago(2), recent_s_.ago(1), recent_s_.ago(0))) return;
    std::vector<float> earlier_s;
    for (size_t i = 2; i < std::min(recent_s_.size(), 2 + intervals_before_run); ++i)
        earlier_s.push_back(recent_s_.ago(i));
    const float level_s = median(earlier_s);
    if (longer_s > run_onset_share * level_s) return;
    before_run_s_ = level_s;
    run_beats_ = 2;
}

}  // namespace tactus::ppd
