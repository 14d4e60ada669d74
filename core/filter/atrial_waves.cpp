#include "core/filter/atrial_waves.h"

#include "core/base/statistics.h"
#include "core/filter/iir.h"
#include "core/filter/pointwise_median.h"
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
std::vector<float> median_beat(std::span<const float> lead, const BeatsOnLeads& ecg) {
    const auto samples_in = [&](double time_s) { return std::llround(time_s * ecg.rate_hz); };
    const int64_t length = samples_in(subtracted_s - ecg.qrs.start_s + before_qrs_s) + 1;
    std::vector<float> beats;
    for (size_t n = 0; n < ecg.beats_s.size(); ++n) {
        const int64_t onset = samples_in(ecg.beats_s[n] + ecg.qrs.start_s);
        const int64_t start = samples_in(ecg.beats_s[n] + ecg.qrs.start_s - before_qrs_s);
        if (ecg.is_ventricular[n] || start < 0 || onset >= std::ssize(lead)) continue;
        const auto level = static_cast<float>(mean(lead.first(onset).last(samples_in(baseline_s))));
        beats.resize(beats.size() + length, NAN);
        std::ranges::transform(lead.subspan(start, std::min(length, std::ssize(lead) - start)), beats.end() - length,
                               [=](float value) { return value - level; });
    }
    std::vector<float> usual = pointwise_median(std::move(beats), length);
    std::ranges::replace_if(
        usual, [](float value) { return std::isnan(value); }, 0);
    return usual;
}

Remainder without_beats(std::span<const float> lead, const BeatsOnLeads& ecg) {
    const std::vector<float> usual = median_beat(lead, ecg);
    Remainder rest{{lead.begin(), lead.end()}, Values(lead.size(), 1)};
    const auto place = [&](double time_s) {
        return std::clamp<int64_t>(std::llround(time_s * ecg.rate_hz), 0, std::ssize(lead));
    };
    const double fade_per_sample = 1 / (fading_s * ecg.rate_hz);
    const double lead_in_s = ecg.qrs.start_s - before_qrs_s;
    for (size_t n = 0; n < ecg.beats_s.size(); ++n) {
        const double time_s = ecg.beats_s[n];
        const double next_s = n + 1 < ecg.beats_s.size() ? ecg.beats_s[n + 1] : INFINITY;
        const int64_t start = std::llround((time_s + lead_in_s) * ecg.rate_hz);
        const int64_t end = place(std::min(time_s + subtracted_s, next_s + lead_in_s));
        for (int64_t i = place(time_s + lead_in_s); i < std::min(end, start + std::ssize(usual)); ++i)
            rest.values[i] -= std::min(1.0, static_cast<double>(end - 1 - i) * fade_per_sample) * usual[i - start];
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
        if (last && *last + 1 == i) {
            last = i;
            continue;
        }
        const double after = is_end ? (last ? rest.values[*last] : 0) : rest.values[i];
        const double before = last ? rest.values[*last] : after;
        for (size_t from = last ? *last + 1 : 0, j = from; j < i; ++j)
            rest.values[j] =
                before + (after - before) / static_cast<double>(i - from + 1) * static_cast<double>(j - from + 1);
        last = i;
    }
}

Remainder band_passed(Remainder rest, double rate_hz, size_t spacing) {
    bridge_masked(rest);
    std::vector<Biquad> sections = design_iir_high_pass(low_hz, 2, rate_hz);
    sections.push_back(design_iir_low_pass(high_hz, 2, rate_hz)[0]);
    for (int pass = 0; pass < 2; ++pass) {
        for (const double first = rest.values[0]; double& value : rest.values) value -= first;
        IirFilter(sections).run(rest.values);
        std::ranges::reverse(rest.values);
    }
    Remainder sparse;
    std::vector<float> sizes{0};
    for (size_t i = 0; i < rest.values.size(); i += spacing) {
        sparse.values.push_back(rest.values[i] * rest.kept[i]);
        sparse.kept.push_back(rest.kept[i]);
        if (rest.kept[i] > 0) sizes.push_back(static_cast<float>(std::abs(rest.values[i])));
    }
    const double limit = tallest * kernels::quantile(sizes, 0.5);
    for (double& value : sparse.values) value = std::clamp(value, -limit, limit);
    return sparse;
}

Values correlations_of(const Remainder& rest, int64_t longest_lag) {
    const size_t length = rest.values.size();
    const size_t lags = kernels::padded(longest_lag + 1);
    std::vector<float> values(length + lags);
    std::vector<float> squares = values;
    std::vector<float> kept = values;
    for (size_t i = 0; i < rest.values.size(); ++i) {
        values[i] = static_cast<float>(rest.values[i]);
        squares[i] = values[i] * values[i];
        kept[i] = static_cast<float>(rest.kept[i]);
    }
    const auto by_lag = [&](const std::vector<float>& earlier, const std::vector<float>& later) {
        std::vector<float> sums(lags);
        kernels::correlate(later.data(), std::span(earlier).first(length), sums);
        return sums;
    };
    const std::vector<float> products = by_lag(values, values);
    const std::vector<float> earlier_power = by_lag(squares, kept);
    const std::vector<float> later_power = by_lag(kept, squares);
    Values correlations;
    for (int64_t lag = 0; lag <= longest_lag; ++lag) {
        const float power = earlier_power[lag] + later_power[lag];
        correlations.push_back(power > 0 ? 2 * products[lag] / power : 0);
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
