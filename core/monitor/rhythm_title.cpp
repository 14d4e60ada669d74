#include "core/monitor/rhythm_title.h"

#include "core/simulation/rhythm.h"

namespace tactus {
namespace {

std::string_view underlying_title(const Readings& readings) {
    const EventKinds& events = readings.events;
    for (size_t i = 0; i <= static_cast<size_t>(EventKind::block1); ++i) {
        const auto kind = static_cast<EventKind>(i);
        if (events.has(kind) && (kind <= EventKind::asystole || readings.heart_rate_bpm))
            return rhythm_info(*rhythm_named(event_names[i])).title;
    }
    if (!readings.heart_rate_bpm || !readings.pvcs_per_min || events.has(EventKind::noise)) return {};
    if (events.has(EventKind::v_run)) return "Ventricular rhythm";
    if (events.has(EventKind::svt)) return "Supraventricular tachycardia";
    if (events.has(EventKind::paced)) return "Paced rhythm";
    if (!readings.average) return {};
    const bool is_sinus = readings.intervals.pr_ms.has_value();
    if (events.has(EventKind::brady)) return is_sinus ? "Sinus bradycardia" : "Bradycardia";
    if (events.has(EventKind::tachy)) return is_sinus ? "Sinus tachycardia" : "Tachycardia";
    return is_sinus ? "Sinus rhythm" : "No P wave seen";
}

std::string_view pattern_title(const EventKinds& events) {
    if (events.has(EventKind::no_capture)) return "no capture";
    if (events.has(EventKind::bigeminy)) return "bigeminy";
    return events.has(EventKind::trigeminy) ? "trigeminy" : "";
}

}  // namespace

std::string rhythm_title(const Readings& readings) {
    std::string title(underlying_title(readings));
    const std::string_view pattern = pattern_title(readings.events);
    if (!title.empty() && !pattern.empty()) (title += ", ") += pattern;
    return title;
}

}  // namespace tactus
