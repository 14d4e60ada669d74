#include "core/resting/atrial_waves.h"

#include "core/base/statistics.h"
#include "core/filter/iir.h"

namespace tactus::resting {
namespace {

/// Every fourth sample is enough for waves this slow.
constexpr int64_t spacing = 4;
constexpr double low_hz = 2.5;
constexpr double high_hz = 20;

/// From flutter that drugs have slowed to the fastest that is still organized.
constexpr double slowest_per_minute = 190;
constexpr double fastest_per_minute = 420;
constexpr int64_t cycles_compared = 4;

constexpr double before_qrs_s = 0.02;
constexpr double after_qrs_s = 0.04;
constexpr double subtracted_s = 0.5;
constexpr double fading_s = 0.05;

/// In usual sizes. What is taller is left of a beat.
constexpr double tallest = 3;

using Values = std::vector<double>;

/// Zero within the QRS complexes, and all through a ventricular beat.
struct Remainder {
    Values values;
    Values kept;
};

Remainder without_beats(const std::vector<float>& trace, const std::vector<float>& usual, std::span<const Beat> beats,
                        const Borders& borders) {
    Remainder rest{{trace.begin(), trace.end()}, Values(trace.size(), 1)};
    const auto place = [&](double time_s) { return std::clamp<int64_t>(samples_in(time_s), 0, std::ssize(trace)); };
    for (size_t n = 0; n < beats.size(); ++n) {
        const double time_s = beats[n].time_s;
        const double from_s = time_s + borders.qrs_on_s - before_qrs_s;
        const int64_t end = place(
            std::min(time_s + subtracted_s, n + 1 < beats.size() ? beats[n + 1].time_s + from_s - time_s : INFINITY));
        for (int64_t i = place(from_s); i < end; ++i) {
            const double fade = std::min(1.0, static_cast<double>(end - 1 - i) / rate_hz / fading_s);
            rest.values[i] -= fade * usual[MedianBeat::place_of(static_cast<double>(i) / rate_hz - time_s)];
        }
        const int64_t masked_end = beats[n].label == 'V' ? end : place(time_s + borders.qrs_off_s + after_qrs_s);
        for (int64_t i = place(from_s - before_qrs_s); i < masked_end; ++i) rest.kept[i] = 0;
    }
    for (size_t i = 0; i < trace.size(); ++i) rest.kept[i] *= std::isnan(trace[i]) ? 0 : 1;
    return rest;
}

void bridge_masked(Remainder& rest) {
    std::optional<size_t> last;
    for (size_t i = 0; i <= rest.values.size(); ++i) {
        const bool is_end = i == rest.values.size();
        if (!is_end && rest.kept[i] == 0) continue;
        const double after = is_end ? (last ? rest.values[*last] : 0) : rest.values[i];
        const double before = last ? rest.values[*last] : after;
        for (size_t from = last ? *last + 1 : 0, j = from; j < i; ++j)
            rest.values[j] =
                std::lerp(before, after, static_cast<double>(j - from + 1) / static_cast<double>(i - from + 1));
        last = i;
    }
}

Remainder band_passed(Remainder rest) {
    bridge_masked(rest);
    std::vector<Biquad> sections = design_iir_high_pass(low_hz, 2, rate_hz);
    sections.push_back(design_iir_low_pass(high_hz, 2, rate_hz)[0]);
    for (int pass = 0; pass < 2; ++pass) {
        IirFilter filter(sections);
        for (const double first = rest.values[0]; double& value : rest.values) value = filter.step(value - first);
        std::ranges::reverse(rest.values);
    }
    Remainder sparse;
    Values sizes{0};
    for (size_t i = 0; i < rest.values.size(); i += spacing) {
        sparse.values.push_back(rest.values[i] * rest.kept[i]);
        sparse.kept.push_back(rest.kept[i]);
        if (rest.kept[i] > 0) sizes.push_back(std::abs(rest.values[i]));
    }
    const double limit = tallest * median(sizes);
    for (double& value : sparse.values) value = std::clamp(value, -limit, limit);
    return sparse;
}

Values correlations_of(const Remainder& rest, int64_t longest_lag) {
    Values correlations;
    for (int64_t lag = 0; lag <= longest_lag; ++lag) {
        double products = 0;
        double power = 0;
        for (int64_t i = lag; i < std::ssize(rest.values); ++i) {
            const double now = rest.values[i];
            const double before = rest.values[i - lag];
            products += now * before;
            power += now * now * rest.kept[i - lag] + before * before * rest.kept[i];
        }
        correlations.push_back(power > 0 ? 2 * products / power : 0);
    }
    return correlations;
}

/// What is as alike after half a cycle is a faster wave, or a slow drift.
double regularity_at(const Values& correlations, int64_t cycle) {
    double sum = correlations[cycle];
    for (int64_t lag = 2 * cycle; lag <= cycles_compared * cycle; lag += cycle)
        sum += std::max({correlations[lag - 1], correlations[lag], correlations[lag + 1]});
    return sum / cycles_compared - std::max(correlations[cycle / 2], 0.0);
}

}  // namespace

AtrialWaves find_atrial_waves(const Traces& traces, std::span<const Beat> beats, const MedianBeat& median) {
    const int64_t longest_cycle = samples_in(60 / slowest_per_minute) / spacing;
    std::vector<Values> by_lead;
    for (size_t place = 0; place < lead::count; ++place) {
        if (median.traces[place].empty()) continue;
        const std::vector<float> usual = median.above_baseline(place, MedianBeat::span, median.borders.qrs_on_s);
        by_lead.push_back(correlations_of(band_passed(without_beats(traces[place], usual, beats, median.borders)),
                                          cycles_compared * longest_cycle + 1));
    }
    AtrialWaves best;
    for (int64_t cycle = samples_in(60 / fastest_per_minute) / spacing + 1;
         cycle <= longest_cycle && by_lead.size() > 1; ++cycle) {
        Values regularities;
        for (const Values& correlations : by_lead) regularities.push_back(regularity_at(correlations, cycle));
        std::ranges::sort(regularities, std::greater());
        const double regularity = (regularities[0] + regularities[1]) / 2;
        if (regularity > best.regularity) best = {regularity, 60 * rate_hz / static_cast<double>(spacing * cycle)};
    }
    return best;
}

}  // namespace tactus::resting
