#include "core/review/trends.h"

#include "core/base/statistics.h"
#include "core/rhythm/intervals.h"

namespace tactus::review {
namespace {

constexpr std::array steps_s{10.0, 30.0, 60.0, 120.0, 300.0, 600.0, 1800.0, 3600.0, 21600.0, 86400.0};
constexpr double most_steps = 300;

/// Fewer beats give a median that one wrong mark can move.
constexpr size_t fewest_measured = 3;

double median_or_missing(const std::vector<double>& values) {
    return values.size() < fewest_measured ? missing_sample : median(values);
}

}  // namespace

Trends trends_of(const Interpretation& interpretation, const RecordInfo& info, std::optional<size_t> st_lead) {
    const auto* step = std::ranges::lower_bound(steps_s, interpretation.duration_s / most_steps);
    Trends trends{step == steps_s.end() ? interpretation.duration_s / most_steps : *step};
    const std::optional<double> millivolts = st_lead ? millivolts_per_unit(info.channels[*st_lead]) : std::nullopt;
    Beat beat;
    size_t next = 0;
    for (int number = 0; number * trends.step_s < interpretation.duration_s; ++number) {
        const size_t first = next;
        std::vector<double> st_mv;
        std::vector<double> qtc_ms;
        for (; next < interpretation.beats.size() && interpretation.beats[next].time_s < (number + 1) * trends.step_s;
             ++next) {
            if (interpretation.beats[next].label != 'N' && interpretation.beats[next].label != 'S') continue;
            interpretation.expand(next, beat);
            const Intervals intervals = measure_intervals(beat);
            if (intervals.qtc_ms) qtc_ms.push_back(*intervals.qtc_ms);
            if (intervals.st_level && millivolts && beat.waves[0].lead == st_lead)
                st_mv.push_back(*intervals.st_level * *millivolts);
        }
        const auto beats = std::span(interpretation.beats).subspan(first, next - first);
        trends.ventricular.push_back(static_cast<double>(std::ranges::count(beats, 'V', &CompactBeat::label)));
        trends.supraventricular.push_back(static_cast<double>(std::ranges::count(beats, 'S', &CompactBeat::label)));
        trends.st_mv.push_back(median_or_missing(st_mv));
        trends.qtc_ms.push_back(median_or_missing(qtc_ms));
    }
    return trends;
}

}  // namespace tactus::review
