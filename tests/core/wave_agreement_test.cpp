#include "core/analysis/analyze_record.h"
#include "core/analysis/interpret_record.h"
#include "core/base/statistics.h"
#include "core/record/formats.h"
#include "tests/support/files.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

TEST(WaveAgreement, LikeBeatsHaveTheirTInOnePlaceAndAgreeOnU) {
    NEEDS_DATA();
    const auto record = open_record(data("mitdb/100.hea"));
    std::vector<double> t_after_s;
    int with_u = 0;
    for (const Beat& beat : find_beats(*record, std::array<size_t, 1>{0})) {
        // The beat before an early one has no room for a U wave, and the one after has another interval.
        if (beat.time_s > 15 || beat.label != 'N' || std::abs(beat.time_s - 5.8) < 1.2) continue;
        t_after_s.push_back(beat.waves.at(0)[Point::t].value().time_s - beat.time_s);
        with_u += beat.waves[0][Point::u].has_value();
    }
    ASSERT_GE(t_after_s.size(), 15);
    EXPECT_THAT(t_after_s, testing::Each(testing::DoubleNear(median(t_after_s), 0.05)));
    EXPECT_THAT(with_u, testing::AnyOf(0, std::ssize(t_after_s)));
}

TEST(WaveAgreement, FibrillationAndFlutterWavesAreNoU) {
    for (const Rhythm rhythm : {Rhythm::af, Rhythm::flutter}) {
        const std::vector<Beat> beats = analyze_whole(simulate({.rhythm = rhythm}, 60)).beats;
        ASSERT_GT(beats.size(), 50);
        EXPECT_EQ(std::ranges::count_if(beats, [](const Beat& beat) { return beat.waves.at(0)[Point::u].has_value(); }),
                  0);
    }
}

TEST(WaveAgreement, ABlockedPHasItsOwnMarkAndIsNoU) {
    for (const Rhythm rhythm : {Rhythm::block2, Rhythm::block3}) {
        const Ecg ecg = simulate({.rhythm = rhythm}, 90);
        MemoryRecord record("made-up", ecg.channels, ecg.leads);
        const std::vector<double> blocked_s = interpret_record(record, std::array<size_t, 1>{0})->blocked_p_s;
        EXPECT_GT(blocked_s.size(), 12);
        for (const Beat& beat : find_beats(record, std::array<size_t, 1>{0})) {
            if (const std::optional<Mark>& u = beat.waves.at(0)[Point::u]) {
                EXPECT_THAT(blocked_s, testing::Each(testing::Not(testing::DoubleNear(u->time_s, 0.06))));
            }
        }
    }
}

}  // namespace
}  // namespace tactus::test
