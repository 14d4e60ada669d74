#include "core/monitor/rhythm_title.h"

#include "core/simulation/rhythm.h"

namespace tactus {

std::string_view rhythm_title(const Readings& readings) {
    const EventKinds& events = readings.events;
    for (size_t i = 0; i <= static_cast<size_t>(EventKind::block1); ++i) {
        const auto kind = static_cast<EventKind>(i);
        if (events.has(kind) && (kind <= EventKind::asystole || readings.heart_rate_bpm))
            return rhythm_info(*rhythm_named(event_names[i])).title;
    }
    if (!readings.heart_rate_bpm || !readings.average || events.has(EventKind::noise)) return {};
    if (events.has(EventKind::svt)) return "Supraventricular tachycardia";
    if (events.has(EventKind::paced)) return "Paced rhythm";
    const bool is_sinus = readings.intervals.pr_ms.has_value();
    if (events.has(EventKind::brady)) return is_sinus ? "Sinus bradycardia" : "Bradycardia";
    if (events.has(EventKind::tachy)) return is_sinus ? "Sinus tachycardia" : "Tachycardia";
    return is_sinus ? "Sinus rhythm" : "No P wave seen";
}

}  // namespace tactus
