#include "core/training/fit/wave_augmentation.h"

#include <algorithm>

namespace tactus::fit {

void change_intervals(Strip& strip, std::span<const double> beats_s, Random& random) {
    const double pr = random.chance(0.4) ? random.log_uniform(0.7, 3) : 1;
    const double qrs = random.chance(0.3) ? random.log_uniform(0.85, 1.5) : 1;
    const double st = random.log_uniform(0.75, 1.9);
    const double rest = random.log_uniform(0.5, 1.7);

    // Where each sample goes, counted in samples.
    std::vector<double> places(strip.leads[0].size());
    double factor = 1;
    const double smoothing = 1 - std::exp(-1 / (0.008 * strip.rate_hz));
    for (size_t i = 1; i < places.size(); ++i) {
        const double time_s = static_cast<double>(i) / strip.rate_hz;
        const auto next = std::ranges::upper_bound(beats_s, time_s);
        const double until_s = next == beats_s.end() ? 1 : *next - time_s;
        const double since_s = next == beats_s.begin() ? 1 : time_s - *(next - 1);
        const double wanted = until_s < 0.05 || since_s < 0.05 ? qrs
                              : until_s < 0.09                 ? pr
                              : until_s < 0.22                 ? 1
                              : since_s < 0.36                 ? st
                                                               : rest;
        factor += smoothing * (wanted - factor);
        places[i] = places[i - 1] + factor;
    }
    for (std::vector<double>& lead : strip.leads) {
        std::vector<double> moved;
        for (size_t i = 0; i + 1 < lead.size(); ++i) {
            while (static_cast<double>(moved.size()) < places[i + 1]) {
                const double share = (static_cast<double>(moved.size()) - places[i]) / (places[i + 1] - places[i]);
                moved.push_back(std::lerp(lead[i], lead[i + 1], share));
            }
        }
        lead = std::move(moved);
    }
    strip.retime([&](double time_s) {
        const double sample = time_s * strip.rate_hz;
        const double before = std::clamp(std::floor(sample), 0.0, static_cast<double>(places.size() - 2));
        const auto at = static_cast<size_t>(before);
        return std::lerp(places[at], places[at + 1], sample - before) / strip.rate_hz;
    });
}

void shift_st(Strip& strip, std::span<const double> beats_s, Random& random) {
    const double height = random.sign() * strip.qrs_size(0) * random.uniform(0.02, 0.14);
    const double deepest_s = random.uniform(0.07, 0.15);
    const double fall_s = random.uniform(0.22, 0.29) - deepest_s;
    for (const double beat_s : beats_s) strip.add_wave(0, {beat_s + deepest_s, deepest_s + 0.02, fall_s, {height}});
}

}  // namespace tactus::fit
