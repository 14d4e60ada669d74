#include "core/analysis/beat_table.h"

#include <cmath>

#include "core/rhythm/intervals.h"

namespace tactus {

static_assert(beat_column_count == point_names.size() + peak_points.size() + named_intervals.size() + 7);

const std::array<BeatColumn, beat_column_count>& beat_columns() {
    static const auto columns = [] {
        std::array<BeatColumn, beat_column_count> all;
        size_t next = 0;
        const auto add = [&](std::string_view name, std::optional<int> decimals) {
            all.at(next++) = {std::string(name), decimals};
        };
        for (const std::string_view name : point_names) add(name, 4);
        for (const Point peak : peak_points) add(std::string(point_name(peak)) + "_amp", std::nullopt);
        add("lead", 0);
        add("rr_ms", 1);
        add("heart_rate_bpm", 1);
        add("period_ms", 0);
        for (const auto& [name, value] : named_intervals)
            add(name, value == &Intervals::st_level ? std::nullopt : std::optional(1));
        add("confidence", 3);
        add("s1", 4);
        add("s2", 4);
        return all;
    }();
    return columns;
}

std::array<double, beat_column_count> beat_values(const Beat& beat) {
    static const Waves none;
    const Waves& waves = beat.waves.empty() ? none : beat.waves[0];
    std::array<double, beat_column_count> values{};
    auto* next = values.begin();
    for (const std::optional<Mark>& mark : waves.marks) *next++ = mark ? mark->time_s : NAN;
    for (const Point peak : peak_points) *next++ = waves[peak] ? waves[peak]->amplitude : NAN;
    *next++ = beat.waves.empty() ? NAN : static_cast<double>(waves.lead);
    *next++ = 1000 * beat.rr_s.value_or(NAN);
    *next++ = 60 / beat.rr_s.value_or(NAN);
    *next++ = 1000 * beat.period_s.value_or(NAN);
    const Intervals intervals = measure_intervals(beat);
    for (const NamedInterval& interval : named_intervals) *next++ = (intervals.*interval.value).value_or(NAN);
    *next++ = beat.confidence;
    for (const std::optional<Mark>& sound : beat.sounds) *next++ = sound ? sound->time_s : NAN;
    return values;
}

}  // namespace tactus
