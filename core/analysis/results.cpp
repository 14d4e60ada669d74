#include "core/analysis/results.h"

#include "core/analysis/segment_variability.h"
#include "core/base/statistics.h"

namespace tactus {
namespace {

constexpr double hour_s = 3600;
constexpr size_t rate_intervals = 8;
constexpr size_t fewest_rate_intervals = 4;
constexpr int64_t shortest_run = 3;

using Spans = std::vector<TimeSpan>;

/// In order and apart.
Spans union_of(const std::vector<Event>& events, bool (*is_wanted)(EventKind)) {
    Spans spans;
    for (const Event& event : events) {
        if (!is_wanted(event.kind)) continue;
        if (spans.empty() || event.start_s > spans.back().end_s) spans.push_back({event.start_s, *event.end_s});
        spans.back().end_s = std::max(spans.back().end_s, *event.end_s);
    }
    return spans;
}

double seconds_within(const Spans& spans, TimeSpan within) {
    double total_s = 0;
    for (auto span = std::ranges::upper_bound(spans, within.start_s, {}, &TimeSpan::end_s);
         span != spans.end() && span->start_s < within.end_s; ++span)
        total_s += std::min(span->end_s, within.end_s) - std::max(span->start_s, within.start_s);
    return total_s;
}

void count_run(const Run& run, Ectopy& ectopy) {
    ++(run.beats == 1 ? ectopy.singles : run.beats < shortest_run ? ectopy.couplets : ectopy.runs);
    if (run.beats < shortest_run) return;
    if (!ectopy.longest || run.beats > ectopy.longest->beats) ectopy.longest = run;
    if (!ectopy.fastest || run.bpm() > ectopy.fastest->bpm()) ectopy.fastest = run;
}

class PeriodCounter {
public:
    PeriodCounter(const Interpretation& interpretation, const std::vector<float>& rates_bpm)
        : interpretation_(interpretation),
          beats_(interpretation.beats),
          rates_bpm_(rates_bpm),
          unusable_(union_of(interpretation.events, hides_the_heart)),
          unusable_or_af_(union_of(interpretation.events,
                                   [](EventKind kind) { return hides_the_heart(kind) || kind == EventKind::af; })) {
        std::ranges::copy_if(interpretation.events, std::back_inserter(pauses_),
                             [](const Event& event) { return is_stillness(event.kind); });
    }

    /// The last period also has what lies on its end.
    Period count(TimeSpan span) const {
        Period period{span};
        const double end_s = span.end_s < interpretation_.duration_s ? span.end_s : INFINITY;
        const auto index_of = [&](double time_s) {
            return static_cast<size_t>(std::ranges::lower_bound(beats_, time_s, {}, &CompactBeat::time_s) -
                                       beats_.begin());
        };
        const size_t first = span.start_s > 0 ? index_of(span.start_s) : 0;
        count_rates(first, index_of(end_s), period);
        period.ventricular = count_ectopy(first, index_of(end_s), 'V');
        period.supraventricular = count_ectopy(first, index_of(end_s), 'S');
        const double unusable_s = seconds_within(unusable_, span);
        period.usable_s = std::max(span.end_s - span.start_s - unusable_s, 0.0);
        if (!interpretation_.has_rhythms) return period;
        period.pauses = 0;
        for (auto pause = std::ranges::lower_bound(pauses_, span.start_s, {}, &Event::start_s);
             pause != pauses_.end() && pause->start_s < end_s; ++pause) {
            ++*period.pauses;
            const TimeSpan longest = period.longest_pause.value_or(TimeSpan());
            if (*pause->end_s - pause->start_s > longest.end_s - longest.start_s)
                period.longest_pause = {pause->start_s, *pause->end_s};
        }
        period.af_s = std::max(seconds_within(unusable_or_af_, span) - unusable_s, 0.0);
        if (period.usable_s > 0) period.af_percent = 100 * *period.af_s / period.usable_s;
        return period;
    }

private:
    void count_rates(size_t first, size_t end, Period& period) const {
        period.beats = static_cast<int64_t>(end - first);
        double intervals = 0;
        double total_s = 0;
        for (size_t i = first; i < end; ++i) {
            const std::optional<double> interval_s = interpretation_.interval_s(i);
            intervals += interval_s ? 1 : 0;
            total_s += interval_s.value_or(0);
            const double bpm = rates_bpm_[i];
            if (std::isnan(bpm)) continue;
            const RateAt rate{bpm, beats_[i - rate_intervals / 2].time_s};
            if (!period.lowest || bpm < period.lowest->bpm) period.lowest = rate;
            if (!period.highest || bpm > period.highest->bpm) period.highest = rate;
        }
        if (total_s > 0) period.mean_bpm = 60 * intervals / total_s;
    }

    Ectopy count_ectopy(size_t first, size_t end, char label) const {
        const auto extends_run = [&](size_t i) {
            return i < beats_.size() && interpretation_.goes_on(i) && beats_[i].label == label &&
                   beats_[i - 1].label == label;
        };
        Ectopy ectopy;
        for (size_t i = first; i < end; ++i) {
            if (beats_[i].label != label) continue;
            ++ectopy.beats;
            if (extends_run(i)) continue;
            size_t last = i;
            while (extends_run(last + 1)) ++last;
            count_run({{beats_[i].time_s, beats_[last].time_s}, static_cast<int64_t>(last - i + 1)}, ectopy);
        }
        if (end > first) ectopy.percent = 100 * static_cast<double>(ectopy.beats) / static_cast<double>(end - first);
        return ectopy;
    }

    const Interpretation& interpretation_;
    const std::vector<CompactBeat>& beats_;
    const std::vector<float>& rates_bpm_;
    Spans unusable_;
    Spans unusable_or_af_;
    std::vector<Event> pauses_;
};

std::vector<Burden> burdens_of(const std::vector<Event>& events) {
    std::array<Burden, event_names.size()> by_kind;
    for (const Event& event : events) {
        Burden& burden = by_kind[static_cast<size_t>(event.kind)];
        burden = {event.kind, burden.count + 1, burden.total_s + *event.end_s - event.start_s};
    }
    std::vector<Burden> burdens;
    std::ranges::copy_if(by_kind, std::back_inserter(burdens), [](const Burden& burden) { return burden.count > 0; });
    return burdens;
}

void add_variability(const Interpretation& interpretation, Results& results) {
    VariabilitySettings settings = VariabilitySettings::for_speed(interpretation.speed());
    settings.has_slow_measures = false;
    results.tachogram = tachogram_of(interpretation);
    SegmentVariability whole = measure_segment(results.tachogram, whole_record(interpretation.duration_s), settings);
    results.variability = std::move(whole.measures);
    results.corrected_percent = whole.corrected_percent;
    results.variability_warning = std::move(whole.warning);
}

}  // namespace

Results results_of(const Interpretation& interpretation) {
    Results results = results_without_variability(interpretation);
    add_variability(interpretation, results);
    return results;
}

Results results_without_variability(const Interpretation& interpretation) {
    static_assert(fewest_rate_intervals >= rate_intervals / 2);
    Results results{.burdens = burdens_of(interpretation.events)};
    results.rates_bpm.reserve(interpretation.beats.size());
    Recent<rate_intervals> intervals_s;
    Beat beat;
    for (size_t i = 0; i < interpretation.beats.size(); ++i) {
        interpretation.expand(i, beat);
        results.summary.add(beat);
        beat.rr_s ? intervals_s.add(static_cast<float>(*beat.rr_s)) : intervals_s.clear();
        results.rates_bpm.push_back(static_cast<float>(
            intervals_s.size() < fewest_rate_intervals ? missing_sample : 60 / mean(intervals_s.values())));
    }
    results.intervals = results.summary.median_intervals();

    const double duration_s = interpretation.duration_s;
    const PeriodCounter counter(interpretation, results.rates_bpm);
    results.whole = counter.count({0, duration_s});
    const double into_hour_s = interpretation.start ? std::fmod(interpretation.start->second_of_day, hour_s) : 0;
    for (int hour = 0; hour * hour_s - into_hour_s < duration_s; ++hour) {
        results.hours.push_back(counter.count(
            {std::max(hour * hour_s - into_hour_s, 0.0), std::min((hour + 1) * hour_s - into_hour_s, duration_s)}));
    }
    return results;
}

}  // namespace tactus
