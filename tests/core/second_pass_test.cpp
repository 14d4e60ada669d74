#include <gmock/gmock.h>

#include "core/analysis/analyze_record.h"
#include "core/analysis/segments.h"
#include "core/record/formats.h"
#include "tests/support/files.h"
#include "tests/support/folds.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

/// A heart whose rhythm changes at the given times.
Ecg changing(double rate_hz, double duration_s, const std::vector<std::tuple<double, Rhythm, double>>& changes) {
    Patient patient({.bpm = 60, .rate_hz = rate_hz});
    Ecg ecg{{patient.channels()[lead_ii]}, {{}}};
    const auto go_on_until = [&](double time_s) {
        const std::vector<double> more =
            patient.generate(static_cast<size_t>(time_s * rate_hz) - ecg.leads[0].size())[lead_ii];
        ecg.leads[0].insert(ecg.leads[0].end(), more.begin(), more.end());
        ecg.truth.insert(ecg.truth.end(), patient.true_beats().begin(), patient.true_beats().end());
    };
    for (const auto& [time_s, rhythm, bpm] : changes) {
        go_on_until(time_s);
        patient.change_rhythm(rhythm, bpm);
    }
    go_on_until(duration_s);
    return ecg;
}

TEST(SecondPass, ATachycardiaStartsAtItsFirstVentricularBeat) {
    for (const double onset_s : {40.0, 40.2, 40.4, 40.6, 40.8}) {
        const Findings found =
            analyze_whole(changing(250, 60, {{onset_s, Rhythm::vt, 160}, {onset_s + 3.5, Rhythm::normal, 60}}));
        const auto event = std::ranges::find(found.events, EventKind::vt, &Event::kind);
        ASSERT_NE(event, found.events.end()) << onset_s;
        EXPECT_NEAR(event->start_s, std::ranges::find(found.beats, 'V', &Beat::label)->time_s, 0.15) << onset_s;
    }
}

TEST(SecondPass, AShapeKeepsItsNumberThoughItStaysAwayForHours) {
    const Ecg ecg = changing(
        100, 16200,
        {{100, Rhythm::vt, 0}, {105, Rhythm::normal, 60}, {16000, Rhythm::vt, 0}, {16005, Rhythm::normal, 60}});
    ASSERT_EQ(cut_into_segments(ecg.duration_s()).size(), 3U);
    MemoryRecord record("memory", ecg.channels, ecg.leads);
    const std::vector<Beat> beats = find_beats(record, std::array<size_t, 1>{0}, {.threads = 2});
    const auto at = [&](double time_s) { return *std::ranges::lower_bound(beats, time_s, {}, &Beat::time_s); };
    EXPECT_EQ(at(103).label, 'V');
    EXPECT_EQ(at(103).shape, at(16003).shape);
    EXPECT_NE(at(103).shape, at(50).shape);
    for (const double time_s : {7000, 7300, 14400, 16100}) EXPECT_EQ(at(time_s).shape, at(50).shape) << time_s;
}

TEST(SecondPass, AnAbruptNarrowRunIsSvtAndNeverVt) {
    for (const double bpm : {165, 220}) {
        const Ecg ecg = changing(250, 100, {{40, Rhythm::tachy, bpm}, {70, Rhythm::normal, 60}});
        for (const Lookahead lookahead : {Lookahead::live, Lookahead::offline}) {
            const std::vector<Event> events = analyze_whole(ecg, {lookahead}).events;
            ASSERT_THAT(names_of(events), testing::ElementsAre("extreme-tachy", "s-run", "svt", "tachy")) << bpm;
            EXPECT_NEAR(std::ranges::find(events, EventKind::svt, &Event::kind)->start_s, 41, 2) << bpm;
        }
    }
}

TEST(SecondPass, NoBeatInAtrialFibrillationIsS) {
    NEEDS_DATA();
    for (const char* name : {"mitdb/201.hea", "mitdb/219.hea", "mitdb/222.hea"}) {
        const auto record = open_record(data(name));
        const std::vector<size_t> leads = leads_to_analyze(*record, "");
        const std::vector<Beat> beats = find_beats(*record, leads, {.models = unseen(name)});
        int64_t in_af = 0;
        for (const Event& event : find_events(*record, leads, {.models = unseen(name)})) {
            for (const Beat& beat : beats) {
                if (event.kind != EventKind::af || !TimeSpan{event.start_s, *event.end_s}.contains(beat.time_s))
                    continue;
                ++in_af;
                EXPECT_NE(beat.label, 'S') << name << " at " << beat.time_s;
            }
        }
        EXPECT_GT(in_af, 100) << name;
    }
}

TEST(SecondPass, IntervalsRunAcrossWhatItTakesOut) {
    NEEDS_DATA();
    const auto record = open_record(data("noisy/119e06.hea"));
    const std::array<size_t, 1> lead{0};
    const std::vector<Beat> beats = find_beats(*record, lead);
    EXPECT_LT(beats.size(), find_beats(*record, lead, {.leads_marked = 0}).size());
    for (size_t i = 1; i < beats.size(); ++i)
        ASSERT_NEAR(beats[i].rr_s.value(), beats[i].time_s - beats[i - 1].time_s, 1e-9);
}

}  // namespace
}  // namespace tactus::test
