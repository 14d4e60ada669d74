#include "core/rhythm/watch/contact.h"

namespace tactus::rhythm {
namespace {

constexpr double off_after_s = 1.5;
constexpr double settling_s = 4;

}  // namespace

/// A still heart on a coarse converter is constant too, but it stays on its baseline.
bool ContactWatch::is_stuck(Contact& contact, const LeadView& lead, TimeSpan span) {
    const std::span<const float> input = lead.input(span);
    const std::optional<float> usual = lead.usual_size();
    const bool is_constant = peak_to_peak(input) == 0 && (!contact.stuck_since_s || input[0] == contact.stuck_at);
    if (!is_constant) {
        contact.stuck_since_s.reset();
        contact.baselines.add(input[input.size() / 2]);
        return false;
    }
    if (!contact.stuck_since_s) contact.stuck_since_s = span.start_s;
    contact.stuck_at = input[0];
    return !usual || contact.baselines.empty() || std::abs(input[0] - contact.baselines.median()) > 0.5F * *usual;
}

/// An electrode that is pulled off throws the amplifier far out, which then settles without even the body's noise.
bool ContactWatch::is_dead_after_a_throw(Contact& contact, const LeadView& lead, TimeSpan span) {
    const float swing = peak_to_peak(lead.input(span));
    const float wild = std::min(lead.least_size(4, 3), 3 * lead.usual_size().value_or(INFINITY));
    if (wild > 0 && swing > wild) {
        contact.thrown_by = std::max(swing, span.start_s - contact.thrown_s < settling_s ? contact.thrown_by : 0);
        contact.thrown_s = span.end_s;
    }
    const float noise = std::max(lead.signal.roughness(ppd::samples_in(span.start_s), ppd::samples_in(span.end_s)),
                                 0.2F * lead.steepness(span));
    if (span.start_s - contact.thrown_s > settling_s || noise >= 0.0006F * contact.thrown_by) return false;
    contact.thrown_s = span.end_s;
    return true;
}

void ContactWatch::judge(Scene& scene, double from_s, EventLog& log) {
    const TimeSpan span{from_s, scene.now_s};
    const auto is_missing = [&](const LeadView& lead) { return lead.signal.has_gap(span.start_s, span.end_s); };
    if (std::ranges::all_of(scene.leads, is_missing)) {
        // Gaps are far shorter than this watch's steps, at times.
        double start_s = 0;
        double end_s = scene.now_s;
        for (const LeadView& lead : scene.leads) {
            const TimeSpan gap = *lead.signal.gap_after(span.start_s);
            start_s = std::max(start_s, gap.start_s);
            end_s = std::min(end_s, gap.end_s);
        }
        scene.signal_since_s = scene.now_s;
        if (start_s < end_s) {
            log.set(EventKind::gap, true, start_s);
            log.set(EventKind::gap, end_s >= scene.now_s, end_s);
        }
        for (Contact& contact : leads_) contact = {.trouble_since_s = scene.now_s};
        return;
    }
    log.set(EventKind::gap, false, from_s);

    // Where another lead has beats, one that is constant has none for want of contact.
    const double last_beat_s = scene.announced.empty() ? 0 : scene.announced.back().time_s;
    const auto has_beat = [&](const LeadView& lead) {
        return last_beat_s > from_s - off_after_s && !is_missing(lead) &&
               lead.likeness_at(ppd::samples_in(last_beat_s)) > 0.9F;
    };
    double off_since_s = scene.now_s;
    for (size_t i = 0; i < leads_.size(); ++i) {
        LeadView& lead = scene.leads[i];
        Contact& contact = leads_[i];
        const bool is_dead = is_dead_after_a_throw(contact, lead, span);
        const bool in_trouble = is_missing(lead) || is_stuck(contact, lead, span) || is_dead ||
                                (contact.stuck_since_s && last_beat_s > *contact.stuck_since_s + 0.5);
        if (!in_trouble || has_beat(lead)) contact.trouble_since_s = scene.now_s;
        lead.is_off = scene.now_s - contact.trouble_since_s >= off_after_s;
        if (lead.is_off) off_since_s = std::min(off_since_s, contact.trouble_since_s);
    }
    const bool any_off = std::ranges::any_of(scene.leads, &LeadView::is_off);
    log.set(EventKind::lead_off, any_off, any_off ? off_since_s : from_s);
    if (std::ranges::all_of(scene.leads, &LeadView::is_off)) scene.signal_since_s = scene.now_s;
}

}  // namespace tactus::rhythm
