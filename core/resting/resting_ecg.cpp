#include "core/resting/resting_ecg.h"

#include <fmt/core.h>

#include "core/base/statistics.h"
#include "core/filter/atrial_waves.h"
#include "core/resting/findings.h"

namespace tactus::resting {
namespace {

/// One or two may be noise.
constexpr size_t fewest_spikes = 3;

/// Evidence is a mean of logits. Under the first, no P wave leads up to the beats; under the second, it is in doubt.
constexpr double least_p_evidence = 0.5;
constexpr double sure_p_evidence = 1.5;
constexpr double least_af_evidence = 0.5;
constexpr float most_af_evidence = 5;

/// Half the rate of slow flutter.
constexpr double slowest_two_to_one_bpm = 115;

/// A sinus P points down and to the left.
constexpr double leftmost_sinus_p_deg = -30;
constexpr double rightmost_sinus_p_deg = 105;

/// An early beat is ventricular if it is this unlike the median over all leads, and wider.
constexpr double most_ventricular_likeness = 0.7;
constexpr double least_widening_s = 0.013;

/// As shares of the median interval: for a beat that the classifier has called S, and for any like beat.
constexpr double latest_classed_early = 0.92;
constexpr double latest_plainly_early = 0.75;
constexpr double latest_ventricular = 1.1;

/// A complex this near an end of the traces is cut.
constexpr double edge_s = 0.2;

std::vector<double> intervals_of(std::span<const Beat> beats) {
    std::vector<double> intervals_s;
    for (const Beat& beat : beats) {
        if (beat.rr_s) intervals_s.push_back(*beat.rr_s);
    }
    return intervals_s;
}

double duration_of(const Traces& traces) {
    return static_cast<double>(std::ranges::max_element(traces, {}, &std::vector<float>::size)->size()) / rate_hz;
}

AtrialWaves atrial_waves_of(const RestingEcg& ecg) {
    BeatsOnLeads strip{.rate_hz = rate_hz, .qrs = {ecg.median.borders.qrs_on_s, ecg.median.borders.qrs_off_s}};
    for (size_t place = 0; place < lead::count; ++place) {
        if (!ecg.median.traces[place].empty()) strip.leads.emplace_back(ecg.leads.traces[place]);
    }
    for (const Beat& beat : ecg.beats) {
        strip.beats_s.push_back(beat.time_s);
        strip.is_ventricular.push_back(beat.label == 'V');
    }
    return find_atrial_waves(strip);
}

Finding judge_rhythm(const RestingEcg& ecg, size_t spikes) {
    const std::vector<double> intervals_s = intervals_of(ecg.beats);
    const auto paced = static_cast<size_t>(std::ranges::count(ecg.beats, true, &Beat::is_paced));
    if (ecg.median.beats == 0 || intervals_s.size() < 2)
        return {"other", "Too few beats to name a rhythm", fmt::format("{} beats", ecg.beats.size())};
    if (spikes >= fewest_spikes || 2 * paced > ecg.beats.size())
        return {"paced", "Paced beats",
                fmt::format("{} spikes; {} of {} beats look paced", spikes, paced, ecg.beats.size())};

    const auto ventricular = static_cast<size_t>(std::ranges::count(ecg.beats, 'V', &Beat::label));
    if (3 * ventricular > 2 * ecg.beats.size())
        return {"other", "Rhythm of wide, ventricular-looking beats",
                fmt::format("{} of {} beats", ventricular, ecg.beats.size())};

    std::vector<float> logits;
    logits.reserve(ecg.beats.size());
    for (const Beat& beat : ecg.beats) logits.push_back(std::clamp(beat.af_logit, -most_af_evidence, most_af_evidence));
    const bool is_irregular = mean(logits) > least_af_evidence;
    const double p_evidence = ecg.median.p_evidence;
    const double bpm = 60 / mean(intervals_s);
    const std::string intervals = fmt::format("RR {:.0f} to {:.0f} ms", 1000 * std::ranges::min(intervals_s),
                                              1000 * std::ranges::max(intervals_s));
    if (p_evidence < least_p_evidence) {
        const AtrialWaves waves = atrial_waves_of(ecg);
        if (waves.are_flutter())
            return {"flutter", "Pattern of atrial flutter",
                    fmt::format("regular atrial waves at {:.0f} a minute", waves.per_minute)};
        if (is_irregular) return {"af", "Pattern of atrial fibrillation", "no P wave; " + intervals};
    }
    if (p_evidence < sure_p_evidence && !is_irregular && bpm > slowest_two_to_one_bpm)
        return {"flutter", "Possible flutter with 2:1 conduction, or another fast rhythm",
                fmt::format("{:.0f} a minute with no clear P wave", bpm)};
    if (!ecg.measurements.pr_ms) return {"other", "Rhythm without a clear P wave", intervals};
    const std::optional<double> axis = ecg.measurements.p_axis_deg;
    const std::string because =
        "a P wave before the beats" + (axis ? fmt::format(", with an axis of {:.0f}°", *axis) : "");
    if (axis && (*axis < leftmost_sinus_p_deg || *axis > rightmost_sinus_p_deg) && !are_arms_swapped(ecg))
        return {"other", "Atrial rhythm with an unusual P axis", because};
    return {"sinus", bpm < 50 ? "Slow sinus rhythm" : bpm > 100 ? "Fast sinus rhythm" : "Sinus rhythm", because};
}

double qrs_width_s(const Beat& beat) {
    std::vector<double> widths_s;
    for (const Waves& waves : beat.waves) {
        if (const std::optional<double> width_s = waves.between_s(Point::qrs_on, Point::qrs_off))
            widths_s.push_back(*width_s);
    }
    return widths_s.empty() ? 0 : median(widths_s);
}

/// The classifier has seen three leads. Here all twelve, and the rhythm, have the last word.
void settle_labels(RestingEcg& ecg) {
    const std::vector<double> intervals_s = intervals_of(ecg.beats);
    if (ecg.median.beats == 0 || intervals_s.empty()) return;
    const double usual_s = median(intervals_s);
    const double usual_width_s = ecg.median.borders.qrs_off_s - ecg.median.borders.qrs_on_s;
    const bool has_due_times = ecg.rhythm.name != "af" && ecg.rhythm.name != "flutter";
    for (size_t i = 0; i < ecg.beats.size(); ++i) {
        Beat& beat = ecg.beats[i];
        const double share = beat.rr_s.value_or(usual_s) / usual_s;
        const bool is_cut = beat.time_s < edge_s || beat.time_s > duration_of(ecg.leads.traces) - edge_s;
        if (is_cut && beat.label != 'N' && beat.label != 'S') beat.label = 'Q';
        if (beat.label != 'N' && beat.label != 'S') continue;
        const bool pauses = i + 1 < ecg.beats.size() && ecg.beats[i + 1].rr_s > usual_s;
        const bool is_early = beat.label == 'S' ? share < latest_classed_early : share < latest_plainly_early && pauses;
        beat.label = has_due_times && is_early ? 'S' : 'N';
        if (!is_cut && share < latest_ventricular && qrs_width_s(beat) > usual_width_s + least_widening_s &&
            likeness_to(ecg.median, ecg.leads.traces, beat.time_s) < most_ventricular_likeness)
            beat.label = 'V';
    }
}

void measure_again(RestingEcg& ecg) {
    const std::vector<double> intervals_s = intervals_of(ecg.beats);
    ecg.measurements = measure(ecg.median, intervals_s.empty() ? std::nullopt : std::optional(mean(intervals_s)));
}

}  // namespace

void RestingEcg::set_borders(const Borders& borders) {
    median.borders = borders;
    has_own_borders = true;
    measure_again(*this);
    findings = findings_of(*this);
}

RestingEcg describe(TwelveLeads leads, std::vector<Beat> beats, std::span<const double> spikes_s) {
    RestingEcg ecg{std::move(leads), std::move(beats)};
    const std::vector<Beat> dominant = dominant_beats(ecg.beats, duration_of(ecg.leads.traces));
    if (!dominant.empty()) ecg.median = median_beat_of(ecg.leads.traces, dominant);
    measure_again(ecg);
    ecg.rhythm = judge_rhythm(ecg, spikes_s.size());
    if (ecg.rhythm.name == "af" || ecg.rhythm.name == "flutter") {
        ecg.median.borders.p_on_s = ecg.median.borders.p_off_s = std::nullopt;
        measure_again(ecg);
    }
    settle_labels(ecg);
    ecg.findings = findings_of(ecg);

    // A wide ectopic beat has begun well before a usual one would.
    std::vector<Beat> conducted;
    std::ranges::copy_if(ecg.beats, std::back_inserter(conducted), [&](const Beat& beat) {
        return !dominant.empty() && beat.shape == dominant[0].shape && beat.label != 'S';
    });
    level_baseline(ecg.leads.traces, conducted, ecg.median.borders.qrs_on_s);
    return ecg;
}

}  // namespace tactus::resting
