#include "core/analysis/analyze_record.h"
#include "core/record/formats.h"
#include "core/training/score/rhythm_trials.h"
#include "tests/support/files.h"
#include "tests/support/folds.h"

/// Floors just under the figures in docs/accuracy.md, on patients that the weights have not seen.
namespace tactus::test {
namespace {

TEST(RhythmAccuracy, AtrialFibrillation) {
    NEEDS_DATA();
    const RhythmScore mitdb = run_rhythm_trial(data("mitdb"), unseen);
    EXPECT_GE(mitdb.atrial.f1(), 94.7);
    EXPECT_LE(mitdb.ventricular.found - mitdb.ventricular.hits, 10);
    EXPECT_GE(run_rhythm_trial(data("handheld"), unseen).atrial.f1(), 90.5);
}

TEST(RhythmAccuracy, VentricularFibrillation) {
    NEEDS_DATA();
    for (const auto& [database, least_f1] : {std::pair("cudb", 92), {"vfdb", 94}}) {
        const RhythmScore score = run_rhythm_trial(data(database), unseen);
        EXPECT_GE(score.ventricular.f1(), least_f1) << database;
        EXPECT_EQ(score.caught, score.episodes) << database;
    }
}

TEST(RhythmAccuracy, IntensiveCareAlarms) {
    NEEDS_DATA();
    for (const ModelChoice& models_for :
         {ModelChoice(unseen), ModelChoice([](const auto&) { return &Models::built_in(); })}) {
        const AlarmScore score = run_alarm_trial(data("alarms"), models_for);
        EXPECT_EQ(score.true_alarms, 147);
        EXPECT_GE(score.kept, 142);
        EXPECT_GE(score.silenced, 210);
    }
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
