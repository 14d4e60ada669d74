#include "core/rhythm/atrial_features.h"

#include "core/kernels/kernels.h"

namespace tactus::rhythm {
namespace {

/// Irregularity is measured at lags of up to four intervals.
constexpr size_t fewest_intervals = 5;

/// The intervals around a less certain beat may be errors of detection. Under the second, a beat counts as doubtful.
constexpr float least_clean_confidence = 0.7F;
constexpr float sure_confidence = 0.95F;

/// Two intervals count as equal within these shares of the median: strictly, loosely, and as pairs of two.
constexpr float strict_match = 0.025F;
constexpr float loose_match = 0.07F;
constexpr float pair_match = 0.06F;

/// The window for a P wave ends before the QRS complex begins.
constexpr double p_window_margin_s = 0.06;

// The other numbers in this file centre each feature and scale it to about 1. The weights are fitted to them.

using Values = std::vector<float>;

/// In units of their median. Those next to a ventricular or doubtful beat say nothing of the atria.
Values clean_intervals(std::span<const Beat> beats) {
    const auto is_clean = [](const Beat& beat) {
        return beat.label != 'V' && beat.confidence > least_clean_confidence;
    };
    Values intervals_s;
    for (size_t i = 1; i < beats.size(); ++i) {
        if (beats[i].rr_s && is_clean(beats[i]) && is_clean(beats[i - 1]))
            intervals_s.push_back(static_cast<float>(*beats[i].rr_s));
    }
    return intervals_s;
}

void add_irregularity(AtrialFeatures& out, Values intervals) {
    const float usual = median(intervals);
    out.add_log_ratio(usual, 0.7, 2);
    for (float& interval : intervals) interval /= usual;
    const size_t count = intervals.size();
    const auto add_spread = [&](double spread) { out.add_log_ratio(spread + 0.01, 0.07); };

    // Bigeminy and Wenckebach cycles are regular at a longer lag.
    for (size_t lag = 1; lag <= 4; ++lag) {
        Values steps;
        for (size_t i = lag; i < count; ++i) steps.push_back(std::abs(intervals[i] - intervals[i - lag]));
        add_spread(median(steps));
        if (lag > 1) continue;
        for (const double share : {0.2, 0.8}) add_spread(quantile_in_place(steps, share));
    }
    add_spread(standard_deviation(intervals));
    std::array<double, 3> matches{};
    double together = 0;
    double turns = 0;
    for (size_t i = 1; i < count; ++i) {
        together += (intervals[i] - 1) * (intervals[i - 1] - 1);
        if (i > 1) turns += (intervals[i] > intervals[i - 1]) != (intervals[i - 1] > intervals[i - 2]);
        for (size_t j = 0; j < i; ++j) {
            const float apart = std::abs(intervals[i] - intervals[j]);
            matches[0] += apart < strict_match;
            matches[1] += apart < loose_match;
            matches[2] += j > 0 && apart < pair_match && std::abs(intervals[i - 1] - intervals[j - 1]) < pair_match;
        }
    }
    const auto pairs = static_cast<double>(count * (count - 1)) / 2;
    for (const double matched : matches) out.add(4 * std::sqrt(matched / pairs) - 2);
    out.add(2 * together / (static_cast<double>(count) * std::pow(standard_deviation(intervals), 2) + 1e-4));
    out.add(4 * turns / static_cast<double>(count - 2) - 2.5);
    for (float& interval : intervals) interval = std::abs(interval - 1);
    add_spread(median(intervals));
}

/// The median correlation of each beat's P window with the sum of the others.
std::optional<float> p_wave_consistency(std::span<const Beat> beats, const std::deque<PWindow>& p_windows,
                                        size_t lead) {
    std::vector<const float*> windows;
    std::array<float, PWindow::length> sum{};
    for (size_t i = 0; i < beats.size(); ++i) {
        const auto& window = p_windows[i].leads[lead];
        if (!window || beats[i].label == 'V') continue;
        windows.push_back(window->data());
        std::ranges::transform(sum, *window, sum.begin(), std::plus());
    }
    if (windows.size() < fewest_intervals) return std::nullopt;
    Values correlations;
    const float whole = kernels::dot(sum.data(), sum.data(), PWindow::length);
    for (const float* window : windows) {
        const float with_all = kernels::dot(window, sum.data(), PWindow::length);
        correlations.push_back((with_all - 1) / std::sqrt(std::max(whole - 2 * with_all + 1, 0.01F)));
    }
    return median(correlations);
}

void add_p_waves(AtrialFeatures& out, std::span<const Beat> beats, const std::deque<PWindow>& p_windows) {
    Values logits;
    Values distances_s;
    for (const Beat& beat : beats) {
        if (beat.label == 'V') continue;
        const std::span clearest = std::span(beat.waves).first(std::min<size_t>(beat.waves.size(), 3));
        const Waves& best = *std::ranges::max_element(clearest, {}, &Waves::p_logit);
        logits.push_back(best.p_logit);
        if (best[Point::p]) distances_s.push_back(static_cast<float>(beat.time_s - best[Point::p]->time_s));
    }
    for (const double share : {0.2, 0.5, 0.8}) out.add_logit(quantile_in_place(logits, share));
    out.add(2 * static_cast<double>(distances_s.size()) / static_cast<double>(logits.size()) - 1);
    if (distances_s.size() >= 3) {
        out.add_log_ratio(quantile_in_place(distances_s, 0.75) - quantile_in_place(distances_s, 0.25) + 0.004, 0.02,
                          0.7);
    } else {
        out.add(1);
    }
    float best = 0;
    for (size_t lead = 0; lead < p_windows[0].leads.size(); ++lead)
        best = std::max(best, p_wave_consistency(beats, p_windows, lead).value_or(0));
    out.add(-std::log(1.02 - best) - 1.5);
}

}  // namespace

PWindow p_window_of(const RhythmContext& context, const Beat& beat) {
    constexpr size_t spacing = 2;
    constexpr size_t length = PWindow::length;
    const double end_s = beat.time_s - p_window_margin_s;
    const double start_s = end_s - ppd::seconds_at(spacing * length);
    PWindow p_window;
    for (const LeadView& lead : context.leads) {
        auto& window = p_window.leads.emplace_back();
        if (!lead.has_signal({start_s, end_s})) continue;

        // Slopes, without their mean, so that neither the baseline nor the tail of T counts for much.
        const float* smooth = lead.signal.smooth().from(ppd::samples_in(start_s));
        std::array<float, length> slopes{};
        for (size_t i = 0; i < length; ++i) slopes[i] = (smooth + spacing * i)[3] - (smooth + spacing * i)[-3];
        const auto centre = static_cast<float>(mean(slopes));
        for (float& slope : slopes) slope -= centre;
        const float norm = std::sqrt(kernels::dot(slopes.data(), slopes.data(), length));
        if (norm <= 0) continue;
        for (float& slope : slopes) slope /= norm;
        window = slopes;
    }
    return p_window;
}

std::optional<AtrialFeatures> atrial_features(std::span<const Beat> beats, const std::deque<PWindow>& p_windows) {
    Values intervals_s = clean_intervals(beats);
    if (intervals_s.size() < fewest_intervals) return std::nullopt;
    AtrialFeatures out;
    out.add(static_cast<double>(intervals_s.size()) / 5 - 2.5);
    add_irregularity(out, std::move(intervals_s));
    add_p_waves(out, beats, p_windows);
    const auto share = [&](auto is_one) {
        return static_cast<double>(std::ranges::count_if(beats, is_one)) / static_cast<double>(beats.size());
    };
    out.add(3 * std::sqrt(share([](const Beat& beat) { return beat.label == 'V'; })));
    out.add(3 * std::sqrt(share([](const Beat& beat) { return beat.confidence < sure_confidence; })));
    return out;
}

}  // namespace tactus::rhythm
