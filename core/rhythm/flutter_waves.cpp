#include "core/rhythm/flutter_waves.h"

#include <ranges>

#include "core/filter/atrial_waves.h"
#include "core/kernels/kernels.h"
#include "core/model/features.h"

namespace tactus::rhythm {
namespace {

using namespace ppd;

/// Every other sample is enough for waves this slow.
constexpr int64_t spacing = 2;

/// The atrial rates of typical flutter.
constexpr int64_t shortest_cycle = samples_in(60.0 / 350) / spacing;
constexpr int64_t longest_cycle = samples_in(60.0 / 230) / spacing;

/// An interval this long holds three flutter waves. In shorter ones a T wave and a P wave alone may pass for two, so
/// the waves must then repeat more exactly.
constexpr double revealing_rr_s = 0.78;
constexpr float least_correlation_when_revealed = 0.62F;
constexpr float least_correlation_otherwise = 0.85F;

/// Half a cycle on, an unbroken wave runs the other way. Separate P waves do not.
constexpr float most_half_cycle_correlation = -0.2F;

/// What is masked around each beat: its QRS complex, and for a ventricular beat its large T wave too.
constexpr double masked_before_s = 0.08;
constexpr double masked_after_s = 0.1;
constexpr double masked_after_ventricular_s = 0.4;

/// A correlation over less of the span than this is chance.
constexpr float least_overlap_share = 0.1F;

/// Slopes are differences over 40 ms. Under this floor they are noise; beyond twice the usual one they are a T wave's.
constexpr size_t slope_samples = 10;
constexpr AmplitudeFloor least_slope{0.02, 0.012F};
constexpr float steepest_slope = 2;

/// A mean of logits, none of which counts for more than the second.
constexpr double least_p_evidence = 0.5;
constexpr float most_p_logit = 5;
constexpr size_t fewest_beats_for_median = 5;
constexpr double least_waves_a_beat = 1.4;

/// Waves that repeat less than this do not become flutter within a few seconds.
constexpr double faint_regularity = 0.35;

float least_correlation(const RhythmContext& context, TimeSpan span) {
    double longest_s = 0;
    for (const Beat& beat : beats_in(context.described, span)) longest_s = std::max(longest_s, beat.rr_s.value_or(0));
    return longest_s == 0 || longest_s > revealing_rr_s ? least_correlation_when_revealed : least_correlation_otherwise;
}

constexpr size_t masked_length = samples_in(flutter_span_s) / spacing / kernels::lanes * kernels::lanes;

/// Slopes, which are zero within the QRS complexes, and 1 wherever they are not. Zeros follow, for the longest lag.
struct Masked {
    using Series = std::array<float, masked_length + 3 * longest_cycle + 1>;
    Series values{};
    Series squares{};
    Series kept{};

    float correlation(int64_t lag) const {
        const float overlap = kernels::dot(kept.data(), &kept[lag], masked_length);
        const float power = kernels::dot(squares.data(), &kept[lag], masked_length) +
                            kernels::dot(kept.data(), &squares[lag], masked_length);
        if (overlap < least_overlap_share * static_cast<float>(masked_length) || !(power > 0)) return 0;

        // Unlike Pearson's, this asks for waves of one size too.
        return 2 * product(lag) / power;
    }

    float product(int64_t lag) const { return kernels::dot(values.data(), &values[lag], masked_length); }
};

/// Scaled and limited, so that a T wave weighs no more than a flutter wave. False if the waves are too small.
bool mask_complexes(const RhythmContext& context, const LeadView& lead, TimeSpan span, Masked& masked) {
    const float* smooth =
        lead.smooth({span.start_s - seconds_at(slope_samples / 2), span.end_s + seconds_at(slope_samples)}).data();
    std::fill_n(masked.kept.begin(), masked_length, 1);
    const auto place = [&](double time_s) {
        return masked.kept.begin() + std::clamp<int64_t>(samples_in(time_s - span.start_s) / spacing, 0, masked_length);
    };
    for (const Beat& beat : context.described | std::views::reverse) {
        if (beat.time_s + masked_after_ventricular_s < span.start_s) break;
        std::fill(place(beat.time_s - masked_before_s),
                  place(beat.time_s + (beat.label == 'V' ? masked_after_ventricular_s : masked_after_s)), 0);
    }
    std::array<float, masked_length> sizes;
    for (size_t i = 0; i < masked_length; ++i) {
        masked.values[i] = masked.kept[i] * (smooth[spacing * i + slope_samples] - smooth[spacing * i]);
        sizes[i] = std::abs(masked.values[i]);
    }
    const auto kept = static_cast<size_t>(kernels::dot(masked.kept.data(), masked.kept.data(), masked_length));
    if (kept < masked_length / 4) return false;

    // The zeros of the complexes come first.
    const size_t middle = masked_length - kept + kept / 2;
    const float usual = kernels::quantile(sizes, static_cast<double>(middle) / (masked_length - 1));
    if (usual <= lead.amplitude_floor(least_slope)) return false;
    for (size_t i = 0; i < masked_length; ++i) {
        masked.values[i] = bounded(masked.values[i] / usual, steepest_slope);
        masked.squares[i] = masked.values[i] * masked.values[i];
    }
    return true;
}

bool repeats_like_flutter(const Masked& masked, float least) {
    for (int64_t cycle = shortest_cycle; cycle <= longest_cycle; ++cycle) {
        if (masked.product(cycle) <= 0 || masked.product(cycle / 2) >= 0) continue;
        if (masked.correlation(cycle) < least || masked.correlation(cycle / 2) > most_half_cycle_correlation) continue;
        const auto near = [&](int64_t lag) {
            return std::max({masked.correlation(lag - 1), masked.correlation(lag), masked.correlation(lag + 1)});
        };
        if (near(2 * cycle) > least && near(3 * cycle) > least) return true;
    }
    return false;
}

}  // namespace

std::optional<bool> shows_flutter_waves(const RhythmContext& context) {
    const double end_s = context.described.back().time_s;
    const TimeSpan span{end_s - flutter_span_s, end_s};
    const float least = least_correlation(context, span);
    const auto flutters = [&](const LeadView& lead) {
        if (!lead.has_signal(span)) return false;
        Masked masked;
        return mask_complexes(context, lead, span, masked) && repeats_like_flutter(masked, least);
    };

    // Where the clearest lead has a P wave and no flutter, waves on one other lead are a tremor.
    const Waves& clearest = context.described.back().waves[0];
    if (!context.leads[clearest.lead].has_signal(span)) return std::nullopt;
    if (flutters(context.leads[clearest.lead])) return true;
    size_t needed = clearest[Point::p] ? 2 : 1;
    for (size_t lead = 0, left = context.leads.size() - 1; needed > 0 && left >= needed; ++lead) {
        if (lead == clearest.lead) continue;
        --left;
        if (flutters(context.leads[lead])) --needed;
    }
    return needed == 0;
}

UnderBeats look_under_beats(const RhythmContext& context) {
    const double end_s = context.described.back().time_s;
    const TimeSpan span{end_s - uneven_flutter_span_s, end_s};
    BeatsOnLeads strip{.rate_hz = work_rate_hz};
    std::vector<float> p_logits;
    std::vector<double> onsets_s;
    std::vector<double> offsets_s;
    for (const Beat& beat : context.described) {
        if (beat.time_s < span.start_s - masked_after_ventricular_s) continue;
        strip.beats_s.push_back(beat.time_s - seconds_at(samples_in(span.start_s)));
        strip.is_ventricular.push_back(beat.label == 'V');
        const Waves& clearest = beat.waves[0];
        if (beat.label == 'V' || !clearest[Point::qrs_on] || !clearest[Point::qrs_off]) continue;
        onsets_s.push_back(clearest[Point::qrs_on]->time_s - beat.time_s);
        offsets_s.push_back(clearest[Point::qrs_off]->time_s - beat.time_s);
        for (const Waves& waves : beat.waves)
            p_logits.push_back(std::clamp(waves.p_logit, -most_p_logit, most_p_logit));
    }
    if (onsets_s.size() < fewest_beats_for_median || mean(p_logits) >= least_p_evidence) return UnderBeats::maybe;
    strip.qrs = {median(onsets_s), median(offsets_s)};
    for (const LeadView& lead : context.leads) {
        if (lead.has_signal(span) && !lead.is_foreign) strip.leads.push_back(lead.smooth(span));
    }

    // On one lead, coarse fibrillation or a tremor may repeat as well. Waves at the beats' own rate are what is left of
    // them.
    if (strip.leads.size() < 2) return UnderBeats::maybe;
    const AtrialWaves waves = find_atrial_waves(strip);
    if (waves.regularity < faint_regularity) return UnderBeats::nothing;
    const double beats_a_minute = 60 * static_cast<double>(strip.beats_s.size()) / uneven_flutter_span_s;
    return waves.are_flutter() && waves.per_minute > least_waves_a_beat * beats_a_minute ? UnderBeats::flutter
                                                                                         : UnderBeats::maybe;
}

}  // namespace tactus::rhythm
