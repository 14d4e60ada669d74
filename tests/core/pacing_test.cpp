#include <gmock/gmock.h>

#include "core/analysis/analyze_record.h"
#include "core/record/formats.h"
#include "tests/support/files.h"
#include "tests/support/folds.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

using testing::ElementsAre;

struct Pacer {
    double rate_hz;
    double height_mv;
    double discharge_share;
    double discharge_s;
};

/// The heart stops at 20 s, and the spikes go on.
Ecg losing_capture(const Pacer& pacer) {
    Ecg ecg = simulate({.rate_hz = pacer.rate_hz,
                        .breathing = 0,
                        .sizes = {.p = 0},
                        .later_rhythm = Rhythm::asystole,
                        .change_at_s = 20},
                       40);
    std::vector<double> spikes_s;
    spikes_s.reserve(ecg.truth.size());
    for (const TrueBeat& beat : ecg.truth) spikes_s.push_back(*beat.qrs_on - 0.01);
    while (spikes_s.back() < 39) spikes_s.push_back(spikes_s.back() + 0.75);
    const double pulse_s = std::max(0.002, 1 / pacer.rate_hz);
    for (const double spike_s : spikes_s) {
        ecg.alter(0, {spike_s, spike_s + 0.3}, [&](double time_s, double mv) {
            const double since_s = time_s - spike_s - pulse_s;
            return mv + pacer.height_mv *
                            (since_s < 0 ? 1 : -pacer.discharge_share * std::exp(-since_s / pacer.discharge_s));
        });
    }
    return ecg;
}

TEST(Pacing, SpikesWithoutCaptureAreNoBeatsAndHideNoAsystole) {
    for (const Pacer& pacer : {Pacer{250, 3, 0, 1},
                               {360, -1, 0.2, 0.01},
                               {500, 5, 0.15, 0.03},
                               {1000, -20, 0.03, 0.02},
                               {2000, 0.8, 0, 1}}) {
        for (const Lookahead lookahead : {Lookahead::live, Lookahead::offline}) {
            SCOPED_TRACE(testing::Message() << pacer.rate_hz << (lookahead == Lookahead::live ? " live" : ""));
            const Ecg ecg = losing_capture(pacer);
            const Findings found = analyze_whole(ecg, {lookahead});
            EXPECT_EQ(beat_errors(ecg, found.beats), 0);
            EXPECT_EQ(found.beats.at(10).label, 'Q');
            ASSERT_THAT(names_of(found.events), ElementsAre("asystole", "no-capture", "paced"));
            for (const Event& event : found.events)
                EXPECT_NEAR(event.start_s, event.kind == EventKind::paced ? 1 : 20, 1.5);
        }
    }
}

TEST(Pacing, DoesNotDependOnHowTheSamplesAreCut) {
    const Ecg ecg = losing_capture({500, 5, 0.15, 0.03});
    const auto undated = [&](const std::vector<size_t>& cuts) {
        std::vector<Beat> beats = analyze(ecg, {Lookahead::live}, cuts).beats;
        for (Beat& beat : beats) beat.decided_s = 0;
        return beats;
    };
    EXPECT_TRUE(undated({1, 7, 64, 333}) == undated({}));
}

TEST(Pacing, StrayGlitchesAreNeitherBeatsNorAPacemaker) {
    Ecg ecg = simulate({}, 60);
    Random random(2);
    ecg.alter(0, always, [&](double, double mv) { return mv + (random.chance(0.0004) ? 4 : 0); });
    const Findings found = analyze_whole(ecg, {Lookahead::live});
    EXPECT_EQ(beat_errors(ecg, found.beats), 0);
    EXPECT_THAT(names_of(found.events), testing::IsEmpty());
}

TEST(Pacing, IsKnownByItsShapeWhereTheTapeHasSmearedTheSpikes) {
    NEEDS_DATA();
    for (const auto& [name, is_paced] : {std::pair("102", true),
                                         {"104", true},
                                         {"107", true},
                                         {"217", true},
                                         {"109", false},
                                         {"111", false},
                                         {"207", false},
                                         {"214", false}}) {
        const std::string header = data("mitdb/") + name + ".hea";
        const auto record = open_record(header);
        double paced_s = 0;
        for (const Event& event : find_events(*record, leads_to_analyze(*record, ""), {.models = unseen(header)})) {
            if (event.kind == EventKind::paced) paced_s += *event.end_s - event.start_s;
            EXPECT_NE(event.kind, EventKind::no_capture) << name;
        }
        EXPECT_TRUE(is_paced ? paced_s > 1200 : paced_s < 30) << name << ": " << paced_s;
    }
}

}  // namespace
}  // namespace tactus::test
