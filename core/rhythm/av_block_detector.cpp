#include "core/rhythm/av_block_detector.h"

namespace tactus::rhythm {
namespace {

/// Two dropped beats of a 6:5 block fit in this many.
constexpr size_t cycles_kept = 12;

/// Enough for the P waves to drift through the cycle.
constexpr size_t cycles_of_dissociation = 6;

/// The upper limit of a normal PR interval.
constexpr double longest_pr_ms = 200;

/// The marks are no better than this, so it is the unit of evidence. No beat counts for more than two.
constexpr double pr_error_ms = 10;
constexpr double most_pr_evidence = 2;

/// A ventricular beat has no PR interval, and so counts only a little against a long one.
constexpr float ventricular_beat_evidence = -0.3F;

/// A first-degree block starts before the P wave of its first beat.
constexpr double long_p_to_r_s = 0.4;

/// Third degree: an escape rhythm is under 60 a minute and regular, and the delay from P varies more than in any
/// conducted rhythm.
constexpr double shortest_escape_rr_s = 1;
constexpr double escape_irregularity = 0.1;
constexpr double least_dissociated_spread_s = 0.15;

/// The atria beat at under 150 a minute, and clearly faster than the ventricles.
constexpr double shortest_pp_s = 0.4;
constexpr double longest_pp_share_of_rr = 0.85;

/// The P period is a low quantile of the steps. Most steps are a multiple of it, within sinus arrhythmia and the
/// marks' own error.
constexpr double pp_quantile = 0.2;
constexpr double pp_tolerance = 0.06;
constexpr double mark_error_s = 0.01;
constexpr double least_share_in_step = 0.85;

/// Second degree: a P wave further from its beat was not conducted. The delay is longest just before a drop.
constexpr double longest_p_to_r_after_drop_s = 0.45;
constexpr double longest_p_to_r_before_drop_s = 0.5;

/// The blocked P wave came on time, at a sinus rate. An early one is a blocked premature beat.
constexpr double shortest_blocked_pp_s = 0.45;
constexpr double blocked_pp_irregularity = 0.14;

/// After each drop the AV node has rested, and conducts with the same delay.
constexpr double rested_p_to_r_spread_s = 0.06;

struct PCycle {
    TimeSpan span;
    std::vector<double> p_times_s;

    double length_s() const { return span.end_s - span.start_s; }
    double p_to_r_s() const { return span.end_s - p_times_s.back(); }
};

/// The latest cycles that the lead shows without a break.
std::vector<PCycle> p_cycles_on(const RhythmContext& context, const std::deque<AvBlockDetector::Cycle>& cycles,
                                size_t lead) {
    std::vector<const Diastole*> diastoles;
    std::vector<PCycle> p_cycles;
    for (const AvBlockDetector::Cycle& cycle : cycles) {
        if (!cycle.leads[lead]) continue;
        diastoles.push_back(&*cycle.leads[lead]);
        p_cycles.push_back({cycle.span});
    }
    std::vector<std::vector<double>> times_s = pick_p_waves(context.leads[lead], diastoles);
    p_cycles.resize(times_s.size());
    for (size_t i = 0; i < p_cycles.size(); ++i) p_cycles[i].p_times_s = std::move(times_s[i]);
    return p_cycles;
}

/// The median of the leads that show a P wave, if the clearest does or most do.
std::optional<double> pr_over_leads_ms(const Beat& beat) {
    std::vector<double> values_ms;
    for (const Waves& waves : beat.waves) {
        if (const std::optional<double> pr_s = waves.between_s(Point::p_on, Point::qrs_on))
            values_ms.push_back(1000 * *pr_s);
    }
    if (values_ms.empty() || (!beat.waves[0][Point::p_on] && 2 * values_ms.size() <= beat.waves.size()))
        return std::nullopt;
    std::ranges::sort(values_ms);
    return (values_ms[(values_ms.size() - 1) / 2] + values_ms[values_ms.size() / 2]) / 2;
}

double spread(const std::vector<double>& values) {
    return std::ranges::max(values) - std::ranges::min(values);
}

/// Slow, regular beats, through which faster P waves march at their own pace.
bool is_dissociated(std::span<const PCycle> p_cycles) {
    if (p_cycles.size() < cycles_of_dissociation - 2) return false;
    p_cycles = p_cycles.last(std::min(p_cycles.size(), cycles_of_dissociation));
    std::vector<double> lengths_s, delays_s, steps_s, times_s;
    for (const PCycle& cycle : p_cycles) {
        if (cycle.p_times_s.empty()) return false;
        lengths_s.push_back(cycle.length_s());
        delays_s.push_back(cycle.p_to_r_s());
        times_s.insert(times_s.end(), cycle.p_times_s.begin(), cycle.p_times_s.end());
    }
    const double length_s = median(lengths_s);
    if (length_s < shortest_escape_rr_s || spread(lengths_s) > escape_irregularity * length_s ||
        spread(delays_s) < least_dissociated_spread_s)
        return false;

    // Some P waves are hidden in a beat, so a step may be two or three periods.
    for (size_t i = 1; i < times_s.size(); ++i) steps_s.push_back(times_s[i] - times_s[i - 1]);
    const double period_s = quantile_in_place(steps_s, pp_quantile);
    const auto in_step = std::ranges::count_if(steps_s, [&](double step_s) {
        return std::abs(std::remainder(step_s, period_s)) < pp_tolerance * step_s + mark_error_s &&
               step_s > period_s / 2;
    });
    return period_s > shortest_pp_s && period_s < longest_pp_share_of_rr * length_s &&
           static_cast<double>(in_step) >= least_share_in_step * static_cast<double>(steps_s.size());
}

/// Where P waves that came on time were not conducted, and the next was, after the same delay each time.
std::vector<double> dropped_beats_s(std::span<const PCycle> p_cycles) {
    std::vector<double> times_s;
    std::vector<double> delays_s;
    for (size_t i = 1; i < p_cycles.size(); ++i) {
        const std::vector<double>& own_s = p_cycles[i].p_times_s;
        if (own_s.size() < 2 || p_cycles[i - 1].p_times_s.empty() ||
            p_cycles[i - 1].span.end_s != p_cycles[i].span.start_s)
            continue;
        if (p_cycles[i].p_to_r_s() > longest_p_to_r_after_drop_s ||
            p_cycles[i - 1].p_to_r_s() > longest_p_to_r_before_drop_s)
            continue;
        std::vector<double> steps_s{own_s[0] - p_cycles[i - 1].p_times_s.back()};
        for (size_t k = 1; k < own_s.size(); ++k) steps_s.push_back(own_s[k] - own_s[k - 1]);
        if (mean(steps_s) < shortest_blocked_pp_s || spread(steps_s) > blocked_pp_irregularity * mean(steps_s))
            continue;
        times_s.push_back(own_s[0]);
        delays_s.push_back(p_cycles[i].p_to_r_s());
    }
    return times_s.empty() || spread(delays_s) > rested_p_to_r_spread_s ? std::vector<double>() : times_s;
}

/// A dropped beat needs two waves a P period apart in one diastole, and dissociation needs slow beats.
bool may_hold_block(const std::deque<AvBlockDetector::Cycle>& cycles) {
    constexpr double shortest_step_s = (1 - blocked_pp_irregularity) * shortest_blocked_pp_s;
    const auto has_two_waves = [](const std::optional<Diastole>& diastole) {
        return diastole && diastole->candidates.size() > 1 &&
               diastole->candidates.back().time_s - diastole->candidates[0].time_s >= shortest_step_s;
    };
    const auto is_slow = [](const AvBlockDetector::Cycle& cycle) {
        return cycle.span.end_s - cycle.span.start_s >= shortest_escape_rr_s;
    };
    return std::ranges::count_if(cycles, is_slow) > 1 ||
           std::ranges::any_of(cycles, [&](const AvBlockDetector::Cycle& cycle) {
               return std::ranges::any_of(cycle.leads, has_two_waves);
           });
}

}  // namespace

std::vector<double> AvBlockDetector::judge(const RhythmContext& context) {
    const Beat& beat = context.described.back();
    if (context.described.size() < 2 || !beat.rr_s) {
        cycles_.clear();
        return {};
    }
    const Beat& before = context.described.end()[-2];
    Cycle& cycle = cycles_.emplace_back(Cycle{{before.time_s, beat.time_s}});
    cycle.leads.reserve(context.leads.size());
    for (const LeadView& lead : context.leads) cycle.leads.push_back(find_diastole(lead, before, beat));
    if (cycles_.size() > cycles_kept) cycles_.pop_front();

    size_t dissociated = 0;
    size_t dropping = 0;
    size_t showing = 0;
    double first_drop_s = beat.time_s;
    std::vector<std::vector<double>> blocked_s;  // of each lead that shows any
    const bool is_in_doubt = may_hold_block(cycles_);
    for (size_t lead = 0; is_in_doubt && lead < context.leads.size(); ++lead) {
        const std::vector<PCycle> p_cycles = p_cycles_on(context, cycles_, lead);
        showing += !p_cycles.empty();
        const bool marches = is_dissociated(p_cycles);
        dissociated += marches;
        const std::vector<double> drops_s = dropped_beats_s(p_cycles);
        const bool has_dropped = !drops_s.empty() && drops_s.back() > before.time_s;
        if ((marches || has_dropped) && p_cycles.back().span.end_s == beat.time_s) {
            const std::vector<double>& own_s = p_cycles.back().p_times_s;
            blocked_s.emplace_back(own_s.begin(), marches ? own_s.end() : own_s.end() - 1);
        }
        if (drops_s.size() < 2) continue;
        ++dropping;
        first_drop_s = std::min(first_drop_s, drops_s[0]);
    }
    const auto evidence = [&](size_t leads) { return 2 * leads > showing ? 1.0F : -1.0F; };
    const size_t back = evidence(dissociated) > 0 ? std::min(cycles_.size(), cycles_of_dissociation) : 1;
    third_.add(evidence(dissociated), cycles_[cycles_.size() - back].span.start_s);
    second_.add(evidence(dropping), first_drop_s);
    judge_first_degree(beat);
    return evidence(blocked_s.size()) > 0 ? std::ranges::max(blocked_s, {}, std::ranges::size) : std::vector<double>();
}

void AvBlockDetector::judge_first_degree(const Beat& beat) {
    if (beat.label == 'V') return first_.add(ventricular_beat_evidence, beat.time_s);
    const std::optional<double> pr_ms = pr_over_leads_ms(beat);
    const double limit_ms = longest_pr_ms + (first_.is_on() ? -pr_error_ms : pr_error_ms) / 2;
    const double evidence =
        pr_ms ? std::clamp((*pr_ms - limit_ms) / pr_error_ms, -most_pr_evidence, most_pr_evidence) : -1;
    first_.add(static_cast<float>(evidence), beat.time_s - long_p_to_r_s);
}

void AvBlockDetector::interrupt(double time_s) {
    cycles_.clear();
    for (Cusum* degree : {&first_, &second_, &third_}) degree->end(time_s);
}

void AvBlockDetector::report(EventLog& log) const {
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
