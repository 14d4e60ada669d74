#include "core/monitor/stream_monitor.h"

#include <gtest/gtest.h>

#include "tests/support/signals.h"

namespace tactus::test {
namespace {

struct Bedside {
    Ecg ecg;
    StreamMonitor monitor{{{"II", "mV", ecg.rate_hz()}}, {}};
    MonitorUpdate update;

    void play(int64_t first, int64_t end, int64_t late_by = 0, double rate_hz = 500) {
        for (int64_t i = first; i < end; i += 10) {
            monitor.push({i + late_by, 10, {{ecg.leads[0].data() + i, ecg.leads[0].data() + i + 10}}}, rate_hz, update);
        }
    }
};

TEST(StreamMonitor, MarksSitOnThePeaksOfTheTraceEvenAfterADaysGap) {
    constexpr int64_t day = 86400LL * 500;
    Bedside bedside{simulate(clean(), 20)};
    bedside.play(0, 5000);
    bedside.play(5000, 10000, day);
    std::map<int64_t, float> trace;
    for (const TraceRun& run : bedside.update.runs) {
        for (int64_t i = 0; i < std::ssize(run.values); ++i) trace[run.first_sample + i] = run.values[i];
    }
    int after_gap = 0;
    for (const PeakMark& mark : bedside.update.marks) {
        if (mark.name != "r") continue;
        EXPECT_GT(trace.at(mark.sample), std::max(trace.at(mark.sample - 2), trace.at(mark.sample + 2)));
        after_gap += mark.sample > day;
    }
    EXPECT_GE(after_gap, 11);
    EXPECT_LE(trace.size(), 10000U);
    EXPECT_NEAR(bedside.monitor.readings().heart_rate_bpm.value(), 80, 0.1);
}

TEST(StreamMonitor, ReadingsFollowABetterMeasureOfTheRate) {
    Bedside bedside{simulate(clean(), 10)};
    bedside.play(0, 5000, 0, 510);
    EXPECT_NEAR(bedside.monitor.readings().heart_rate_bpm.value(), 81.6, 0.1);
}

TEST(StreamMonitor, HasNoReadingsWithoutASignal) {
    Bedside bedside{simulate({.later_rhythm = Rhythm::asystole, .change_at_s = 10}, 16)};
    EXPECT_FALSE(bedside.monitor.readings().heart_rate_bpm);
    bedside.play(0, 5000);
    EXPECT_TRUE(bedside.monitor.readings().intervals.qt_ms);
    bedside.play(5000, 8000);
    EXPECT_FALSE(bedside.monitor.readings().heart_rate_bpm);
    EXPECT_FALSE(bedside.monitor.readings().intervals.qt_ms);
}

TEST(StreamMonitor, ANewFilterRedrawsWhatIsOnTheScreen) {
    Bedside bedside{simulate(clean(), 10)};
    bedside.play(0, 5000);
    MonitorUpdate update;
    bedside.monitor.set_filter({Band::diagnostic}, update);
    std::vector<float> expected;
    DisplayFilter({Band::diagnostic}, 500).push(bedside.ecg.leads[0], expected);
    EXPECT_EQ(update.runs.at(0).first_sample, 0);
    EXPECT_EQ(update.runs.at(0).values, expected);
}

}  // namespace
}  // namespace tactus::test
