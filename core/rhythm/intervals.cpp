#include "core/rhythm/intervals.h"

#include <cmath>

namespace tactus {

Intervals measure_intervals(const Beat& beat) {
    if (beat.waves.empty()) return {};
    const Waves& waves = beat.waves[0];
    const auto between_ms = [&](Point from, Point to) {
        const std::optional<double> seconds = waves.between_s(from, to);
        return seconds ? std::optional(1000 * *seconds) : std::nullopt;
    };
    Intervals intervals{.pr_ms = between_ms(Point::p_on, Point::qrs_on),
                        .qrs_ms = between_ms(Point::qrs_on, Point::qrs_off),
                        .qt_ms = between_ms(Point::qrs_on, Point::t_off),
                        .st_level = waves.st_level};
    if (intervals.qt_ms && beat.rr_s) {
        intervals.qtc_ms = *intervals.qt_ms / std::cbrt(*beat.rr_s);
        intervals.qtc_bazett_ms = *intervals.qt_ms / std::sqrt(*beat.rr_s);
    }
    return intervals;
}

}  // namespace tactus
