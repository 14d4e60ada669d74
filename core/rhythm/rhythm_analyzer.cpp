#include "core/rhythm/rhythm_analyzer.h"

namespace tactus::rhythm {
namespace {

/// Sixteen ticks: about four decisions a second.
constexpr double step_s = 0.256;

/// Enough for the rhythm before a run.
constexpr size_t beats_kept = 40;

/// The gap that follows the signal is none of its own, so the last steps keep clear of it.
constexpr double end_margin_s = 0.01;
constexpr double last_step_s = 0.1;

/// A lead must have signal this far on each side of a beat: for its QRS complex, and for a template's window.
constexpr double complex_reach_s = 0.05;
constexpr double template_reach_s = 0.15;

/// Only beats this sure teach what the patient's beats look like.
constexpr float least_confidence_to_learn = 0.9F;

/// Ventricular beats faster than about 100 a minute may be a tachycardia, which must not become the usual beat.
constexpr double fast_ventricular_rr_s = 0.62;

/// Any rate over 12 a minute has a beat this near each second.
constexpr double beat_nearby_s = 2.5;

/// Noise is harmless for as long as the beat finder is surer than this.
constexpr float noisy_uncertainty = 0.3F;

/// A run is over once no beat has followed it for this long, which allows for the wait to describe one.
constexpr double pattern_ends_after_s = 4;

/// The leads show one spike within this time. Those of two chambers are further apart.
constexpr double same_spike_s = 0.03;

void keep(std::deque<Beat>& beats, Beat beat) {
    beats.push_back(std::move(beat));
    if (beats.size() > beats_kept) beats.pop_front();
}

}  // namespace

RhythmAnalyzer::RhythmAnalyzer(std::span<const ppd::Lead> leads, std::span<const Channel> channels,
                               const Networks& networks, const RateDetector::Settings& rates, ppd::Probe* probe)
    : lead_off_(leads.size()), rate_(rates), ventricles_(networks, probe) {
    for (size_t i = 0; i < leads.size(); ++i) context_.leads.emplace_back(leads[i], channels[i]);
}

void RhythmAnalyzer::drop_calibration() {
    for (LeadView& lead : context_.leads) lead.drop_calibration();
}

void RhythmAnalyzer::advance(double settled_s, double arrived_s, Findings& out) {
    log_.arrived_s = arrived_s;
    while (static_cast<double>(steps_ + 1) * step_s <= settled_s) step(static_cast<double>(++steps_) * step_s);
    hand_over(out);
}

void RhythmAnalyzer::finish(double length_s, Findings& out) {
    const double last_s = length_s - end_margin_s;
    advance(last_s - last_step_s, length_s, out);
    if (last_s > context_.now_s + last_step_s / 2) step(last_s);
    patterns_.interrupt(log_);
    log_.end_all(length_s);
    hand_over(out);
}

void RhythmAnalyzer::hand_over(Findings& out) {
    std::ranges::copy(log_.take_changes(), std::back_inserter(out.events));
    std::ranges::copy(std::exchange(lone_marks_, {}), std::back_inserter(out.lone_marks));
}

void RhythmAnalyzer::mark_spikes() {
    while (const std::optional<double> spike_s = context_.first_spike_in({spikes_marked_until_s_, context_.now_s})) {
        lone_marks_.push_back({LoneMark::Kind::pacer_spike, *spike_s});
        spikes_marked_until_s_ = *spike_s + same_spike_s;
    }
    spikes_marked_until_s_ = std::max(spikes_marked_until_s_, context_.now_s);
}

void RhythmAnalyzer::step(double to_s) {
    lead_off_.judge(context_, std::exchange(context_.now_s, to_s), log_);
    if (context_.now_s - context_.signal_since_s < step_s / 2 && !context_.announced.empty() &&
        context_.now_s - context_.announced.back().time_s > longest_interruption_s) {
        // The leads may come back with other electrodes and another gain.
        for (LeadView& lead : context_.leads) lead.forget_amplitudes();
    }
    for (; !announced_.empty() && announced_.front().first.time_s <= to_s; announced_.pop_front()) {
        context_.uncertainty = announced_.front().second;
        take_announced(std::move(announced_.front().first));
    }
    for (; !described_.empty() && described_.front().time_s <= to_s; described_.pop_front())
        take_described(std::move(described_.front()));
    for (; !cadences_.empty() && cadences_.front().time_s <= to_s; cadences_.pop_front())
        context_.cadence = cadences_.front();
    if (steps_ % 2 == 0) ventricles_.judge_segment(context_);
    ventricles_.judge_burst(context_);
    ventricles_.report(context_, log_);
    rate_.judge_asystole(context_, log_);
    capture_.judge(context_, log_);
    mark_spikes();
    judge_noise();

    const double last_beat_s = context_.described.empty() ? 0 : context_.described.back().time_s;
    const bool has_no_beats = log_.has(EventKind::vf) || to_s - last_beat_s > longest_interruption_s;
    if (has_no_beats) atria_.interrupt(last_beat_s);
    atria_.report(log_);
    if (log_.has(EventKind::vf) || to_s - last_beat_s > pattern_ends_after_s) patterns_.interrupt(log_);
    if (has_no_beats || log_.has(EventKind::vt) || log_.has(EventKind::flutter) || log_.has(EventKind::af))
        blocks_.interrupt(last_beat_s);
    blocks_.report(log_);
}

void RhythmAnalyzer::take_announced(Beat beat) {
    const TimeSpan complex{std::max(beat.time_s - complex_reach_s, 0.0), beat.time_s + complex_reach_s};
    has_previous_beat_ &= beat.rr_s.has_value();
    const bool counts = std::ranges::any_of(context_.leads, [&](const LeadView& lead) {
        return lead.has_signal(complex) && lead.is_qrs_amplitude(lead.amplitude_at(beat.time_s));
    });
    if (!counts) return;
    beat.rr_s.reset();
    if (std::exchange(has_previous_beat_, true)) beat.rr_s = beat.time_s - context_.announced.back().time_s;
    keep(context_.announced, beat);
    rate_.judge_beat(context_, log_);
    if (beat.confidence < least_confidence_to_learn || log_.has(EventKind::vf)) return;
    for (LeadView& lead : context_.leads) {
        if (lead.has_signal(complex)) lead.learn_amplitude(beat.time_s);
    }
}

void RhythmAnalyzer::take_described(Beat fresh) {
    const auto counted =
        std::ranges::find(context_.announced.rbegin(), context_.announced.rend(), fresh.time_s, &Beat::time_s);
    if (counted == context_.announced.rend()) return;
    fresh.rr_s = counted->rr_s;
    keep(context_.described, std::move(fresh));
    const Beat& beat = context_.described.back();
    ventricles_.judge_run(context_);
    if (log_.has(EventKind::vf)) return;
    atria_.judge(context_);
    patterns_.add(beat, log_);
    for (const double time_s : blocks_.judge(context_)) lone_marks_.push_back({LoneMark::Kind::blocked_p, time_s});
    if (beat.confidence < least_confidence_to_learn ||
        (beat.label == 'V' && beat.rr_s.value_or(0) < fast_ventricular_rr_s))
        return;
    for (LeadView& lead : context_.leads) {
        if (lead.has_signal({beat.time_s - template_reach_s, beat.time_s + template_reach_s}))
            lead.learn_template(beat.time_s);
    }
    const bool has_heart = std::ranges::any_of(context_.leads, &LeadView::has_shown_beats);
    for (LeadView& lead : context_.leads) lead.is_foreign = has_heart && lead.has_never_shown_beats();
}

/// Noise is an event where it leaves no lead to go by. So is any lack of beats that nothing else explains.
void RhythmAnalyzer::judge_noise() {
    for (; !qualities_.empty() && static_cast<double>(qualities_.front().second) + 1 < context_.now_s;
         qualities_.pop_front()) {
        const std::vector<Quality>& leads = qualities_.front().leads;
        const bool is_noisy =
            std::ranges::count(leads, Quality::good) == 0 &&
            std::ranges::count(leads, Quality::noisy) + std::ranges::count(leads, Quality::clipped) > 0;
        const auto second_s = static_cast<double>(qualities_.front().second);
        const bool has_beat =
            !beats_in(context_.announced, {second_s - beat_nearby_s, second_s + beat_nearby_s}).empty();
        noise_.add((is_noisy && context_.uncertainty > noisy_uncertainty) || !has_beat ? 1 : -1, second_s);
    }
    const bool is_explained = log_.has(EventKind::vf) || log_.has(EventKind::vt) || log_.has(EventKind::asystole);
    if (is_explained || context_.signal_since_s == context_.now_s) noise_.end(context_.now_s);
    log_.set(EventKind::noise, noise_.is_on(), noise_.since_s());
}

}  // namespace tactus::rhythm
