#include "core/rhythm/vt_vf_detector.h"

#include "core/rhythm/segment_features.h"

namespace tactus::rhythm {
namespace {

/// Missing a run is worse than a false alarm, so the odds need not be even.
constexpr float least_run_evidence = -2;

/// A burst has no beats to vouch for it, so it takes a sure verdict or several in a row.
constexpr float least_burst_evidence = 3;

/// The next beat of a run is described a beat late, and one may be missed.
constexpr double run_ends_after_s = 3;

/// Five beats of a fast tachycardia, which may be too unlike QRS complexes to be found.
constexpr double burst_s = 1.536;

/// A burst is measured this far inside each of its ends. Both together must reach this share of a usual QRS complex.
constexpr double burst_inset_s = 0.6;
constexpr float least_burst_amplitude_share = 0.6F;

/// Ventricular logits: under the first a beat is surely normal (1 to 20), and over the second it may be ventricular.
constexpr float surely_normal_logit = -3;
constexpr float possibly_ventricular_logit = -4;
constexpr int fewest_possibly_ventricular = 2;

/// One interval of a run may be this much longer than the slowest mean interval.
constexpr double interval_tolerance = 1.3;

/// From a run's first and last peak to the borders of those wide complexes.
constexpr double run_before_s = 0.12;
constexpr double run_after_s = 0.2;

/// Anything smaller is asystole, not fine fibrillation.
constexpr AmplitudeFloor least_fibrillation{0.1, 0.06F};

/// How much the probability of noise counts for an arrhythmia, and against one. Fibrillation hardly ever stops by
/// itself, so once it has begun noise counts more for it.
constexpr float noise_for = 0.01F;
constexpr float noise_for_during_vf = 0.24F;
constexpr float noise_against = 0.3F;

/// Added to both sides of the odds. They bound one lead's evidence to about -7 and +5.5, so that a lead with ordinary
/// beats outweighs one without.
constexpr float least_probability_for = 0.001F;
constexpr float least_probability_against = 0.004F;

/// No single segment decides: these bound its evidence, and its logit for fibrillation against tachycardia.
constexpr float most_segment_evidence = 3;
constexpr float most_fibrillation_logit = 4;

/// A flat line speaks fully against an episode. A gap hardly does: a converter may overflow for a moment, and
/// during a resuscitation again and again.
constexpr float flat_evidence = -most_segment_evidence;
constexpr float gap_evidence = -1;
constexpr float gap_evidence_during_vf = -0.1F;

/// A segment turns abnormal once about this share of it is, which dates the change.
constexpr double segment_onset_share = 0.6;

/// A tachycardia has beats. With fewer than these in a segment, fibrillation gains this much in logit.
constexpr int fewest_tachycardia_beats = 3;
constexpr float beatless_logit = 3;

/// From 250 a minute, a wave without beats is flutter at least as likely as tachycardia.
constexpr double slowest_flutter_hz = 4.2;

/// The logit follows over about three segments, which makes it this late, and halves with each ordinary segment.
constexpr float logit_smoothing = 0.3F;
constexpr double smoothing_delay_s = 1;
constexpr float logit_decay = 0.5F;

/// The logit above which an episode is fibrillation. Tachycardia turns into it far more easily than the reverse.
constexpr float vf_logit_at_onset = 1;
constexpr float vf_logit_from_vt = 1;
constexpr float vf_logit_to_stay = -2.5F;

/// Under this width a beat was conducted, with 5 ms to spare for the marks. So many of them are a supraventricular
/// rhythm.
constexpr double widest_narrow_qrs_s = 0.115;
constexpr double longest_spike_delay_s = 0.16;
constexpr float least_harmless_confidence = 0.9F;
constexpr int fewest_harmless_beats = 3;
constexpr int harmless_beats_per_other = 3;
constexpr double longest_description_delay_s = 1.3;

/// Up to 120 a minute, the slope of an ordinary rhythm stays under this share of a complex's for a third of the time.
constexpr double shortest_resting_interval_s = 0.5;
constexpr float resting_slope_share = 0.12F;
constexpr double least_share_at_rest = 0.35;

/// While a network is being fitted it is empty, and finds nothing.
constexpr float unfitted_evidence = -1e3;

bool has_usual_beat(const RhythmContext& context, TimeSpan span) {
    return std::ranges::any_of(beats_in(context.announced, span), [&](const Beat& beat) {
        return std::ranges::any_of(context.leads, [&](const LeadView& lead) {
            return lead.template_correlation(ppd::samples_in(beat.time_s)).value_or(1) > usual_beat_correlation;
        });
    });
}

/// Narrow, or wide because a pacemaker's spike started it.
bool is_harmless(const RhythmContext& context, const Beat& beat) {
    if (beat.confidence <= least_harmless_confidence) return false;
    if (beat.label != 'Q') return qrs_width_s(beat) < widest_narrow_qrs_s;
    return std::ranges::any_of(context.leads, [&](const LeadView& lead) {
        return lead.signal.spike_in({beat.time_s - longest_spike_delay_s, beat.time_s}).has_value();
    });
}

/// Such beats all through it, up to the last ones, which are not described yet.
bool has_harmless_rhythm(const RhythmContext& context, TimeSpan span) {
    double last_s = span.start_s;
    int harmless = 0;
    int others = 0;
    for (const Beat& beat : beats_in(context.described, span)) {
        const bool counts = is_harmless(context, beat);
        ++(counts ? harmless : others);
        if (counts) last_s = beat.time_s;
    }
    return harmless >= fewest_harmless_beats && harmless >= harmless_beats_per_other * others &&
           span.end_s - last_s < longest_description_delay_s;
}

/// Whether the signal rests between a few sure beats on every lead, as no tachycardia or fibrillation does.
bool rests_between_beats(const RhythmContext& context, TimeSpan span) {
    const auto beats = beats_in(context.announced, span);
    if (beats.empty() ||
        static_cast<double>(beats.size() - 1) * shortest_resting_interval_s > span.end_s - span.start_s ||
        std::ranges::any_of(beats, [](const Beat& beat) { return beat.confidence <= least_harmless_confidence; }))
        return false;
    return std::ranges::any_of(context.leads, [&](const LeadView& lead) {
        if (!lead.has_signal(span) || lead.is_foreign || !lead.has_shown_beats()) return false;
        const auto envelope = lead.signal.envelope().between(ppd::ticks_in(span.start_s), ppd::ticks_in(span.end_s));
        const float quiet = resting_slope_share * std::min(lead.usual_slope(), kernels::range_of(envelope).highest);
        return static_cast<double>(kernels::count_outside(envelope, {quiet, INFINITY}).below) >
               least_share_at_rest * static_cast<double>(envelope.size());
    });
}

bool is_as_large_as_beats(const RhythmContext& context, TimeSpan span) {
    return std::ranges::any_of(context.leads, [&](const LeadView& lead) {
        return lead.usual_amplitude() &&
               lead.amplitude_at(span.start_s + burst_inset_s) + lead.amplitude_at(span.end_s - burst_inset_s) >
                   least_burst_amplitude_share * *lead.usual_amplitude();
    });
}

bool is_surely_normal(const Beat& beat) {
    return beat.label == 'N' && beat.ventricular_logit < surely_normal_logit;
}

bool may_be_a_run(const RhythmContext& context, std::span<const Beat> beats) {
    const auto is_usual = [&](const Beat& beat) {
        return is_surely_normal(beat) && std::ranges::all_of(context.leads, [&](const LeadView& lead) {
                   return lead.template_correlation(ppd::samples_in(beat.time_s)) > usual_beat_correlation;
               });
    };
    const auto is_fast = [](const Beat& beat) {
        return beat.rr_s && *beat.rr_s < interval_tolerance * slowest_vt_interval_s;
    };
    const auto is_odd = [](const Beat& beat) { return beat.ventricular_logit > possibly_ventricular_logit; };
    return std::ranges::all_of(beats.subspan(1), is_fast) &&
           std::ranges::count_if(beats, [&](const Beat& beat) { return is_harmless(context, beat); }) <
               fewest_harmless_beats &&
           std::ranges::count_if(beats, is_odd) >= fewest_possibly_ventricular &&
           std::ranges::none_of(beats.subspan(1, beats.size() - 2), is_usual);
}

}  // namespace

/// A lead with ordinary beats speaks against the others, and one that shows only noise has little to say.
VtVfDetector::Verdict VtVfDetector::classify(const Network& network, std::span<const float> features, size_t classes) {
    if (network.layers.empty()) return {.evidence = unfitted_evidence};
    std::array<float, 3> chances{};
    std::copy_n(network.run(features, activations_).begin(), classes - 1, chances.begin());
    const float logit = chances[2] - chances[1];
    const float ordinary = softmax_against_zero(std::span(chances).first(classes - 1));
    const auto [noise, tachycardia, fibrillation] = chances;
    const float benefit = sustained_.is_on() && is_fibrillation_ ? noise_for_during_vf : noise_for;
    return {std::log((tachycardia + fibrillation + benefit * noise + least_probability_for) /
                     (ordinary + noise_against * noise + least_probability_against)),
            std::clamp(logit, -most_fibrillation_logit, most_fibrillation_logit)};
}

VtVfDetector::Verdict VtVfDetector::classify_all_leads(const RhythmContext& context, TimeSpan span) {
    std::vector<float> evidence;
    std::vector<float> logits;
    bool any_signal = false;
    const bool is_harmless_rhythm = has_harmless_rhythm(context, span);

    // The network would be overruled or agree, so only a fit needs its costly features.
    const bool is_plain =
        !probe_ && (is_harmless_rhythm || (!sustained_.is_on() && rests_between_beats(context, span)));
    for (const LeadView& lead : context.leads) {
        if (!lead.has_mostly_signal(span) || lead.is_foreign) continue;
        any_signal = true;
        if (is_plain) break;
        const Segment segment = describe_segment(context, lead, span);
        if (segment.amplitude <= lead.amplitude_floor(least_fibrillation)) continue;
        if (probe_) probe_->segment(span, segment.features.values(), segment.shows_beats);
        Verdict verdict = classify(networks_.segments, segment.features.values(), 4);
        if (segment.peak_hz > slowest_flutter_hz && !segment.shows_beats)
            verdict.fibrillation_logit = std::max(verdict.fibrillation_logit, 0.0F);
        if (segment.is_sway && !sustained_.is_on()) verdict.evidence = std::min(verdict.evidence, gap_evidence);
        evidence.push_back(verdict.evidence);
        if (verdict.evidence > 0) logits.push_back(verdict.fibrillation_logit);
    }
    if (!any_signal) return {sustained_.is_on() && is_fibrillation_ ? gap_evidence_during_vf : gap_evidence};
    if (evidence.empty() || is_harmless_rhythm) return {flat_evidence};
    return {static_cast<float>(mean(evidence)), logits.empty() ? 0 : static_cast<float>(mean(logits))};
}

void VtVfDetector::judge_segment(const RhythmContext& context) {
    const TimeSpan span{context.now_s - longest_segment_s, context.now_s};
    const Verdict verdict = classify_all_leads(context, span);
    const double middle_s = context.now_s - segment_onset_share * longest_segment_s;
    const bool was_on = sustained_.is_on();
    sustained_.add(std::clamp(verdict.evidence, -most_segment_evidence, most_segment_evidence), middle_s);

    const auto beats = std::ssize(beats_in(context.announced, span));
    const float logit = verdict.fibrillation_logit + (beats < fewest_tachycardia_beats ? beatless_logit : 0.0F);
    if (verdict.evidence > 0) fibrillation_logit_ += logit_smoothing * (logit - fibrillation_logit_);
    if (verdict.evidence <= 0 && !sustained_.is_on()) fibrillation_logit_ *= logit_decay;

    const float margin = !was_on ? vf_logit_at_onset : is_fibrillation_ ? vf_logit_to_stay : vf_logit_from_vt;
    if (std::exchange(is_fibrillation_, fibrillation_logit_ > margin) != is_fibrillation_)
        kind_since_s_ = middle_s - smoothing_delay_s;
    if (sustained_.is_on() != was_on) kind_since_s_ = sustained_.since_s();
}

void VtVfDetector::judge_burst(const RhythmContext& context) {
    const TimeSpan span{context.now_s - burst_s, context.now_s};
    const bool is_odd = !sustained_.is_on() && context.described.size() > shortest_run &&
                        !has_usual_beat(context, span) && is_as_large_as_beats(context, span);
    burst_evidence_ = is_odd ? std::max(0.0F, burst_evidence_ + classify_all_leads(context, span).evidence) : 0;
    if (burst_evidence_ < least_burst_evidence) return;
    burst_evidence_ = least_burst_evidence;
    run_ = {run_ ? run_->start_s : span.start_s, span.end_s};
}

void VtVfDetector::judge_run(const RhythmContext& context) {
    if (context.described.size() < shortest_run) return;
    const auto first = context.described.end() - shortest_run;
    if (context.described.back().time_s - first->time_s > slowest_vt_interval_s * (shortest_run - 1)) return;
    const std::vector<Beat> beats(first, context.described.end());
    if (!may_be_a_run(context, beats)) return;
    const TimeSpan span{beats[0].time_s - run_before_s, beats.back().time_s + run_after_s};
    std::vector<float> evidence;
    for (const LeadView& lead : context.leads) {
        if (!lead.has_signal(span) || lead.is_foreign) continue;
        const Segment segment = describe_segment(context, lead, span);
        if (segment.amplitude <= lead.amplitude_floor(least_fibrillation)) continue;
        if (segment.is_sway && !segment.shows_beats) continue;
        const RunFeatures features = run_features(context, lead, beats, segment);
        if (probe_) probe_->run(span, features.values(), segment.shows_beats);
        evidence.push_back(classify(networks_.runs, features.values(), 3).evidence);
    }
    if (evidence.empty() || mean(evidence) < least_run_evidence) return;

    // The normal beat before a run is as near to it as its own beats are to each other.
    run_ = {run_ ? run_->start_s : beats[is_surely_normal(beats[0]) ? 1 : 0].time_s - run_before_s, span.end_s};
}

void VtVfDetector::report(const RhythmContext& context, EventLog& log) {
    const bool fibrillates = sustained_.is_on() && is_fibrillation_;
    double since_s = kind_since_s_;
    if (run_ && !sustained_.is_on()) since_s = run_->start_s;
    if (run_ && (context.now_s > run_->end_s + run_ends_after_s || fibrillates)) {
        if (!sustained_.is_on()) since_s = std::max(run_->end_s, kind_since_s_);
        run_.reset();
    }
    log.set(EventKind::vf, fibrillates, kind_since_s_);
    log.set(EventKind::vt, !fibrillates && (run_ || sustained_.is_on()),
            std::max(since_s, fibrillates ? 0 : log.ended_s(EventKind::vf)));
}

}  // namespace tactus::rhythm
