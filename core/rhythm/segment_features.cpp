#include "core/rhythm/segment_features.h"

#include "core/filter/fourier.h"
#include "core/kernels/kernels.h"

namespace tactus::rhythm {
namespace {

using namespace ppd;

constexpr size_t segment_ticks = ticks_in(longest_segment_s);
constexpr size_t bins = 80;
constexpr double bin_hz = 1 / longest_segment_s;
constexpr float tiny = 1e-30F;

/// Half of the moving mean that is taken for the baseline. It passes the slowest tachycardia.
constexpr double wander_reach_s = 0.3;

/// The peak of the spectrum is sought from 1.6 Hz up, which is 100 a minute. The longest lag is a little slower.
constexpr int lowest_peak_bin = 5;
constexpr double longest_lag_s = 0.66;

/// Once a lag correlates well, a longer one must beat it clearly, or two periods would pass for one.
constexpr float good_correlation = 0.5F;
constexpr float longer_lag_margin = 0.04F;

/// Within one step of an 8-bit converter from its extremes, a sample counts as clipped.
constexpr float clipping_margin = 0.004F;

/// Complexes that correlate this well, with each other or with the template, are beats and not noise.
constexpr float beat_correlation = 0.8F;

/// Sway has most of its power at the rate of the steps, and nearly all of it there and at twice that. Fibrillation is
/// faster, so that under chest compressions it still takes a larger share.
constexpr double step_tolerance_hz = 0.33;
constexpr double least_step_share = 0.6;
constexpr double least_sway_share = 0.85;
constexpr double cadence_lasts_s = 2;

// The other numbers in this file centre each feature and scale it to about 1. The weights are fitted to them.

using Values = std::vector<float>;

double rms(std::span<const float> values) {
    static constexpr std::array<float, segment_ticks> zeros{};
    return std::sqrt(kernels::squared_distance(values.data(), zeros.data(), values.size()) /
                     static_cast<double>(values.size()));
}

/// A value a tick, less the mean of the 0.6 s around it.
Values without_wander(std::span<const float> smooth) {
    constexpr int64_t reach = ticks_in(wander_reach_s);
    const int64_t count = std::ssize(smooth) / samples_per_tick;
    std::vector<double> sums(count + 1);
    for (int64_t i = 0; i < count; ++i) sums[i + 1] = sums[i] + (smooth[i * samples_per_tick] - smooth[0]);
    Values values(count);
    for (int64_t i = 0; i < count; ++i) {
        const int64_t first = std::max<int64_t>(i - reach, 0);
        const int64_t end = std::min(i + reach + 1, count);
        values[i] =
            static_cast<float>(sums[i + 1] - sums[i] - (sums[end] - sums[first]) / static_cast<double>(end - first));
    }
    return values;
}

/// Each bin's share of the power.
std::array<float, bins> spectrum(const Values& values) {
    static const Values waves = fourier_rows(bins, segment_ticks);
    std::array<float, segment_ticks> tapered{};
    for (size_t i = 0; i < values.size(); ++i) {
        const float from_edge = static_cast<float>(std::min(i, values.size() - 1 - i));
        tapered[i] = values[i] * std::min(1.0F, 5 * from_edge / static_cast<float>(values.size()));
    }
    std::array<float, bins> power{};
    for (size_t row = 0; row < 2 * bins; ++row) {
        const float product = kernels::dot(tapered.data(), &waves[row * segment_ticks], segment_ticks);
        power[row / 2] += product * product;
    }
    const float total = std::accumulate(power.begin(), power.end(), tiny);
    for (float& share : power) share /= total;
    return power;
}

void add_spectrum(Segment& segment, const Values& values, std::optional<double> step_hz) {
    SegmentFeatures& out = segment.features;
    const std::array<float, bins> power = spectrum(values);
    const auto share = [&](double low_hz, double high_hz) {
        const auto at = [&](double hz) { return power.begin() + std::min<int64_t>(std::llround(hz / bin_hz), bins); };
        return std::accumulate(at(low_hz), at(high_hz), 0.0);
    };
    const auto share_near = [&](double hz) { return share(hz - step_tolerance_hz, hz + step_tolerance_hz + bin_hz); };
    segment.is_sway = step_hz && share_near(*step_hz) > least_step_share &&
                      share_near(*step_hz) + share_near(2 * *step_hz) > least_sway_share;
    constexpr std::array edges_hz{0.0, 1.6, 2.6, 3.9, 5.9, 8.8, 13.0, 19.0, 26.0};
    for (size_t i = 1; i < edges_hz.size(); ++i)
        out.add(1.2 + 0.5 * std::log(share(edges_hz[i - 1], edges_hz[i]) + 0.001));
    const double peak_hz =
        bin_hz * static_cast<double>(std::max_element(power.begin() + lowest_peak_bin, power.end()) - power.begin());
    segment.peak_hz = peak_hz;
    out.add_log_ratio(peak_hz, 4, 2);
    out.add(4 * share(0.85 * peak_hz - 0.2, 1.15 * peak_hz + 0.5) - 2);
    out.add(4 * std::sqrt(share(1.85 * peak_hz - 0.2, 2.15 * peak_hz + 0.5)) - 1);
    double entropy = 0;
    for (const float part : power) entropy -= part * quick_log(part + tiny);
    out.add(1.5 * (entropy - 3));
}

/// The values have an rms of 1.
void add_distribution(SegmentFeatures& out, const Values& values) {
    Values sizes(values.size() - 1);
    Values slopes(sizes.size());
    double third = 0;
    double fourth = 0;
    for (size_t i = 1; i < values.size(); ++i) {
        sizes[i - 1] = std::abs(values[i]);
        slopes[i - 1] = std::abs(values[i] - values[i - 1]);
        third += values[i] * values[i] * values[i];
        fourth += values[i] * values[i] * values[i] * values[i];
    }
    const auto count = static_cast<double>(sizes.size());
    out.add_log_ratio(fourth / count, 4, 1.5);
    out.add(std::abs(third) / count - 1);
    out.add(5 * kernels::quantile(sizes, 0.5) - 2.5);
    const float steepest = kernels::quantile(slopes, 0.97);
    out.add_log_ratio(kernels::quantile(slopes, 0.5), 0.2 * steepest, 1.5);
    out.add_log_ratio(kernels::quantile(slopes, 0.75), 0.35 * steepest, 1.5);

    const size_t part = values.size() / 3;
    const auto [weakest, strongest] =
        std::minmax({rms(std::span(values).first(part)), rms(std::span(values).subspan(part, part)),
                     rms(std::span(values).last(part))});
    out.add(3 * weakest / (strongest + tiny) - 2);
}

struct Repetition {
    float best = -1;
    float worst = 1;
    double lag_s = 0.65;
};

/// From the autocorrelation after it has first turned negative, up to the slowest tachycardia.
Repetition repetition(Values values) {
    const auto centre = static_cast<float>(mean(values));
    for (float& value : values) value -= centre;
    const size_t count = values.size();
    const double power = std::pow(rms(values), 2) + tiny;
    values.resize(2 * segment_ticks);
    std::array<float, kernels::padded(ticks_in(longest_lag_s))> products{};
    kernels::correlate(values.data(), std::span(values).first(count), products);
    Repetition found;
    for (size_t lag = 2; lag < std::min<size_t>(ticks_in(longest_lag_s), count / 2); ++lag) {
        const auto correlation = static_cast<float>(products[lag] / (power * static_cast<double>(count - lag)));
        found.worst = std::min(found.worst, correlation);
        if (found.worst >= 0 || correlation <= found.best + (found.best > good_correlation ? longer_lag_margin : 0))
            continue;
        found.best = correlation;
        found.lag_s = static_cast<double>(lag) * tick_s;
    }
    return found;
}

void add_repetition(SegmentFeatures& out, const Values& values, Values envelope) {
    const Repetition own = repetition(values);
    out.add(3 * own.best - 1.5);
    out.add(4 * own.worst + 2);
    out.add_log_ratio(own.lag_s, 0.33, 2);
    const float highest = kernels::quantile(envelope, 0.95) + tiny;
    for (float& value : envelope) value /= highest;
    out.add(3 * repetition(envelope).best - 1.5);
    for (const double share : {0.1, 0.4, 0.7}) out.add(4 * kernels::quantile(envelope, share) - 1 - share);
}

/// How much of the time the converter stays near its extremes.
double clipped_share(std::span<const float> input) {
    const auto [lowest, highest] = kernels::range_of(input);
    if (lowest == highest) return 1;
    const float margin = clipping_margin * (highest - lowest);
    const auto [low, high] = kernels::count_outside(
        input, {std::nextafter(lowest + margin, highest), std::nextafter(highest - margin, lowest)});
    return static_cast<double>(low + high) / static_cast<double>(input.size());
}

void add_beats(Segment& segment, const RhythmContext& context, const LeadView& lead, TimeSpan span) {
    SegmentFeatures& out = segment.features;
    std::vector<float> correlations;
    std::vector<float> confidences;
    std::vector<float> neighbour_correlations;
    std::optional<double> before_s;
    for (const Beat& beat : beats_in(context.announced, span)) {
        confidences.push_back(beat.confidence);
        if (const auto correlation = lead.template_correlation(samples_in(beat.time_s)))
            correlations.push_back(*correlation);
        if (before_s) neighbour_correlations.push_back(lead.correlation_between(*before_s, beat.time_s));
        before_s = beat.time_s;
    }
    out.add(static_cast<double>(confidences.size()) / (span.end_s - span.start_s) - 1.5);
    out.add(confidences.empty() ? -1.5 : 6 * mean(confidences) - 5);
    out.add(neighbour_correlations.empty() ? -1.5 : -0.6 * std::log(1.003 - median(neighbour_correlations)) - 1.5);
    out.add(correlations.empty() ? 0 : -0.6 * std::log(1.003 - median(correlations)) - 1);
    out.add(correlations.empty() ? 0 : -0.6 * std::log(1.003 - std::ranges::max(correlations)) - 1);
    segment.shows_beats = (!neighbour_correlations.empty() && median(neighbour_correlations) > beat_correlation) ||
                          (!correlations.empty() && median(correlations) > beat_correlation);
}

/// Sway hardly shows in the curvature, and QRS complexes stand out of it. A wide rhythm and fibrillation have no such
/// peaks.
void add_sharp_peaks(SegmentFeatures& out, const RhythmContext& context, const LeadView& lead, TimeSpan span) {
    const std::span<const float> smooth = lead.smooth(span);
    Values bends((smooth.size() - 5) / 2);
    for (size_t i = 0; i < bends.size(); ++i)
        bends[i] = std::abs(2 * smooth[2 * i + 3] - smooth[2 * i] - smooth[2 * i + 6]);
    Values at_beats;
    for (const Beat& beat : beats_in(context.announced, span)) {
        const int64_t at = samples_in(beat.time_s - span.start_s) / 2;
        if (at >= 8 && at + 6 <= std::ssize(bends))
            at_beats.push_back(std::ranges::max(std::span(bends).subspan(at - 8, 14)));
    }
    const float highest = kernels::quantile(bends, 0.97);
    const float middle = kernels::quantile(bends, 0.6);
    out.add_log_ratio(highest, 6 * middle, 1.3);
    out.add_log_ratio(at_beats.empty() ? middle : median(at_beats), 6 * middle);
    out.add_log_ratio(highest, 0.3F * lead.usual_amplitude().value_or(0), lead.usual_amplitude() ? 0.8 : 0);
    out.add_log_ratio(highest, 0.15F * kernels::peak_to_peak(smooth));
}

void add_classes(SegmentFeatures& out, const RhythmContext& context, TimeSpan span) {
    Values logits, widths_s, intervals_s;
    for (const Beat& beat : beats_in(context.described, span)) {
        logits.push_back(beat.ventricular_logit);
        widths_s.push_back(static_cast<float>(qrs_width_s(beat)));
        if (beat.rr_s) intervals_s.push_back(static_cast<float>(*beat.rr_s));
    }
    if (logits.empty()) return out.skip(3);
    out.add_logit(median(logits));
    out.add_log_ratio(median(widths_s), 0.12, 3);
    out.add_log_ratio(standard_deviation(intervals_s.empty() ? Values{0} : intervals_s) + 0.01, 0.05,
                      intervals_s.size() > 1 ? 0.7 : 0);
}

void add_sorted(RunFeatures& out, Values values) {
    std::ranges::sort(values);
    for (const float value : values) out.add(value);
}

}  // namespace

double qrs_width_s(const Beat& beat) {
    double widest_s = 0;
    for (const Waves& waves : std::span(beat.waves).first(std::min<size_t>(beat.waves.size(), 2)))
        widest_s = std::max(widest_s, waves.between_s(Point::qrs_on, Point::qrs_off).value_or(0));
    return widest_s > 0 ? widest_s : wide_qrs_s;
}

Segment describe_segment(const RhythmContext& context, const LeadView& lead, TimeSpan span) {
    const std::span<const float> smooth = lead.smooth(span);
    Values values = without_wander(smooth);
    values.resize(std::min(values.size(), segment_ticks));
    Segment segment{.amplitude = kernels::peak_to_peak(values)};
    const double strength = rms(values) + tiny;
    for (float& value : values) value = static_cast<float>(value / strength);

    SegmentFeatures& out = segment.features;
    const bool has_steps = context.cadence && context.now_s - context.cadence->time_s < cadence_lasts_s;
    add_spectrum(segment, values, has_steps ? std::optional(context.cadence->step_hz) : std::nullopt);
    add_distribution(out, values);
    const int64_t tick = ticks_in(span.start_s);
    const std::span<const float> envelope = lead.signal.envelope().between(tick, tick + std::ssize(values));
    add_repetition(out, values, {envelope.begin(), envelope.end()});
    out.add_log_ratio(lead.signal.roughness(samples_in(span.start_s), samples_in(span.end_s)) + 0.02 * strength,
                      0.07 * strength);
    out.add_log_ratio(kernels::peak_to_peak(smooth), 1.1 * segment.amplitude, 3);
    out.add(3 * std::sqrt(clipped_share(lead.input(span))) - 0.3);
    add_beats(segment, context, lead, span);
    add_sharp_peaks(out, context, lead, span);
    add_classes(out, context, span);
    out.add_log_ratio(context.uncertainty + 0.02, 0.3, 0.5);
    if (const std::optional<float> usual = lead.usual_amplitude()) {
        out.add_log_ratio(segment.amplitude, 1.2 * *usual);
        out.add_log_ratio(lead.peak_slope(span), lead.usual_slope());
    }
    return segment;
}

RunFeatures run_features(const RhythmContext& context, const LeadView& lead, std::span<const Beat> run,
                         const Segment& segment) {
    RunFeatures out;
    for (const float value : segment.features.values()) out.add(value);
    Values logits, correlations, neighbour_correlations, intervals_s, sizes, widths_s, p_logits, confidences;
    for (size_t i = 0; i < run.size(); ++i) {
        const Beat& beat = run[i];
        logits.push_back(std::clamp(beat.ventricular_logit, -8.0F, 8.0F) / 4);
        const std::optional<float> correlation = lead.template_correlation(samples_in(beat.time_s));
        correlations.push_back(correlation ? -0.6F * std::log(1.003F - *correlation) - 1 : 0);
        sizes.push_back(lead.amplitude_at(beat.time_s));
        widths_s.push_back(static_cast<float>(beat.waves[0].between_s(Point::qrs_on, Point::qrs_off).value_or(0.12)));
        p_logits.push_back(beat.waves[0].p_logit);
        confidences.push_back(beat.confidence);
        if (i == 0) continue;
        neighbour_correlations.push_back(
            -0.6F * std::log(1.003F - lead.correlation_between(run[i - 1].time_s, beat.time_s)) - 1.5F);
        intervals_s.push_back(static_cast<float>(beat.time_s - run[i - 1].time_s));
    }
    add_sorted(out, logits);
    add_sorted(out, correlations);
    add_sorted(out, neighbour_correlations);
    out.add_log_ratio(mean(intervals_s), 0.43, 4);
    out.add_log_ratio(standard_deviation(intervals_s) + 0.01, 0.08 * mean(intervals_s));
    out.add_log_ratio(standard_deviation(sizes) + 0.03 * mean(sizes), 0.15 * mean(sizes));
    out.add_log_ratio(median(widths_s), 0.125, 4);
    out.add_logit(median(p_logits));
    out.add(4 * std::ranges::min(confidences) - 3);
    out.add_log_ratio(context.uncertainty + 0.02, 0.3, 0.6);

    // A wide rhythm that the patient has had all along is no run.
    Values earlier_intervals_s, earlier_logits;
    for (const Beat& beat : context.described) {
        if (beat.time_s >= run[0].time_s || !beat.rr_s) continue;
        earlier_intervals_s.push_back(static_cast<float>(*beat.rr_s));
        earlier_logits.push_back(beat.ventricular_logit);
    }
    if (!earlier_logits.empty()) {
        out.add_log_ratio(median(earlier_intervals_s), mean(intervals_s), 2);
        out.add_logit(median(earlier_logits));
    }
    return out;
}

}  // namespace tactus::rhythm
