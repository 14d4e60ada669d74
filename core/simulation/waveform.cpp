#include "core/simulation/waveform.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace tactus {

HeartVector Deflection::at(double time_s) const {
    if (time_s <= start_s() || time_s >= end_s()) return {};
    const double phase = (time_s - peak_s) / (time_s < peak_s ? rise_s : fall_s);
    return size * (0.5 + 0.5 * std::cos(std::numbers::pi * phase));
}

Deflection p_wave(double onset_s, const WaveSizes& sizes) {
    return {onset_s + 0.052, 0.052, 0.052, HeartVector{0.085, 0.125, 0.075} * sizes.p};
}

TrueBeat add_conducted_beat(std::vector<Deflection>& out, double onset_s, double interval_s, const WaveSizes& sizes) {
    const Deflection q{onset_s + 0.014, 0.014, 0.014, HeartVector{-0.09, -0.08, 0.13} * sizes.q};
    const Deflection r{onset_s + 0.042, 0.026, 0.024, {0.78, 0.93, 0}};
    const Deflection s{onset_s + 0.070, 0.018, 0.022, HeartVector{-0.14, -0.22, -0.08} * sizes.s};

    // The vector swings backwards between R and S. The limb leads do not see it; in V1 and V2 it is the deep S.
    const Deflection backwards{onset_s + 0.056, 0.034, 0.034, HeartVector{0, 0, -0.85} * sizes.s};

    // QT follows the rate: 370 ms at 80 a minute.
    const double qt_s = std::clamp(0.415 * std::pow(interval_s, 0.42), 0.2, 0.5);
    const Deflection t{onset_s + 0.76 * qt_s, 0.36 * qt_s, 0.24 * qt_s, HeartVector{0.24, 0.23, 0.2} * sizes.t};
    const Deflection u{t.end_s() + 0.068, 0.068, 0.08, HeartVector{0.035, 0.045, 0.035} * sizes.u};
    out.insert(out.end(), {q, r, backwards, s, t});

    TrueBeat beat{.r_s = r.peak_s,
                  .qrs_on = sizes.q != 0 ? q.start_s() : r.start_s(),
                  .qrs_off = sizes.s != 0 ? s.end_s() : r.end_s()};
    if (sizes.q != 0) beat.q = q.peak_s;
    if (sizes.s != 0) beat.s = s.peak_s;
    if (sizes.t != 0) {
        beat.t = t.peak_s;
        beat.t_off = t.end_s();
    }
    // At fast rates the next P wave leaves a U wave no room.
    if (sizes.u != 0 && u.end_s() < onset_s + interval_s - 0.16) {
        out.push_back(u);
        beat.u = u.peak_s;
    }
    return beat;
}

TrueBeat add_ventricular_beat(std::vector<Deflection>& out, double onset_s, double interval_s) {
    const double qt_s = std::clamp(interval_s, 0.22, 0.5);
    const Deflection r{onset_s + 0.07, 0.07, 0.065, {0.65, 1.15, -0.95}};
    const Deflection s{onset_s + 0.135, 0.04, 0.04, {-0.1, -0.2, 0.1}};
    const Deflection t{onset_s + 0.68 * qt_s, 0.68 * qt_s - 0.11, 0.32 * qt_s, {-0.28, -0.45, 0.38}};
    out.insert(out.end(), {r, s, t});
    return {.r_s = r.peak_s,
            .ventricular = true,
            .qrs_on = r.start_s(),
            .qrs_off = onset_s + 0.16,
            .t = t.peak_s,
            .t_off = t.end_s()};
}

}  // namespace tactus
