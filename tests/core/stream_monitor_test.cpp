#include "core/monitor/stream_monitor.h"

#include <gtest/gtest.h>

#include "core/record/formats.h"
#include "tests/support/files.h"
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

/// The heart rate of each of a record's first 60 pieces, sent as the PIC-6116 sampler sends a capture.
std::vector<std::optional<double>> rates_of_captures(const std::string& path, ChannelKind kind) {
    constexpr double rate_hz = 376;
    constexpr int64_t length = 1024;
    const auto record = open_record(path);
    const int64_t count = std::min<int64_t>(60, static_cast<int64_t>(record->info().duration_s() * rate_hz) / length);
    StreamMonitor monitor({{.name = "PIC", .rate_hz = rate_hz, .stated_kind = kind}}, {});
    std::vector<std::optional<double>> rates;
    for (int64_t i = 0; i < count; ++i) {
        std::vector<double> counts(length);
        record->read_aligned(0, rate_hz, i * length, counts);
        const double scale = 450 / std::max(std::ranges::max(counts), -std::ranges::min(counts));
        for (double& value : counts) value = std::round(512 + scale * value);
        MonitorUpdate update;
        monitor.push({.first_sample = i * (length + 64), .length = length, .counts = {counts}, .ends_capture = true},
                     rate_hz, update);
        rates.push_back(monitor.readings().heart_rate_bpm);
    }
    return rates;
}

TEST(StreamMonitor, EachCaptureOfUnderThreeSecondsShowsItsHeartRate) {
    NEEDS_DATA();
    using enum ChannelKind;
    int captures = 0;
    int wrong = 0;
    for (const auto& [name, kind, bpm] : {std::tuple("mitdb/100.hea", ecg, 74.0),
                                          {"mitdb/117.hea", ecg, 51.0},
                                          {"mitdb/213.hea", ecg, 110.0},
                                          {"heart-sound/sound1.wav", sound, 70.7},
                                          {"heart-sound/sound3.wav", sound, 56.1},
                                          {"heart-sound/sound5.wav", sound, 55.0}}) {
        for (const std::optional<double> rate : rates_of_captures(data(name), kind)) {
            ASSERT_TRUE(rate) << name;
            ++captures;
            wrong += std::abs(*rate - bpm) > 0.13 * bpm;
        }
    }

    // Two or three beats of heart sound can be paired in more than one way.
    EXPECT_GT(captures, 200);
    EXPECT_LE(wrong, 1);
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
