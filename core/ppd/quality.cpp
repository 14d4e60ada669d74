#include "core/ppd/quality.h"

#include "core/kernels/kernels.h"

namespace tactus::ppd {
namespace {

constexpr double flattest_mv = 0.1;

/// Any less of the signal's level is rounding error.
constexpr float least_swing_share = 1e-5F;

/// A converter at its limit repeats its extreme value, and gets there too abruptly or stays too long for a wave.
bool is_clipped(std::span<const float> samples, double rate_hz) {
    const auto [lowest, highest] = kernels::range_of(samples);
    const auto shortest = std::max<int64_t>(3, nearest_integer(0.012 * rate_hz));
    const auto approach = std::max<int64_t>(1, nearest_integer(0.008 * rate_hz));
    const auto [low, high] =
        kernels::count_outside(samples, {std::nextafter(lowest, highest), std::nextafter(highest, lowest)});
    if (static_cast<int64_t>(std::max(low, high)) < shortest) return false;
    int64_t run = 0;
    for (int64_t i = approach; i < std::ssize(samples); ++i) {
        const bool at_limit = samples[i] == lowest || samples[i] == highest;
        run = !at_limit ? 0 : samples[i] == samples[i - 1] ? run + 1 : 1;
        if (run == shortest &&
            std::abs(samples[i] - samples[std::max<int64_t>(0, i - run + 1 - approach)]) > 0.12F * (highest - lowest))
            return true;
        if (static_cast<double>(run) > 0.4 * rate_hz && highest > lowest) return true;
    }
    return false;
}

}  // namespace

Quality judge_quality(const Lead& lead, int64_t second, const HeartEvidence& evidence) {
    const LeadSignal& signal = lead.signal;
    const auto start_s = static_cast<double>(second);
    const double end_s = std::min(start_s + 1, signal.length_s());
    if (signal.has_gap(start_s + 1e-6, end_s - 1e-6)) return Quality::lead_off;

    // A second without a beat is not flat, so its neighbours count too.
    const std::span<const float> around = signal.smooth().between(samples_in(start_s - 0.5), samples_in(start_s + 1.5));
    const std::optional<double> to_mv = signal.millivolts_per_unit();
    const double ample = std::max<double>(to_mv ? flattest_mv / *to_mv : 0, least_swing_share * std::abs(around[0]));
    float swing = 0;
    constexpr size_t piece = 25;
    for (size_t at = 0; at + 2 * piece <= around.size() && swing <= ample; at += piece) {
        swing = std::max(swing, kernels::peak_to_peak(around.subspan(at, 2 * piece)));
    }
    const bool too_small =
        to_mv && swing * *to_mv < flattest_mv && !(evidence.beats_nearby && evidence.agreement > 0.5F);
    if (too_small || swing <= least_swing_share * std::abs(around[0])) return Quality::flat;

    const double rate_hz = signal.input_rate_hz();
    const auto own = signal.input().between(nearest_integer(start_s * rate_hz), nearest_integer(end_s * rate_hz));
    if (!own.empty() && is_clipped(own, rate_hz)) return Quality::clipped;

    const std::span<const float> envelope = signal.envelope().between(ticks_in(start_s), ticks_in(start_s + 1));
    std::array<float, 16> thinned{};
    for (size_t i = 0; i < thinned.size(); ++i) thinned[i] = envelope[i * envelope.size() / thinned.size()];
    const bool restless = evidence.uncertainty > 0.05F && kernels::quantile(thinned, 0.3) > 0.14F * lead.level();
    const bool artefact = kernels::range_of(envelope).highest > 4 * lead.level();
    const bool heartless = !evidence.beats_nearby || evidence.agreement < 0.7F;
    return restless || artefact || heartless ? Quality::noisy : Quality::good;
}

}  // namespace tactus::ppd
