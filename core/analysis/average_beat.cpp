#include "core/analysis/average_beat.h"

#include "core/base/statistics.h"

namespace tactus {
namespace {

constexpr size_t beats_kept = 9;
constexpr size_t fewest_beats = 3;
constexpr double oldest_s = 25;

/// A wide beat begins up to this long before its peak.
constexpr double other_onset_s = 0.09;

struct Member {
    double time_s;
    const Waves* waves;
    double free_s;  ///< after the beat, until one of another class begins
};

void add_marks(AverageBeat& average, std::span<const Member> members) {
    for (size_t point = 0; point < point_names.size(); ++point) {
        std::vector<double> offsets_s;
        for (const Member& member : members) {
            if (const auto& mark = member.waves->marks[point]) offsets_s.push_back(mark->time_s - member.time_s);
        }
        if (2 * offsets_s.size() > members.size()) average.marks_s[point] = median(offsets_s);
    }
}

std::vector<StLevel> st_levels_of(const std::deque<Beat>& beats, std::span<const Channel> leads) {
    std::vector<std::vector<double>> by_lead(leads.size());
    for (const Beat& beat : beats) {
        for (const Waves& waves : beat.waves) {
            if (waves.st_level) by_lead[waves.lead].push_back(*waves.st_level);
        }
    }
    std::vector<StLevel> levels;
    for (size_t i = 0; i < leads.size(); ++i) {
        const std::optional<double> millivolts = millivolts_per_unit(leads[i]);
        if (millivolts && 2 * by_lead[i].size() > beats.size())
            levels.push_back({leads[i].name, *millivolts * median(by_lead[i])});
    }
    return levels;
}

}  // namespace

std::shared_ptr<const AverageBeat> BeatAverager::add(const Beat& beat, std::span<const Channel> leads,
                                                     const Signal& signal) {
    if (beat.waves.empty()) return nullptr;
    beat.label == label_ ? beats_.push_back(beat) : other_beats_s_.push_back(beat.time_s);
    std::erase_if(other_beats_s_, [&](double time_s) { return time_s < beat.time_s - oldest_s; });
    std::erase_if(beats_, [&](const Beat& one) { return one.time_s < beat.time_s - oldest_s; });
    if (beats_.size() > beats_kept) beats_.pop_front();
    if (beats_.empty()) return nullptr;
    const size_t lead = beats_.back().waves[0].lead;
    std::vector<Member> members;
    std::vector<double> intervals_s;
    for (const Beat& one : beats_) {
        const auto waves = std::ranges::find(one.waves, lead, &Waves::lead);
        const bool is_whole = std::isfinite(signal(lead, one.time_s - 0.3));
        const auto next_s = std::ranges::upper_bound(other_beats_s_, one.time_s);
        const double free_s = next_s == other_beats_s_.end() ? INFINITY : *next_s - other_onset_s - one.time_s;
        if (is_whole && waves != one.waves.end()) members.push_back({one.time_s, &*waves, free_s});
        if (one.rr_s) intervals_s.push_back(*one.rr_s);
    }
    if (members.size() < fewest_beats || intervals_s.empty()) return nullptr;

    auto average = std::make_shared<AverageBeat>(AverageBeat{leads[lead], members.size()});
    add_marks(*average, members);
    average->st_levels = st_levels_of(beats_, leads);
    const auto mark_s = [&](Point point, double otherwise_s) {
        return average->marks_s[static_cast<size_t>(point)].value_or(otherwise_s);
    };
    const double interval_s = median(intervals_s);
    average->start_s = std::min(-std::min(0.28, 0.4 * interval_s), mark_s(Point::p_on, 0) - 0.04);
    const double end_s = std::min(0.66, std::max(interval_s + average->start_s + 0.04, mark_s(Point::t_off, 0) + 0.03));
    const double level_s = mark_s(Point::qrs_on, -0.06) - 0.008;
    std::vector<double> values;
    for (int step = 0; average->start_s + step * AverageBeat::step_s < end_s; ++step) {
        const double offset_s = average->start_s + step * AverageBeat::step_s;
        const auto is_free = [&](const Member& member) { return offset_s < member.free_s; };

        // In a bigeminy it ends where the ventricular beats begin.
        if (offset_s > 0 && std::ranges::count_if(members, is_free) < static_cast<ptrdiff_t>(fewest_beats)) break;
        values.clear();
        for (const Member& member : members) {
            const double value = signal(lead, member.time_s + offset_s) - signal(lead, member.time_s + level_s);
            if (std::isfinite(value) && (offset_s <= 0 || is_free(member))) values.push_back(value);
        }
        if (values.empty()) return nullptr;
        average->values.push_back(static_cast<float>(quantile_in_place(values, 0.5)));
    }
    return average;
}

}  // namespace tactus
