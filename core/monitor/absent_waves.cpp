#include "core/monitor/absent_waves.h"

namespace tactus {
namespace {

bool is_ventricular(const EventKinds& running) {
    return running.has(EventKind::vt) || running.has(EventKind::v_run);
}

/// No P wave leads up to a beat then.
bool lacks_own_p(const EventKinds& running) {
    return running.has(EventKind::af) || running.has(EventKind::flutter) || running.has(EventKind::block3);
}

/// Where the atria go on through diastole, a small wave after T is theirs.
bool hides_u(const EventKinds& running) {
    return lacks_own_p(running) || running.has(EventKind::block2);
}

void drop(auto& marks, bool is_absent, std::initializer_list<Point> points) {
    for (const Point point : points) {
        if (is_absent) marks.at(static_cast<size_t>(point)).reset();
    }
}

}  // namespace

void drop_absent_waves(Beat& beat, const EventKinds& running) {
    using enum Point;
    const bool is_in_run = beat.label == 'V' && is_ventricular(running);
    for (Waves& waves : beat.waves) {
        drop(waves.marks, lacks_own_p(running) || is_in_run, {p_on, p, p_off});
        drop(waves.marks, hides_u(running) || beat.label == 'V', {u});
        drop(waves.marks, is_in_run, {t, t_off});
    }
}

void drop_absent_waves(Readings& readings) {
    const EventKinds& running = readings.events;
    if (is_ventricular(running)) {
        readings.intervals = {};
        readings.average.reset();
    }
    if (lacks_own_p(running)) readings.intervals.pr_ms.reset();
}

}  // namespace tactus
