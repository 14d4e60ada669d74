#include "core/rhythm/watch/av_block.h"

#include "core/rhythm/intervals.h"

namespace tactus::rhythm {
namespace {

constexpr size_t cycles_kept = 12;
constexpr size_t cycles_of_dissociation = 6;
constexpr double longest_pr_ms = 200;

/// The marks are no better than this, so a PR interval must be this far over the limit.
constexpr double pr_allowance_ms = 10;

struct Seen {
    TimeSpan span;
    std::vector<double> p_times_s;

    double length_s() const { return span.end_s - span.start_s; }
    double lead_in_s() const { return span.end_s - p_times_s.back(); }
};

/// The latest cycles that the lead shows without a break.
std::vector<Seen> seen_on(const Scene& scene, const std::deque<BlockWatch::Cycle>& cycles, size_t lead) {
    std::vector<const Diastole*> diastoles;
    std::vector<Seen> seen;
    for (const BlockWatch::Cycle& cycle : cycles) {
        if (!cycle.leads[lead]) continue;
        diastoles.push_back(&*cycle.leads[lead]);
        seen.push_back({cycle.span});
    }
    std::vector<std::vector<double>> times_s = pick_p_waves(scene.leads[lead], diastoles);
    seen.resize(times_s.size());
    for (size_t i = 0; i < seen.size(); ++i) seen[i].p_times_s = std::move(times_s[i]);
    return seen;
}

double spread(const std::vector<double>& values) {
    return std::ranges::max(values) - std::ranges::min(values);
}

/// Slow, regular beats, through which faster P waves march at their own pace.
bool is_dissociated(std::span<const Seen> seen) {
    if (seen.size() < cycles_of_dissociation - 2) return false;
    seen = seen.last(std::min(seen.size(), cycles_of_dissociation));
    std::vector<double> lengths_s, lead_ins_s, steps_s, times_s;
    for (const Seen& cycle : seen) {
        if (cycle.p_times_s.empty()) return false;
        lengths_s.push_back(cycle.length_s());
        lead_ins_s.push_back(cycle.lead_in_s());
        times_s.insert(times_s.end(), cycle.p_times_s.begin(), cycle.p_times_s.end());
    }
    const double length_s = median(lengths_s);
    if (length_s < 1 || spread(lengths_s) > 0.1 * length_s || spread(lead_ins_s) < 0.15) return false;

    // Some P waves are hidden in a beat, so a step may be two or three periods.
    for (size_t i = 1; i < times_s.size(); ++i) steps_s.push_back(times_s[i] - times_s[i - 1]);
    const double period_s = quantile_in_place(steps_s, 0.2);
    const auto in_step = std::ranges::count_if(steps_s, [&](double step_s) {
        return std::abs(std::remainder(step_s, period_s)) < 0.06 * step_s + 0.01 && step_s > 0.5 * period_s;
    });
    return period_s > 0.4 && period_s < 0.85 * length_s &&
           static_cast<double>(in_step) >= 0.85 * static_cast<double>(steps_s.size());
}

/// Where P waves that came on time were not conducted, and the next was, after the same delay each time.
std::vector<double> dropped_beats_s(std::span<const Seen> seen) {
    std::vector<double> times_s;
    std::vector<double> lead_ins_s;
    for (size_t i = 1; i < seen.size(); ++i) {
        const std::vector<double>& own_s = seen[i].p_times_s;
        if (own_s.size() < 2 || seen[i - 1].p_times_s.empty() || seen[i - 1].span.end_s != seen[i].span.start_s)
            continue;
        if (seen[i].lead_in_s() > 0.45 || seen[i - 1].lead_in_s() > 0.5) continue;
        std::vector<double> steps_s{own_s[0] - seen[i - 1].p_times_s.back()};
        for (size_t k = 1; k < own_s.size(); ++k) steps_s.push_back(own_s[k] - own_s[k - 1]);
        if (mean(steps_s) < 0.45 || spread(steps_s) > 0.14 * mean(steps_s)) continue;
        times_s.push_back(own_s[0]);
        lead_ins_s.push_back(seen[i].lead_in_s());
    }
    return times_s.empty() || spread(lead_ins_s) > 0.06 ? std::vector<double>() : times_s;
}

}  // namespace

void BlockWatch::judge(const Scene& scene) {
    const Beat& beat = scene.described.back();
    if (scene.described.size() < 2 || !beat.rr_s) return cycles_.clear();
    const Beat& before = scene.described.end()[-2];
    Cycle& cycle = cycles_.emplace_back(Cycle{{before.time_s, beat.time_s}});
    for (const LeadView& lead : scene.leads) cycle.leads.push_back(find_diastole(lead, before, beat));
    if (cycles_.size() > cycles_kept) cycles_.pop_front();

    size_t dissociated = 0;
    size_t dropping = 0;
    size_t showing = 0;
    double first_drop_s = beat.time_s;
    for (size_t lead = 0; lead < scene.leads.size(); ++lead) {
        const std::vector<Seen> seen = seen_on(scene, cycles_, lead);
        showing += !seen.empty();
        dissociated += is_dissociated(seen);
        const std::vector<double> drops_s = dropped_beats_s(seen);
        if (drops_s.size() < 2) continue;
        ++dropping;
        first_drop_s = std::min(first_drop_s, drops_s[0]);
    }
    const auto evidence = [&](size_t leads) { return 2 * leads > showing ? 1.0F : -1.0F; };
    const size_t back = evidence(dissociated) > 0 ? std::min(cycles_.size(), cycles_of_dissociation) : 1;
    third_.add(evidence(dissociated), cycles_[cycles_.size() - back].span.start_s);
    second_.add(evidence(dropping), first_drop_s);
    if (beat.label == 'V') return first_.add(-0.3F, beat.time_s);
    const std::optional<double> pr_ms = measure_intervals(beat).pr_ms;
    const double limit_ms = longest_pr_ms + (first_.is_on() ? 0 : pr_allowance_ms);
    first_.add(pr_ms && *pr_ms > limit_ms ? 1 : -1, beat.time_s - 0.4);
}

void BlockWatch::interrupt(double time_s) {
    cycles_.clear();
    for (ChangeDetector* degree : {&first_, &second_, &third_}) degree->end(time_s);
}

void BlockWatch::report(EventLog& log) const {
    bool is_overruled = false;
    double changed_s = 0;
    for (const auto& [kind, degree] : {std::pair(EventKind::block3, &third_), std::pair(EventKind::block2, &second_),
                                       std::pair(EventKind::block1, &first_)}) {
        log.set(kind, degree->is_on() && !is_overruled,
                is_overruled ? changed_s : std::max(changed_s, degree->since_s()));
        if (!is_overruled) changed_s = degree->is_on() ? degree->since_s() : std::max(changed_s, log.ended_s(kind));
        is_overruled |= degree->is_on();
    }
}

}  // namespace tactus::rhythm
