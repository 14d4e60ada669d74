#include "core/rhythm/lead_off_detector.h"

#include "core/kernels/kernels.h"

namespace tactus::rhythm {
namespace {

/// Longer than a converter's overflow, and well short of the 4 s after which a flat line would be asystole.
constexpr double off_after_s = 1.5;

/// An amplifier's high-pass takes about this long to come back from saturation.
constexpr double settling_s = 4;

/// No heart leaves the trace resting half a QRS complex away from its baseline.
constexpr float stuck_offset_share = 0.5F;

/// A swing of 4 mV, or of three usual complexes, is the amplifier's and not the heart's.
constexpr AmplitudeFloor saturation{4, 3};

/// Weighs the slope against the roughness, so that slow waves too count as signs of life.
constexpr float slope_as_noise = 0.2F;

/// After a swing of 5 mV this is 3 µV, less than the noise of any skin.
constexpr float dead_noise_share = 0.0006F;

/// A beat this long after a lead became constant would have shown on it.
constexpr double beat_after_stuck_s = 0.5;

}  // namespace

/// A still heart on a coarse converter is constant too, but it stays on its baseline.
bool LeadOffDetector::is_stuck(Contact& contact, const LeadView& lead, TimeSpan span) {
    const std::span<const float> input = lead.input(span);
    const std::optional<float> usual = lead.usual_amplitude();
    const bool is_constant =
        kernels::peak_to_peak(input) == 0 && (!contact.stuck_since_s || input[0] == contact.stuck_at);
    if (!is_constant) {
        contact.stuck_since_s.reset();
        contact.baselines.add(input[input.size() / 2]);
        return false;
    }
    if (!contact.stuck_since_s) contact.stuck_since_s = span.start_s;
    contact.stuck_at = input[0];
    return !usual || contact.baselines.empty() ||
           std::abs(input[0] - contact.baselines.median()) > stuck_offset_share * *usual;
}

/// An electrode that is pulled off throws the amplifier far out, which then settles without even the body's noise.
bool LeadOffDetector::is_dead_after_saturation(Contact& contact, const LeadView& lead, TimeSpan span) {
    const float swing = kernels::peak_to_peak(lead.input(span));
    const float wild =
        std::min(lead.amplitude_floor(saturation), saturation.share_of_qrs * lead.usual_amplitude().value_or(INFINITY));
    if (wild > 0 && swing > wild) {
        contact.saturation_swing =
            std::max(swing, span.start_s - contact.saturated_s < settling_s ? contact.saturation_swing : 0);
        contact.saturated_s = span.end_s;
    }
    const float noise = std::max(lead.signal.roughness(ppd::samples_in(span.start_s), ppd::samples_in(span.end_s)),
                                 slope_as_noise * lead.peak_slope(span));
    if (span.start_s - contact.saturated_s > settling_s || noise >= dead_noise_share * contact.saturation_swing)
        return false;
    contact.saturated_s = span.end_s;
    return true;
}

void LeadOffDetector::judge(RhythmContext& context, double from_s, EventLog& log) {
    const TimeSpan span{from_s, context.now_s};
    const auto is_missing = [&](const LeadView& lead) { return lead.signal.has_gap(span.start_s, span.end_s); };
    if (std::ranges::all_of(context.leads, is_missing)) {
        // Gaps are far shorter than the detector's steps, at times.
        double start_s = 0;
        double end_s = context.now_s;
        for (const LeadView& lead : context.leads) {
            const TimeSpan gap = *lead.signal.gap_after(span.start_s);
            start_s = std::max(start_s, gap.start_s);
            end_s = std::min(end_s, gap.end_s);
        }
        context.signal_since_s = context.now_s;
        if (start_s < end_s) {
            log.set(EventKind::gap, true, start_s);
            log.set(EventKind::gap, end_s >= context.now_s, end_s);
        }
        for (Contact& contact : leads_) contact = {.fault_since_s = context.now_s};
        return;
    }
    log.set(EventKind::gap, false, from_s);

    // Where another lead has beats, one that is constant has none for want of contact.
    const double last_beat_s = context.announced.empty() ? 0 : context.announced.back().time_s;
    const auto has_beat = [&](const LeadView& lead) {
        return last_beat_s > from_s - off_after_s && !is_missing(lead) &&
               lead.template_correlation(ppd::samples_in(last_beat_s)) > usual_beat_correlation;
    };
    double off_since_s = context.now_s;
    for (size_t i = 0; i < leads_.size(); ++i) {
        LeadView& lead = context.leads[i];
        Contact& contact = leads_[i];
        const bool is_dead = is_dead_after_saturation(contact, lead, span);
        const bool has_fault = is_missing(lead) || is_stuck(contact, lead, span) || is_dead ||
                               (contact.stuck_since_s && last_beat_s > *contact.stuck_since_s + beat_after_stuck_s);
        if (!has_fault || has_beat(lead)) contact.fault_since_s = context.now_s;
        lead.is_off = context.now_s - contact.fault_since_s >= off_after_s;
        if (lead.is_off) off_since_s = std::min(off_since_s, contact.fault_since_s);
    }
    const bool any_off = std::ranges::any_of(context.leads, &LeadView::is_off);
    log.set(EventKind::lead_off, any_off, any_off ? off_since_s : from_s);
    if (std::ranges::all_of(context.leads, &LeadView::is_off)) context.signal_since_s = context.now_s;
}

}  // namespace tactus::rhythm
