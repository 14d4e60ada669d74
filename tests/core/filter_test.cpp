#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <numbers>

#include "core/base/statistics.h"
#include "core/filter/display_filter.h"
#include "core/filter/pointwise_median.h"
#include "core/filter/resampler.h"
#include "core/kernels/kernels.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

constexpr std::array rates_hz{100.0, 128.0, 250.0, 360.0, 751.0, 1000.0, 2000.0};

std::vector<double> sine(double frequency_hz, double rate_hz, double duration_s) {
    std::vector<double> wave(static_cast<size_t>(duration_s * rate_hz));
    for (size_t i = 0; i < wave.size(); ++i) {
        wave[i] = std::sin(2 * std::numbers::pi * frequency_hz * static_cast<double>(i) / rate_hz);
    }
    return wave;
}

std::vector<float> filtered(FilterChoice choice, double rate_hz, std::span<const double> in) {
    std::vector<float> out;
    DisplayFilter(choice, rate_hz).push(in, out);
    return out;
}

double measured_gain(FilterChoice choice, double frequency_hz, double rate_hz) {
    const auto out = filtered(choice, rate_hz, sine(frequency_hz, rate_hz, 10 + 8 / frequency_hz));
    const auto settled = std::span(out).last(static_cast<size_t>(std::ceil(4 * frequency_hz) / frequency_hz * rate_hz));
    return standard_deviation(settled) * std::numbers::sqrt2;
}

TEST(Fir, ReportBandPassHas51TapsAt128HzAndTheSameSpanElsewhere) {
    EXPECT_EQ(design_report_band_pass(128).size(), 51U);
    for (const double rate_hz : rates_hz) {
        const auto taps = design_report_band_pass(rate_hz);
        EXPECT_NEAR(static_cast<double>(taps.size() - 1) / rate_hz, 50.0 / 128, 1.01 / rate_hz) << rate_hz;
        EXPECT_NEAR(fir_gain(taps, 10, rate_hz), 1, 0.01) << rate_hz;
        EXPECT_NEAR(fir_gain(taps, 5, rate_hz), 0.5, 0.03) << rate_hz;
        EXPECT_NEAR(fir_gain(taps, 15, rate_hz), 0.5, 0.03) << rate_hz;
        EXPECT_LT(fir_gain(taps, 0, rate_hz), 1e-5) << rate_hz;
        EXPECT_LT(fir_gain(taps, 25, rate_hz), 0.01) << rate_hz;
    }
}

TEST(Iir, ButterworthIs3DecibelsDownAtItsCutoff) {
    EXPECT_TRUE(rc::check([] {
        const double rate_hz = *rc::gen::inRange(100, 2001);
        const int order = *rc::gen::inRange(1, 9);
        const double cutoff_hz = rate_hz * *rc::gen::inRange(1, 450) / 1000;
        const IirFilter low(design_iir_low_pass(cutoff_hz, order, rate_hz));
        const IirFilter high(design_iir_high_pass(cutoff_hz, order, rate_hz));
        RC_ASSERT(std::abs(low.gain(cutoff_hz, rate_hz) - std::sqrt(0.5)) < 1e-6);
        RC_ASSERT(std::abs(high.gain(cutoff_hz, rate_hz) - std::sqrt(0.5)) < 1e-6);
        RC_ASSERT(std::abs(low.gain(0, rate_hz) - 1) < 1e-6);
        RC_ASSERT(high.gain(0, rate_hz) < 1e-6);
    }));
}

TEST(DisplayFilter, BandsAre3DecibelsDownAtTheirEdges) {
    for (const Band band : {Band::monitor, Band::diagnostic, Band::st}) {
        const BandEdges edges = band_edges(band);
        EXPECT_NEAR(measured_gain({band}, edges.low_hz, 500), 0.707, 0.05);
        EXPECT_NEAR(measured_gain({band}, 10, 500), 1, 0.02);
        EXPECT_NEAR(measured_gain({band}, edges.high_hz, 500), 0.707, 0.08);
    }
}

TEST(DisplayFilter, NotchRemovesMainsAtEveryRate) {
    for (const double rate_hz : rates_hz) {
        for (const double mains_hz : {50, 60}) {
            EXPECT_LT(measured_gain({Band::diagnostic, mains_hz}, mains_hz, rate_hz), 0.01) << rate_hz;
            EXPECT_NEAR(measured_gain({Band::diagnostic, mains_hz}, 10, rate_hz), 1, 0.02) << rate_hz;
        }
    }
}

TEST(DisplayFilter, LeavesAPeakWhereItWas) {
    for (const double rate_hz : rates_hz) {
        PatientSettings patient = clean();
        patient.rate_hz = rate_hz;
        const Ecg ecg = simulate(patient, 8);
        const double r = ecg.truth[5].r_s * rate_hz;
        for (const Band band : {Band::monitor, Band::diagnostic, Band::st, Band::qrs}) {
            const auto out = filtered({band, 50, true}, rate_hz, ecg.leads[0]);
            const auto peak = std::max_element(out.begin() + std::lround(r - 0.1 * rate_hz),
                                               out.begin() + std::lround(r + 0.1 * rate_hz));
            EXPECT_NEAR(static_cast<double>(peak - out.begin()), r, std::max(1.0, 0.002 * rate_hz)) << rate_hz;
        }
    }
}

TEST(DisplayFilter, RemovesBaselineWander) {
    Ecg ecg = simulate(clean(), 20);
    const auto level = filtered({Band::diagnostic, 0, true}, 500, ecg.leads[0]);
    ecg.alter(0, always, [](double time_s, double value) { return value + 0.5 * std::sin(0.6 * time_s); });
    const auto restored = filtered({Band::diagnostic, 0, true}, 500, ecg.leads[0]);
    for (size_t i = 1000; i < level.size(); ++i) ASSERT_NEAR(restored[i], level[i], 0.1) << i;
}

TEST(DisplayFilter, KeepsAGapAGapAndRecovers) {
    std::vector<double> in = sine(10, 250, 8);
    std::fill_n(in.begin() + 500, 250, missing_sample);
    const auto out = filtered({}, 250, in);
    for (size_t i = 0; i < out.size(); ++i) ASSERT_EQ(std::isnan(out[i]), i >= 500 && i < 750) << i;
    EXPECT_NEAR(kernels::peak_to_peak(std::span(out).last(250)), 2, 0.05);
}

TEST(DisplayFilter, GivesTheSameHoweverTheInputIsCut) {
    const std::vector<double> in = simulate({}, 3).leads[0];
    const FilterChoice choice{Band::monitor, 50, true};
    const auto whole = filtered(choice, 500, in);
    EXPECT_TRUE(rc::check([&] {
        DisplayFilter filter(choice, 500);
        std::vector<float> out;
        for (std::span rest(in); !rest.empty();) {
            const size_t count = std::min(*rc::gen::inRange<size_t>(1, 300), rest.size());
            filter.push(rest.first(count), out);
            rest = rest.subspan(count);
        }
        RC_ASSERT(out == whole);
    }));
}

TEST(Iir, ARunGivesWhatTheStepsGive) {
    for (const int order : {1, 2, 4, 5}) {
        IirFilter stepped(design_iir_low_pass(20, order, 250));
        IirFilter whole = stepped;
        std::vector<double> values = sine(12, 250, 1);
        whole.run(std::span(values).first(100));
        whole.run(std::span(values).subspan(100));
        for (size_t i = 0; const double value : sine(12, 250, 1)) ASSERT_NEAR(values[i++], stepped.step(value), 1e-12);
    }
}

TEST(PointwiseMedian, LeavesOutWhatIsMissing) {
    const std::vector<float> medians = pointwise_median({9, 1, NAN, NAN, /**/ -2, NAN, NAN, 7, /**/ 4, 2, NAN, NAN}, 4);
    EXPECT_EQ(medians.at(0), 4);
    EXPECT_EQ(medians.at(1), 1.5);
    EXPECT_TRUE(std::isnan(medians.at(2)));
    EXPECT_EQ(medians.at(3), 7);
}

TEST(Resampler, KeepsASineInPlace) {
    for (const double rate_hz : rates_hz) {
        const std::vector<double> wave = sine(12, rate_hz, 2);
        const Resampler resampler(rate_hz, 250);
        History in(resampler.span());
        std::ranges::copy(wave, in.extend(std::ssize(wave)).begin());
        History out;
        resampler.extend(in, out);
        const std::vector<double> expected = sine(12, 250, 2);
        for (int64_t i = 100; i < 400; ++i) ASSERT_NEAR(out[i], expected[i], 0.01) << rate_hz;
    }
}

}  // namespace
}  // namespace tactus::test
