#include "core/rhythm/watch/flutter_waves.h"

namespace tactus::rhythm {
namespace {

using namespace ppd;

constexpr int64_t spacing = 2;
constexpr int64_t shortest_cycle = samples_in(60.0 / 350) / spacing;
constexpr int64_t longest_cycle = samples_in(60.0 / 230) / spacing;

/// Between regular beats, a T wave and a P wave alone may pass for two flutter waves.
float least_correlation(const Scene& scene, TimeSpan span) {
    std::vector<double> intervals_s;
    for (const Beat& beat : scene.described) {
        if (span.contains(beat.time_s) && beat.rr_s) intervals_s.push_back(*beat.rr_s);
    }
    return intervals_s.empty() || std::ranges::max(intervals_s) > 0.78 ? 0.62F : 0.85F;
}

/// Slopes, which are zero within the QRS complexes, and 1 wherever they are not.
struct Masked {
    std::vector<float> values;
    std::vector<float> squares;
    std::vector<float> kept;
    size_t length = 0;

    float correlation(int64_t lag) const {
        const float overlap = kernels::dot(kept.data(), &kept[lag], length);
        const float power =
            kernels::dot(squares.data(), &kept[lag], length) + kernels::dot(kept.data(), &squares[lag], length);
        if (overlap < 0.1F * static_cast<float>(length) || !(power > 0)) return 0;

        // Unlike Pearson's, this asks for waves of one size too.
        return 2 * kernels::dot(values.data(), &values[lag], length) / power;
    }
};

/// Scaled and limited, so that a T wave weighs no more than a flutter wave. Empty if the waves are too small.
std::optional<Masked> between_complexes(const Scene& scene, const LeadView& lead, TimeSpan span) {
    const std::span<const float> smooth = lead.smooth({span.start_s - 0.02, span.end_s + 0.04});
    Masked masked{.length = samples_in(flutter_span_s) / spacing / kernels::lanes * kernels::lanes};
    masked.kept.assign(masked.length, 1);
    for (const Beat& beat : scene.described) {
        const auto place = [&](double time_s) {
            return masked.kept.begin() +
                   std::clamp<int64_t>(samples_in(time_s - span.start_s) / spacing, 0, std::ssize(masked.kept));
        };
        std::fill(place(beat.time_s - 0.08), place(beat.time_s + (beat.label == 'V' ? 0.4 : 0.1)), 0);
    }
    std::vector<float> sizes;
    for (size_t i = 0; i < masked.length; ++i) {
        masked.values.push_back(masked.kept[i] * (smooth[spacing * i + 10] - smooth[spacing * i]));
        if (masked.kept[i] > 0) sizes.push_back(std::abs(masked.values.back()));
    }
    if (sizes.size() < masked.length / 4) return std::nullopt;
    const float usual = median(sizes);
    if (usual <= lead.least_size(0.02, 0.012F)) return std::nullopt;
    for (float& value : masked.values) {
        value = std::clamp(value / usual, -2.0F, 2.0F);
        masked.squares.push_back(value * value);
    }
    for (auto* series : {&masked.values, &masked.squares, &masked.kept})
        series->resize(masked.length + 3 * longest_cycle);
    return masked;
}

bool repeats_like_flutter(const Masked& masked, float least) {
    for (int64_t cycle = shortest_cycle; cycle <= longest_cycle; ++cycle) {
        if (masked.correlation(cycle) < least || masked.correlation(cycle / 2) > -0.2F) continue;
        const auto near = [&](int64_t lag) {
            return std::max({masked.correlation(lag - 1), masked.correlation(lag), masked.correlation(lag + 1)});
        };
        if (near(2 * cycle) > least && near(3 * cycle) > least) return true;
    }
    return false;
}

}  // namespace

std::optional<bool> shows_flutter_waves(const Scene& scene) {
    const double end_s = scene.described.back().time_s;
    const TimeSpan span{end_s - flutter_span_s, end_s};
    const float least = least_correlation(scene, span);
    const auto flutters = [&](const LeadView& lead) {
        if (!lead.has_signal(span)) return false;
        const std::optional<Masked> masked = between_complexes(scene, lead, span);
        return masked && repeats_like_flutter(*masked, least);
    };

    // Where the clearest lead has a P wave and no flutter, waves on one other lead are a tremor.
    const Waves& clearest = scene.described.back().waves[0];
    if (!scene.leads[clearest.lead].has_signal(span)) return std::nullopt;
    return flutters(scene.leads[clearest.lead]) ||
           std::ranges::count_if(scene.leads, flutters) > (clearest[Point::p] ? 1 : 0);
}

}  // namespace tactus::rhythm
