#include "core/filter/atrial_waves.h"

#include "core/base/statistics.h"
#include "core/filter/iir.h"
#include "core/kernels/kernels.h"

namespace tactus {
namespace {

/// About this many samples a second are enough for waves so slow.
constexpr double sparse_rate_hz = 125;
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
constexpr double baseline_s = 0.012;

/// In usual sizes. What is taller is left of a beat.
constexpr double tallest = 3;

using Values = std::vector<double>;

/// Zero within the QRS complexes, and all through a ventricular beat.
struct Remainder {
    Values values;
    Values kept;
};

/// From just before the QRS complex on, above the level there.
Values median_beat(std::span<const float> lead, const BeatsOnLeads& ecg) {
    const auto samples_in = [&](double time_s) { return std::llround(time_s * ecg.rate_hz); };
    std::vector<std::pair<int64_t, double>> starts_and_levels;
    for (size_t n = 0; n < ecg.beats_s.size(); ++n) {
        const int64_t onset = samples_in(ecg.beats_s[n] + ecg.qrs.start_s);
        const int64_t start = samples_in(ecg.beats_s[n] + ecg.qrs.start_s - before_qrs_s);
        if (ecg.is_ventricular[n] || start < 0 || onset >= std::ssize(lead)) continue;
        starts_and_levels.emplace_back(start, mean(lead.first(onset).last(samples_in(baseline_s))));
    }
    Values usual(samples_in(subtracted_s - ecg.qrs.start_s + before_qrs_s) + 1);
    Values values;
    for (int64_t i = 0; i < std::ssize(usual); ++i) {
        values.clear();
        for (const auto& [start, level] : starts_and_levels) {
            if (start + i < std::ssize(lead) && !std::isnan(lead[start + i] - level))
                values.push_back(lead[start + i] - level);
        }
        if (values.empty()) continue;
        std::ranges::sort(values);
        usual[i] = (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
    }
    return usual;
}

Remainder without_beats(std::span<const float> lead, const BeatsOnLeads& ecg) {
    const Values usual = median_beat(lead, ecg);
    Remainder rest{{lead.begin(), lead.end()}, Values(lead.size(), 1)};
    const auto place = [&](double time_s) {
        return std::clamp<int64_t>(std::llround(time_s * ecg.rate_hz), 0, std::ssize(lead));
    };
    const double lead_in_s = ecg.qrs.start_s - before_qrs_s;
    for (size_t n = 0; n < ecg.beats_s.size(); ++n) {
        const double time_s = ecg.beats_s[n];
        const double next_s = n + 1 < ecg.beats_s.size() ? ecg.beats_s[n + 1] : INFINITY;
        const int64_t start = std::llround((time_s + lead_in_s) * ecg.rate_hz);
        const int64_t end = place(std::min(time_s + subtracted_s, next_s + lead_in_s));
        for (int64_t i = place(time_s + lead_in_s); i < std::min(end, start + std::ssize(usual)); ++i)
            rest.values[i] -=
                std::min(1.0, static_cast<double>(end - 1 - i) / ecg.rate_hz / fading_s) * usual[i - start];
        const int64_t masked_end = ecg.is_ventricular[n] ? end : place(time_s + ecg.qrs.end_s + after_qrs_s);
        for (int64_t i = place(time_s + lead_in_s - before_qrs_s); i < masked_end; ++i) rest.kept[i] = 0;
    }
    for (size_t i = 0; i < lead.size(); ++i) rest.kept[i] *= std::isnan(lead[i]) ? 0 : 1;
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

Remainder band_passed(Remainder rest, double rate_hz, size_t spacing) {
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
    const size_t length = kernels::padded(rest.values.size());
    std::vector<float> values(length + longest_lag);
    std::vector<float> squares = values;
    std::vector<float> kept = values;
    for (size_t i = 0; i < rest.values.size(); ++i) {
        values[i] = static_cast<float>(rest.values[i]);
        squares[i] = values[i] * values[i];
        kept[i] = static_cast<float>(rest.kept[i]);
    }
    Values correlations;
    for (int64_t lag = 0; lag <= longest_lag; ++lag) {
        const float power =
            kernels::dot(squares.data(), &kept[lag], length) + kernels::dot(kept.data(), &squares[lag], length);
        correlations.push_back(power > 0 ? 2 * kernels::dot(values.data(), &values[lag], length) / power : 0);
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

AtrialWaves find_atrial_waves(const BeatsOnLeads& ecg) {
    const auto spacing = static_cast<size_t>(std::max(1.0, std::round(ecg.rate_hz / sparse_rate_hz)));
    const double per_minute_at_one = 60 * ecg.rate_hz / static_cast<double>(spacing);
    const auto longest_cycle = static_cast<int64_t>(per_minute_at_one / slowest_per_minute);
    std::vector<Values> by_lead;
    by_lead.reserve(ecg.leads.size());
    for (const std::span<const float> lead : ecg.leads) {
        by_lead.push_back(correlations_of(band_passed(without_beats(lead, ecg), ecg.rate_hz, spacing),
                                          cycles_compared * longest_cycle + 1));
    }
    AtrialWaves best;
    if (by_lead.empty()) return best;
    for (auto cycle = static_cast<int64_t>(per_minute_at_one / fastest_per_minute) + 1; cycle <= longest_cycle;
         ++cycle) {
        Values regularities;
        for (const Values& correlations : by_lead) regularities.push_back(regularity_at(correlations, cycle));
        std::ranges::sort(regularities, std::greater());
        const double regularity = mean(std::span(regularities).first(std::min<size_t>(regularities.size(), 2)));
        if (regularity > best.regularity) best = {regularity, per_minute_at_one / static_cast<double>(cycle)};
    }
    return best;
}

}  // namespace tactus
