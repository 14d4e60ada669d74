#include "core/analysis/analyze_record.h"
#include "core/monitor/rhythm_title.h"
#include "core/monitor/stream_monitor.h"
#include "core/record/formats.h"
#include "core/record/intervals/beat_list.h"
#include "core/training/score/trials.h"
#include "tests/support/files.h"
#include "tests/support/folds.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

using testing::ElementsAre;
using Lengths = std::vector<double>;

Lengths simulated_intervals(const PatientSettings& patient, double duration_s) {
    const std::vector<TrueBeat> beats = simulate(patient, duration_s).truth;
    Lengths intervals_s;
    for (size_t i = 1; i < beats.size(); ++i) intervals_s.push_back(beats[i].r_s - beats[i - 1].r_s);
    return intervals_s;
}

Lengths joined(std::initializer_list<Lengths> parts) {
    Lengths all;
    for (const Lengths& part : parts) all.insert(all.end(), part.begin(), part.end());
    return all;
}

Lengths between(std::span<const double> times_s) {
    Lengths intervals_s;
    for (size_t i = 1; i < times_s.size(); ++i) {
        if (times_s[i] > times_s[i - 1]) intervals_s.push_back(times_s[i] - times_s[i - 1]);
    }
    return intervals_s;
}

std::unique_ptr<Record> list_of(const Lengths& intervals_s) {
    return make_beat_list({.origin = "list", .annotations = beats_after(intervals_s)});
}

std::vector<Event> events_of(const Lengths& intervals_s, const Models* models = &Models::built_in()) {
    return find_events(*list_of(intervals_s), {}, {.models = models});
}

TEST(IntervalRhythm, FindsFibrillationBetweenSinusRhythms) {
    const Lengths sinus = simulated_intervals({}, 120);
    std::vector<Event> events = events_of(joined({sinus, simulated_intervals({.rhythm = Rhythm::af}, 120), sinus}));
    std::erase_if(events, [](const Event& event) { return event.kind != EventKind::af; });
    ASSERT_EQ(events.size(), 1);
    EXPECT_NEAR(events[0].start_s, 119, 5);
    EXPECT_NEAR(events[0].end_s.value(), 238, 5);
    Lengths bigeminy = sinus;
    for (size_t i = 0; i < bigeminy.size(); ++i) bigeminy[i] += i % 2 == 0 ? -0.25 : 0.25;
    EXPECT_THAT(names_of(events_of(bigeminy)), ElementsAre());
}

TEST(IntervalRhythm, FindsRatesAndPausesButNoAsystole) {
    const std::vector<Event> events =
        events_of(joined({Lengths(30, 0.8), {2.5}, Lengths(30, 0.8), {6}, Lengths(30, 1.4), Lengths(60, 0.45)}));
    EXPECT_THAT(names_of(events), ElementsAre("brady", "pause", "tachy"));
    EXPECT_NEAR(events.at(0).start_s, 24, 1e-6);
    EXPECT_NEAR(events[0].end_s.value(), 26.5, 1e-6);
    EXPECT_EQ(std::ranges::count(events, EventKind::pause, &Event::kind), 2);
}

TEST(IntervalRhythm, AStrapShowsVariabilityAndThenFibrillationLive) {
    Lengths swinging;
    for (int i = 0; i < 150; ++i) swinging.push_back(0.8 + 0.02 * std::sin(i * std::acos(0.5)));
    const auto record = list_of(joined({swinging, simulated_intervals({.rhythm = Rhythm::af}, 60)}));
    const std::vector<std::vector<double>> values{record->read_all(0), record->read_all(1)};
    StreamMonitor monitor(record->info().channels, {});
    MonitorUpdate update;
    int64_t played = 0;
    const auto play_to = [&](int64_t second, bool has_beats = true) {
        for (; played < 20 * second; ++played) {
            monitor.push({played, 1, {{has_beats ? values[0].at(played) : 0}, {has_beats ? values[1].at(played) : 0}}},
                         20, update);
        }
        return monitor.readings();
    };
    EXPECT_FALSE(play_to(20).rmssd_ms);
    EXPECT_NEAR(play_to(115).rmssd_ms.value(), 20 / std::sqrt(2), 0.3);
    EXPECT_EQ(rhythm_title(monitor.readings()), "");
    EXPECT_EQ(rhythm_title(play_to(150)), "Atrial fibrillation");
    EXPECT_FALSE(monitor.readings().rmssd_ms);
    EXPECT_FALSE(play_to(165, false).events.has(EventKind::af));
}

TEST(IntervalAccuracy, FibrillationOnUnseenPatients) {
    NEEDS_DATA();
    double both = 0, true_s = 0, said_s = 0;
    for (const auto& header : annotated_records(data("intervals"), "atr")) {
        const Reference reference = read_reference(header, "atr");
        const std::vector<double>& times_s = reference.beat_times_s;
        std::vector<TimeSpan> said;
        for (const Event& event : events_of(between(times_s), unseen(header))) {
            if (event.kind == EventKind::af) said.push_back({event.start_s + times_s[0], *event.end_s + times_s[0]});
        }
        for (int64_t second = std::llround(times_s[0]); second < std::llround(times_s.back()); second += 5) {
            const auto at_s = static_cast<double>(second);
            const bool is_true = any_contains(reference.atrial_fibrillation, at_s);
            const bool is_said = any_contains(said, at_s) && !any_contains(reference.atrial_flutter, at_s);
            true_s += is_true;
            said_s += is_said;
            both += is_true && is_said;
        }
    }
    fmt::print("F1 {:.2f}\n", 200 * both / (true_s + said_s));
    EXPECT_GE(200 * both / (true_s + said_s), 97);
}

TEST(IntervalAccuracy, HealthyHeartsDoNotFibrillate) {
    NEEDS_DATA();
    for (const char* name : {"rr-elite-hrv.txt", "rr-polar.hrm", "rr-kubios.txt"})
        EXPECT_FALSE(names_of(find_events(*open_record(data("files/formats/") + name), {})).contains("af")) << name;
    for (const auto& header : annotated_records(data("nsrdb"), "atr")) {
        EXPECT_FALSE(names_of(events_of(between(read_reference(header, "atr").beat_times_s))).contains("af")) << header;
    }
}

}  // namespace
}  // namespace tactus::test
