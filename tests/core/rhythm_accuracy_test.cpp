#include "core/analysis/analyze_record.h"
#include "core/record/formats.h"
#include "core/training/score/rhythm_trials.h"
#include "tests/support/files.h"

/// Floors just under the figures in docs/accuracy.md.
namespace tactus::test {
namespace {

const Models* shipped(const std::filesystem::path& /*header*/) {
    return &Models::built_in();
}

TEST(RhythmAccuracy, AtrialFibrillation) {
    NEEDS_DATA();
    const RhythmScore mitdb = run_rhythm_trial(data("mitdb"), shipped);
    EXPECT_GE(mitdb.atrial.f1(), 96);
    EXPECT_LE(mitdb.ventricular.found - mitdb.ventricular.hits, 10);
    EXPECT_GE(run_rhythm_trial(data("handheld"), shipped).atrial.f1(), 90);
}

TEST(RhythmAccuracy, VentricularFibrillation) {
    NEEDS_DATA();
    for (const char* database : {"cudb", "vfdb"}) {
        const RhythmScore score = run_rhythm_trial(data(database), shipped);
        EXPECT_GE(score.ventricular.f1(), 93) << database;
        EXPECT_GE(10 * score.caught, 9 * score.episodes) << database;
    }
}

TEST(RhythmAccuracy, IntensiveCareAlarms) {
    NEEDS_DATA();
    const AlarmScore score = run_alarm_trial(data("alarms"), shipped);
    EXPECT_EQ(score.true_alarms, 147);
    EXPECT_GE(score.kept, 137);
    EXPECT_GE(score.silenced, 200);
}

TEST(RhythmAccuracy, HealthyPeopleHaveNoEventButTheirRate) {
    NEEDS_DATA();
    for (const auto& header : annotated_records(data("nsrdb"), "atr")) {
        const auto record = open_record(header);
        for (const Event& event :
             find_events(*record, leads_to_analyze(record->info(), ""), {.lookahead = Lookahead::live}))
            EXPECT_THAT(event_name(event.kind), testing::AnyOf("brady", "tachy")) << header;
    }
}

}  // namespace
}  // namespace tactus::test
