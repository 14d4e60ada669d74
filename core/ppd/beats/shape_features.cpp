#include "core/ppd/beats/shape_features.h"

#include "core/kernels/kernels.h"

namespace tactus::ppd {
namespace {

constexpr std::array<int64_t, 14> envelope_ticks{-28, -23, -19, -15, -12, -9, -7,
                                                 -5,  -3,  3,   5,   7,   8,  shape_lookahead_ticks};
constexpr std::array<int64_t, 9> outer_samples{-95, -78, -64, -52, -42, 36, 42, 47, 52};
constexpr int64_t inner_reach = 30;

}  // namespace

float local_floor(const Lead& lead, int64_t tick) {
    const History& envelope = lead.signal.envelope();
    const auto lower = [&](int64_t one, int64_t other) {
        return std::min(envelope[tick + one], envelope[tick + other]);
    };
    return (lower(-28, -21) + lower(-14, -8) + lower(8, shape_lookahead_ticks)) / 3;
}

ShapeFeatures shape_features(const Lead& lead, int64_t tick, int64_t sample, float floor) {
    const History& envelope = lead.signal.envelope();
    const float* smooth = lead.signal.smooth().from(sample);
    const float base =
        (smooth[-inner_reach] + smooth[-inner_reach + 6] + smooth[inner_reach - 6] + smooth[inner_reach]) / 4;
    float lowest = smooth[-16];
    float highest = lowest;
    for (int64_t i = -14; i <= 16; i += 2) {
        lowest = std::min(lowest, smooth[i]);
        highest = std::max(highest, smooth[i]);
    }
    const float extreme = std::max({highest - base, base - lowest, 1e-30F});
    const float size = std::max(extreme, kernels::peak_to_peak({smooth - inner_reach, smooth + inner_reach}) / 2);
    const float scale = std::copysign(1 / size, (highest - base) - (base - lowest));

    ShapeFeatures features;
    features.add_each(inner_reach + 1, [=](int64_t i) { return (smooth[2 * i - inner_reach] - base) * scale; });
    features.add_each(outer_samples.size(),
                      [=](int64_t i) { return bounded((smooth[outer_samples[i]] - base) * scale, 2); });

    const float height = envelope[tick];
    std::array<float, envelope_ticks.size() + 1> others{};
    for (size_t i = 0; i < envelope_ticks.size(); ++i) others[i] = envelope[tick + envelope_ticks[i]];
    others.back() = kernels::range_of(envelope.between(tick - 84, tick - 28)).highest;
    // On a flat line all are zero, and so all are equal.
    features.add_each(others.size(),
                      [&](int64_t i) { return (4 * others[i] + 2e-30F) / (others[i] + height + 1e-30F) - 1; });

    features.add_log_ratio(height, lead.level());
    features.add_log_ratio(height, lead.floor(), 0.6);
    features.add_log_ratio(height, floor, 0.6);
    features.add_log_ratio(lead.level(), lead.floor(), 0.6);
    features.add_log_ratio(6 * height, size, 2);
    features.add_log_ratio(lead.signal.roughness(sample - 10, sample + 10) + 0.01F * size, 0.05F * size);
    features.add_log_ratio(lead.signal.roughness(sample + 24, sample + 44) + 0.01F * size, 0.05F * size);
    features.add(2 * lead.period().strength() - 1);
    features.add_log_ratio(lead.period().likeliest_s(), 0.8, lead.period().strength());
    return features;
}

}  // namespace tactus::ppd
