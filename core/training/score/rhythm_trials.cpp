#include "core/training/score/rhythm_trials.h"

#include <mutex>

#include "core/analysis/analyze_record.h"
#include "core/base/parallel.h"
#include "core/record/formats.h"
#include "core/training/score/alarm_labels.h"

namespace tactus {
namespace {

namespace fs = std::filesystem;

constexpr double shortest_episode_s = 10;
constexpr double alarm_window_s = 15;

std::vector<Event> live_events(Record& record, const Models* models) {
    return find_events(record, leads_to_analyze(record.info(), ""), {.lookahead = Lookahead::live, .models = models});
}

std::vector<TimeSpan> spans_of(const std::vector<Event>& events, EventKind kind) {
    std::vector<TimeSpan> spans;
    for (const Event& event : events) {
        if (event.kind == kind) spans.push_back({event.start_s, *event.end_s});
    }
    return spans;
}

void add_second(Tally& tally, bool is_true, bool is_said, bool is_judged) {
    tally.truth += is_true;
    tally.found += is_said && (is_true || is_judged);
    tally.hits += is_said && is_true;
}

void add_record(RhythmScore& score, const Reference& reference, const std::vector<Event>& events, double duration_s) {
    const std::vector<TimeSpan> atrial = spans_of(events, EventKind::af);
    const std::vector<TimeSpan> ventricular = spans_of(events, EventKind::vf);
    for (int64_t second = 0; static_cast<double>(second) + 0.5 < duration_s; ++second) {
        const auto in = [&](const std::vector<TimeSpan>& spans) {
            return any_contains(spans, static_cast<double>(second) + 0.5);
        };
        add_second(score.atrial, in(reference.atrial_fibrillation), in(atrial),
                   !in(reference.atrial_flutter) && !in(reference.ventricular_fibrillation));
        add_second(score.ventricular, in(reference.ventricular_fibrillation), in(ventricular),
                   !in(reference.ventricular_tachycardia) && !in(reference.unreadable));
    }
    for (const TimeSpan& episode : reference.ventricular_fibrillation) {
        if (std::min(episode.end_s, duration_s) - episode.start_s < shortest_episode_s) continue;
        ++score.episodes;
        score.caught += std::ranges::any_of(ventricular, [&](const TimeSpan& said) {
            return std::min(said.end_s, episode.end_s) - std::max(said.start_s, episode.start_s) >= 1;
        });
    }
}

}  // namespace

RhythmScore run_rhythm_trial(const fs::path& folder, const ModelChoice& models_for) {
    const std::vector<fs::path> headers = annotated_records(folder, "atr");
    RhythmScore score;
    std::mutex mutex;
    for_each_in_parallel(headers.size(), processor_count(), [&](size_t index) {
        const auto record = open_record(headers[index]);
        const std::vector<Event> events = live_events(*record, models_for(headers[index]));
        const Reference reference = read_reference(headers[index], "atr");
        const std::scoped_lock lock(mutex);
        add_record(score, reference, events, record->info().duration_s());
    });
    return score;
}

AlarmScore run_alarm_trial(const fs::path& folder, const ModelChoice& models_for) {
    const std::vector<AlarmLabel> alarms = read_alarm_labels(folder);
    AlarmScore score;
    std::mutex mutex;
    for_each_in_parallel(alarms.size(), processor_count(), [&](size_t index) {
        const AlarmLabel& alarm = alarms[index];
        const auto record = open_record(alarm.header);
        const bool is_raised =
            std::ranges::any_of(live_events(*record, models_for(alarm.header)), [&](const Event& event) {
                return alarm.is_raised_by(event.kind) && *event.end_s >= record->info().duration_s() - alarm_window_s;
            });
        const std::scoped_lock lock(mutex);
        ++(alarm.is_true ? score.true_alarms : score.false_alarms);
        score.kept += alarm.is_true && is_raised;
        score.silenced += !alarm.is_true && !is_raised;
    });
    return score;
}

}  // namespace tactus
