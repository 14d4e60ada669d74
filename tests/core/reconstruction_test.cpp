#include <numbers>

#include "core/analysis/analyze_record.h"
#include "core/base/random.h"
#include "core/base/statistics.h"
#include "core/experiment/experiment.h"
#include "core/reconstruction/errors.h"
#include "core/reconstruction/link_plan.h"
#include "core/reconstruction/reconstructor.h"
#include "core/record/formats.h"
#include "core/record/reconstructed_record.h"
#include "tests/support/files.h"

namespace tactus::test {
namespace {

using std::numbers::pi;
using testing::HasSubstr;

constexpr std::array all_orders{Order::hold, Order::linear, Order::quadratic, Order::cubic, Order::sinc};

std::vector<double> sampled(const std::function<double(double)>& wave, double rate_hz, double duration_s) {
    std::vector<double> values(std::llround(rate_hz * duration_s));
    for (size_t i = 0; i < values.size(); ++i) values[i] = wave(static_cast<double>(i) / rate_hz);
    return values;
}

MemoryRecord record_of(const std::vector<double>& values, double rate_hz) {
    return {"r", {{.name = "II", .unit = "mV", .rate_hz = rate_hz}}, {values}};
}

std::vector<double> rebuilt(const std::vector<double>& values, Order order, double from_hz, double to_hz) {
    MemoryRecord record = record_of(values, from_hz);
    return ReconstructedRecord(record, order, to_hz).read_all(0);
}

/// In the middle half, away from the ends.
double worst_difference(const std::vector<double>& values, double rate_hz, const std::function<double(double)>& wave) {
    double worst = 0;
    for (size_t i = values.size() / 4; i < 3 * values.size() / 4; ++i) {
        const double off = std::abs(values[i] - wave(static_cast<double>(i) / rate_hz));
        worst = off <= worst ? worst : off;
    }
    return worst;
}

std::function<double(double)> sine(double hz) {
    return [hz](double time_s) { return std::sin(2 * pi * hz * time_s + 0.3); };
}

TEST(ReconstructionErrors, TheFormulasAreWhatTheReconstructorDoes) {
    for (const Order order : polynomial_orders) {
        for (const double p : {3.0, 4.5, 7.0, 25.0}) {
            const auto midway = [&](double phase) {
                return rebuilt(sampled([&](double t) { return std::sin(2 * pi * (t - 10) / p + phase); }, 1, 20), order,
                               1, 2)[21];
            };
            EXPECT_NEAR(100 * std::abs(midway(0) - std::sin(pi / p)), baseline_error_percent(order, p), 1e-9);
            EXPECT_NEAR(100 * (1 - midway(pi / 2 - pi / p)), peak_error_percent(order, p), 1e-9);
        }
    }
}

TEST(ReconstructionErrors, TheInverseGivesTheLowestRate) {
    EXPECT_NEAR(fewest_samples_per_cycle(Order::cubic, 5.123), 5, 0.001);
    EXPECT_NEAR(fewest_samples_per_cycle(Order::hold, 30.902), 10, 0.001);
    EXPECT_NEAR(fewest_samples_per_cycle(Order::quadratic, 1.294), 10, 0.002);
    for (const Order order : polynomial_orders) {
        for (const double wanted : {0.01, 0.5, 3.0, 20.0, 60.0}) {
            const double fewest = fewest_samples_per_cycle(order, wanted);
            const auto worst = [&](double p) {
                return std::max(baseline_error_percent(order, p), peak_error_percent(order, p));
            };
            EXPECT_GT(worst(0.999 * fewest), wanted);
            for (int step = 0; step < 200; ++step) ASSERT_LE(worst(fewest * std::pow(1.02, step)), wanted + 1e-9);
        }
    }
}

TEST(Reconstructor, IsExactForItsOwnDegreeOnUnevenSamplesToTheVeryEnds) {
    Random random(1);
    for (const Order order : polynomial_orders) {
        const auto wave = [&](double t) { return 3 + std::pow(t - 0.4, static_cast<int>(order)); };
        const double to_hz = random.uniform(100, 700);
        Reconstructor reconstructor(order, 100, to_hz);
        std::vector<double> out;
        for (int i = 0; i <= 1000; ++i) {
            const double time_s = (i + (i % 1000 == 0 ? 0 : random.uniform(-0.4, 0.4))) / 100;
            reconstructor.add(time_s, wave(time_s), out);
            ASSERT_GT(static_cast<double>(out.size() + 1) / to_hz, time_s - 0.05) << "it waits for a few samples only";
        }
        reconstructor.finish(static_cast<int64_t>(10 * to_hz), out);
        for (size_t i = 0; i < out.size(); ++i) ASSERT_NEAR(out[i], wave(static_cast<double>(i) / to_hz), 1e-8);
    }
}

TEST(Reconstructor, TheSincIsCloseToIdeal) {
    for (const double hz : {1.0, 17.0, 38.0}) {
        EXPECT_LT(worst_difference(rebuilt(sampled(sine(hz), 100, 4), Order::sinc, 100, 737), 737, sine(hz)), 2e-4)
            << hz;
    }
}

TEST(Reconstructor, GoingDownRemovesWhatWouldAliasAndShiftsNothing) {
    for (const Order order : all_orders) {
        for (const double hz : {50.5, 60.0, 99.0, 170.0}) {
            EXPECT_LT(
                worst_difference(rebuilt(sampled(sine(hz), 360, 4), order, 360, 100), 100, [](double) { return 0; }),
                2e-4)
                << hz;
        }
        EXPECT_LT(worst_difference(rebuilt(sampled(sine(38), 500, 4), order, 500, 100), 100, sine(38)), 1e-3);
    }
}

TEST(Reconstructor, NeverReachesAcrossAGap) {
    Random random(2);
    for (int trial = 0; trial < 100; ++trial) {
        // Each run is constant, so anything from across a gap would show.
        std::vector<double> values;
        for (int run = 0; run < 12; ++run) {
            values.insert(values.end(), random.below(3) + (run > 0), missing_sample);
            values.insert(values.end(), 1 + random.below(run % 2 == 0 ? 4 : 60), 100.0 * run);
        }
        const double to_hz = random.log_uniform(20, 900);
        const std::vector<double> out = rebuilt(values, all_orders[trial % 5], 100, to_hz);
        ASSERT_EQ(out.size(), std::ceil(static_cast<double>(values.size()) / 100 * to_hz - 1e-3));
        for (size_t i = 0; i < out.size(); ++i) {
            const double place = static_cast<double>(i) / to_hz * 100;
            const double before = values[static_cast<size_t>(place)];
            const double after = values[std::min(static_cast<size_t>(std::ceil(place)), values.size() - 1)];
            ASSERT_TRUE(std::isnan(before + after) ? std::isnan(out[i]) : out[i] == before) << trial << " at " << place;
        }
    }
}

TEST(Reconstructor, GivesTheSameHoweverARecordIsRead) {
    Random random(3);
    std::vector<double> values = sampled([&](double) { return random.normal(); }, 250, 8);
    std::fill_n(values.begin() + 900, 7, missing_sample);
    MemoryRecord record = record_of(values, 250);
    for (const Order order : all_orders) {
        for (const double to_hz : {61.0, 613.0}) {
            ReconstructedRecord other(record, order, to_hz);
            const std::vector<double> whole = other.read_all(0);
            for (size_t first = 0; first < whole.size();) {
                std::vector<double> piece(std::min(1 + random.below(90), whole.size() - first));
                other.read(0, static_cast<int64_t>(first), piece);
                for (const double value : piece) {
                    ASSERT_THAT(value, testing::NanSensitiveDoubleNear(whole[first], 1e-9)) << first;
                    ++first;
                }
            }
        }
    }
    EXPECT_THAT(refusal([&] { ReconstructedRecord(record, Order::cubic, 0.01); }), HasSubstr("a factor of 10000"));
}

TEST(LinkPlan, ListsWhatFitsTheBestFirst) {
    const std::vector<LinkChoice> bare = plan_link({}, cost_with_overhead(0));
    EXPECT_EQ(std::pair(bare[0].rate_hz, bare[0].bits), std::pair(200, 8));
    const std::vector<LinkChoice> loaded = plan_link({}, cost_with_overhead(100));
    EXPECT_TRUE(std::ranges::is_sorted(loaded, {}, &LinkChoice::worst_error));
    for (const LinkChoice& choice : loaded) EXPECT_LE(2 * 3 * choice.rate_hz * choice.bits, 4800);
    EXPECT_TRUE(plan_link({.channels = 16, .link_bits_per_s = 1200}, cost_with_overhead(0)).empty());
}

TEST(Experiment, ShowsThePapersFinding) {
    using namespace experiment;
    const Analog wave = paper_wave(60);
    const Outcome o8 = run(techniques[0], wave);
    const Outcome t6 = run(techniques[1], wave);
    const Outcome c8 = run(techniques[2], wave);
    EXPECT_EQ(2 * techniques[2].bits_per_s(), techniques[0].bits_per_s());
    const auto error = [](const Outcome& outcome, size_t peak) {
        return outcome.errors[peak].mean_of(outcome.errors[peak].error_sum).value();
    };
    constexpr std::array printed_peaks{136, 116, 189, 110, 155};
    double c8_total = 0;
    double t6_total = 0;
    for (size_t peak = 0; peak < peaks.size(); ++peak) {
        EXPECT_GE(c8.errors[peak].peaks, 78);
        EXPECT_NEAR(c8.errors[peak].mean_of(c8.errors[peak].analog_sum).value(), printed_peaks[peak], 0.1);
        EXPECT_NEAR(error(c8, peak), error(o8, peak), 1) << peak;

        // P and Q happen to lie on a 6-bit level, and so lose nothing to truncation.
        const bool is_on_a_level = printed_peaks[peak] % 4 == 0;
        EXPECT_LT(error(is_on_a_level ? t6 : c8, peak), is_on_a_level ? 0.01 : error(t6, peak)) << peak;
        c8_total += error(c8, peak);
        t6_total += error(t6, peak);
    }
    EXPECT_LT(c8_total, t6_total / 2);
    for (const double counts : run(techniques[4], wave).counts) ASSERT_EQ(std::fmod(counts, 4), 0);
}

TEST(Experiment, RunsOnEachRhythmAndInventsNoPeak) {
    for (const RhythmInfo& info : rhythms) {
        const auto errors = experiment::run(experiment::techniques[2], experiment::from_rhythm(info.rhythm, 10)).errors;
        if (info.rhythm == Rhythm::vf) continue;
        EXPECT_EQ(errors[2].peaks + errors[3].peaks == 0, info.rhythm == Rhythm::asystole) << info.name;
        EXPECT_TRUE(info.rhythm != Rhythm::af || errors[0].peaks <= 1);
    }
}

TEST(PeakRefinement, BeatsTheNearestSampleOnLudbThinnedTo125Hz) {
    NEEDS_DATA();
    const auto r_peaks = [](const std::vector<double>& values, double rate_hz) {
        MemoryRecord record = record_of(values, rate_hz);
        std::vector<Mark> marks;
        for (const Beat& beat : find_beats(record, std::array<size_t, 1>{0})) {
            if (const auto& r = beat.waves.at(0)[Point::r]; r && r->time_s > 0.1 && r->time_s < 9.9)
                marks.push_back(*r);
        }
        return marks;
    };
    std::vector<double> times_ms;
    std::vector<double> amplitudes;
    std::vector<double> nearest_amplitudes;
    for (const auto& file : std::filesystem::directory_iterator(data("ludb"))) {
        if (file.path().extension() != ".hea") continue;
        const auto record = open_record(file.path());
        const std::vector<double> full = record->read_all(leads_to_analyze(record->info(), "ii")[0]);
        const std::vector<double> thin = sampled([&](double t) { return full[std::llround(500 * t)]; }, 125, 10);
        const std::vector<Mark> found = r_peaks(thin, 125);
        for (const Mark& truth : r_peaks(full, 500)) {
            const auto match =
                std::ranges::find_if(found, [&](const Mark& r) { return std::abs(r.time_s - truth.time_s) < 0.05; });
            if (match == found.end()) continue;
            const auto top = [&](const std::vector<double>& values, double rate_hz, int reach) {
                return std::ranges::max(
                    std::span(values).subspan(std::llround(truth.time_s * rate_hz) - reach, 2 * reach + 1), {},
                    [&](double value) { return value * truth.amplitude; });
            };
            times_ms.push_back(1000 * std::abs(match->time_s - truth.time_s));
            amplitudes.push_back(std::abs(match->amplitude - truth.amplitude));
            nearest_amplitudes.push_back(std::abs(top(thin, 125, 1) - top(full, 500, 4)));
        }
    }
    EXPECT_GT(times_ms.size(), 1050U);
    EXPECT_LT(median(times_ms), 0.6);
    EXPECT_LT(median(amplitudes), 0.7 * median(nearest_amplitudes));
}

}  // namespace
}  // namespace tactus::test
