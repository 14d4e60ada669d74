#include "core/pulse/pulse_delay.h"

#include "core/base/statistics.h"

namespace tactus {
namespace {

// Times are an adult's.

/// The aortic valve opens no sooner after R, so an earlier pulse is the beat before's.
constexpr double shortest_delay_s = 0.05;

/// A pulse reaches a toe in 0.4 s, and an oximeter's own filters may add as much.
constexpr double longest_delay_s = 0.9;

/// Breathing and the interval before move the delay by less than this.
constexpr double agreeing_within_s = 0.04;
constexpr size_t fewest_pairs = 5;

}  // namespace

std::optional<double> pulse_delay_s(std::span<const double> beats_s, std::span<const double> feet_s, PatientType type) {
    const double speed = patient_info(type).speed;
    std::vector<double> delays_s;
    for (const double foot_s : feet_s) {
        const auto after = std::ranges::upper_bound(beats_s, foot_s - shortest_delay_s / speed);
        if (after != beats_s.begin()) delays_s.push_back(foot_s - *std::prev(after));
    }
    if (delays_s.size() < fewest_pairs) return std::nullopt;
    const double delay_s = median(delays_s);
    const auto agreeing = std::ranges::count_if(
        delays_s, [&](double one_s) { return std::abs(one_s - delay_s) * speed <= agreeing_within_s; });
    if (4 * agreeing < 3 * std::ssize(delays_s) || delay_s * speed > longest_delay_s) return std::nullopt;
    return delay_s;
}

}  // namespace tactus
