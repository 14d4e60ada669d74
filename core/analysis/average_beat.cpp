#include "core/analysis/average_beat.h"

#include "core/base/statistics.h"

namespace tactus {
namespace {

constexpr size_t beats_kept = 9;
constexpr size_t fewest_beats = 3;
constexpr double oldest_s = 25;

struct Member {
    double time_s;
    const Waves* waves;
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

}  // namespace

std::shared_ptr<const AverageBeat> BeatAverager::add(const Beat& beat, std::span<const Channel> leads,
                                                     const Signal& signal) {
    if (beat.waves.empty()) return nullptr;
    beats_.push_back(beat);
    while (beats_.size() > beats_kept || beats_.front().time_s < beat.time_s - oldest_s) beats_.pop_front();
    const auto is_ventricular = [](const Beat& one) { return one.label == 'V'; };
    const bool ventricular = 3 * std::ranges::count_if(beats_, is_ventricular) > 2 * std::ssize(beats_);
    const size_t lead = beat.waves[0].lead;
    std::vector<Member> members;
    std::vector<double> intervals_s;
    for (const Beat& one : beats_) {
        const auto waves = std::ranges::find(one.waves, lead, &Waves::lead);
        const bool is_whole = std::isfinite(signal(lead, one.time_s - 0.3));
        if (is_whole && is_ventricular(one) == ventricular && waves != one.waves.end())
            members.push_back({one.time_s, &*waves});
        if (one.rr_s) intervals_s.push_back(*one.rr_s);
    }
    if (members.size() < fewest_beats || intervals_s.empty()) return nullptr;

    auto average = std::make_shared<AverageBeat>(AverageBeat{leads[lead], members.size()});
    add_marks(*average, members);
    const auto mark_s = [&](Point point, double otherwise_s) {
        return average->marks_s[static_cast<size_t>(point)].value_or(otherwise_s);
    };
    const double interval_s = median(intervals_s);
    average->start_s = std::min(-std::min(0.28, 0.4 * interval_s), mark_s(Point::p_on, 0) - 0.04);
    const double end_s = std::min(0.66, std::max(interval_s + average->start_s + 0.04, mark_s(Point::t_off, 0) + 0.03));
    const double level_s = mark_s(Point::qrs_on, -0.06) - 0.008;
    std::vector<double> values;
    for (int step = 0; average->start_s + step * AverageBeat::step_s < end_s; ++step) {
        values.clear();
        for (const Member& member : members) {
            const double value = signal(lead, member.time_s + average->start_s + step * AverageBeat::step_s) -
                                 signal(lead, member.time_s + level_s);
            if (std::isfinite(value)) values.push_back(value);
        }
        if (values.empty()) return nullptr;
        average->values.push_back(static_cast<float>(quantile_in_place(values, 0.5)));
    }
    return average;
}

}  // namespace tactus
