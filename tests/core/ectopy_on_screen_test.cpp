#include "core/monitor/rhythm_title.h"
#include "core/monitor/stream_monitor.h"
#include "core/record/formats.h"
#include "tests/support/files.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

/// What the monitor shows of an ECG: all marks, and the readings of each second.
struct Shown {
    explicit Shown(const Ecg& ecg) : rate_hz(ecg.rate_hz()) {
        StreamMonitor monitor(ecg.channels, {});
        const auto length = static_cast<int64_t>(rate_hz);
        for (int64_t first = 0; first + length <= std::ssize(ecg.leads[0]); first += length) {
            Block block{first, length};
            for (size_t i = 0; i < ecg.leads.size(); ++i) {
                std::vector<double>& counts =
                    block.counts.emplace_back(ecg.leads[i].begin() + first, ecg.leads[i].begin() + first + length);
                for (double& count : counts) count = ecg.channels[i].to_count(count);
            }
            monitor.push(block, rate_hz, update);
            seconds.push_back(monitor.readings());
        }
    }

    /// On the first lead.
    std::vector<double> times_of(std::string_view name, TimeSpan span = always) const {
        std::vector<double> times_s;
        for (const PeakMark& mark : update.marks) {
            const double time_s = static_cast<double>(mark.sample) / rate_hz;
            if (mark.channel == 0 && mark.name == name && span.contains(time_s)) times_s.push_back(time_s);
        }
        std::ranges::sort(times_s);
        return times_s;
    }

    double rate_hz;
    MonitorUpdate update;
    std::vector<Readings> seconds;
};

Ecg start_of(const std::string& path, double duration_s) {
    const auto record = open_record(path);
    Ecg ecg{record->info().channels};
    for (size_t i = 0; i < ecg.channels.size(); ++i)
        record->read(i, 0, ecg.leads.emplace_back(static_cast<size_t>(duration_s * ecg.rate_hz())));
    return ecg;
}

TEST(EctopyOnScreen, BigeminyIsNamedAndCountedAndLeftOutOfTheAverage) {
    NEEDS_DATA();
    const Shown shown(start_of(data("mitdb/119.hea"), 300));
    const std::vector<Annotation> truth = stored_annotations(*open_record(data("mitdb/119.hea")));
    int named = 0;
    for (size_t second = 70; second < shown.seconds.size(); ++second) {
        const Readings& readings = shown.seconds[second];
        const TimeSpan minute{static_cast<double>(second) - 60.5, static_cast<double>(second) - 0.5};
        const auto count =
            std::ranges::count_if(truth, [&](const auto& a) { return a.symbol == 'V' && minute.contains(a.time_s); });
        EXPECT_NEAR(readings.pvcs_per_min.value(), static_cast<double>(count), 2) << second;
        EXPECT_LT(readings.intervals.qrs_ms.value(), 115) << second;
        ASSERT_TRUE(readings.average) << second;
        EXPECT_GT(readings.average->marks_s[static_cast<size_t>(Point::p)].value_or(-1), -0.3) << second;

        // Nor is the V beat that follows them in it: after 200 ms, nothing is half as tall as R.
        const std::vector<float>& values = readings.average->values;
        const auto after = static_cast<ptrdiff_t>((0.2 - readings.average->start_s) / AverageBeat::step_s);
        EXPECT_LT(*std::max_element(values.begin() + after, values.end()), std::ranges::max(values) / 2) << second;
        named += rhythm_title(readings) == "Sinus rhythm, bigeminy";
    }
    EXPECT_GT(named, 10);
}

TEST(EctopyOnScreen, VentricularTachycardiaHasNoIntervalsAndNoAverage) {
    const Shown shown(simulate({.later_rhythm = Rhythm::vt, .change_at_s = 20}, 50));
    EXPECT_TRUE(shown.seconds[18].intervals.qt_ms);
    for (const Readings& readings : std::span(shown.seconds).subspan(25)) {
        EXPECT_EQ(rhythm_title(readings), "Ventricular tachycardia");
        EXPECT_FALSE(readings.intervals.qt_ms || readings.intervals.qtc_ms || readings.intervals.st_level);
        EXPECT_FALSE(readings.average);
    }
    for (const char* name : {"p", "t", "u"}) EXPECT_THAT(shown.times_of(name, {25, 50}), testing::IsEmpty()) << name;
}

TEST(EctopyOnScreen, FlutterAndFibrillationWavesAreNeitherPNorU) {
    for (const Rhythm rhythm : {Rhythm::flutter, Rhythm::af}) {
        const Shown shown(simulate({.rhythm = rhythm}, 70));
        EXPECT_EQ(rhythm_title(shown.seconds.back()), rhythm_info(rhythm).title);
        for (const char* name : {"p", "u"}) EXPECT_THAT(shown.times_of(name, {30, 70}), testing::IsEmpty()) << name;
        EXPECT_GT(shown.times_of("r", {30, 70}).size(), 45U);
        const Readings& last = shown.seconds.back();
        EXPECT_FALSE(last.intervals.pr_ms);
        EXPECT_FALSE(last.average->marks_s[static_cast<size_t>(Point::u)]);
    }
}

TEST(EctopyOnScreen, EveryPWaveOfASecondDegreeBlockIsMarkedOnce) {
    const Shown shown(simulate(clean(Rhythm::block2), 60));
    const std::vector<double> times_s = shown.times_of("p", {15, 55});
    ASSERT_GE(times_s.size(), 52U);
    for (size_t i = 1; i < times_s.size(); ++i) EXPECT_NEAR(times_s[i] - times_s[i - 1], 0.75, 0.04) << times_s[i];
}

TEST(EctopyOnScreen, AThirdDegreeBlockHasPWavesOfTheirOwnAndNoPrInterval) {
    const Shown shown(simulate({.rhythm = Rhythm::block3, .breathing = 0}, 80));
    const std::vector<double> times_s = shown.times_of("p", {30, 70});
    EXPECT_EQ(rhythm_title(shown.seconds.back()), "Third-degree block");
    ASSERT_GE(times_s.size(), 25U);
    for (const double time_s : times_s) EXPECT_NEAR(std::remainder(time_s - times_s[0], 0.75), 0, 0.04) << time_s;
    EXPECT_FALSE(shown.seconds.back().intervals.pr_ms);
}

TEST(EctopyOnScreen, EachSpikeOfAPacemakerHasATickAndNothingElseHas) {
    Ecg ecg = simulate({.sizes = {.p = 0}}, 30);
    EXPECT_THAT(Shown(ecg).times_of(spike_mark), testing::IsEmpty());
    std::vector<double> spikes_s;
    for (const TrueBeat& beat : ecg.truth) {
        if (beat.r_s < 2 || beat.r_s > 28) continue;
        spikes_s.push_back(*beat.qrs_on - 0.01);
        ecg.alter(0, {spikes_s.back(), spikes_s.back() + 0.002}, [](double, double mv) { return mv + 3; });
    }
    EXPECT_THAT(Shown(ecg).times_of(spike_mark), testing::Pointwise(testing::DoubleNear(0.006), spikes_s));
    EXPECT_THAT(Shown(ecg).times_of(unseen_spike_mark, {2.5, 28}), testing::IsEmpty());
}

TEST(EctopyOnScreen, APacedBeatWhoseSpikeIsLostHasAGuessedTick) {
    NEEDS_DATA();
    const Shown paced(start_of(data("mitdb/107.hea"), 60));
    EXPECT_EQ(rhythm_title(paced.seconds.back()), "Paced rhythm");
    EXPECT_NEAR(static_cast<double>(paced.times_of(unseen_spike_mark).size()), 69, 4);
    EXPECT_THAT(Shown(start_of(data("mitdb/109.hea"), 60)).times_of(unseen_spike_mark), testing::IsEmpty());
}

}  // namespace
}  // namespace tactus::test
