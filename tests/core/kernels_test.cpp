#include "core/kernels/kernels.h"

#include <gmock/gmock.h>
#include <hwy/targets.h>

#include <random>

#include "core/base/statistics.h"
#include "core/filter/resampler.h"
#include "core/model/features.h"
#include "core/model/integer_network.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

/// Each test runs on every instruction set that this processor has.
class Kernels : public testing::TestWithParam<int64_t> {
protected:
    void SetUp() override { hwy::DisableTargets(GetParam() - 1); }
    void TearDown() override { hwy::DisableTargets(0); }

    std::vector<float> noise(size_t count) {
        std::vector<float> values(count);
        for (float& value : values) value = std::uniform_real_distribution<float>(-1, 1)(random_);
        return values;
    }

    static double product(const float* a, const float* b, size_t count) {
        return std::inner_product(a, a + count, b, 0.0);
    }

private:
    std::mt19937 random_{1};
};

std::vector<int64_t> instruction_sets() {
    std::vector<int64_t> sets;
    for (const int64_t set : {HWY_AVX3, HWY_AVX2, HWY_SSE4, HWY_NEON}) {
        if (hwy::SupportedTargets() & set) sets.push_back(set);
    }
    sets.push_back(HWY_EMU128);
    return sets;
}

TEST(WideVectors, ChangeNoResult) {
    for (const double rate_hz : {128, 250, 360, 500}) {
        const Ecg ecg = simulate({.rhythm = Rhythm::af, .rate_hz = rate_hz, .noise_mv = 0.05}, 60, {1, 6});
        const AnalyzerOptions options{.leads_marked = 2, .names_rhythm = true};
        const Findings widest = analyze(ecg, options);
        hwy::DisableTargets(HWY_AVX3);
        const Findings narrower = analyze(ecg, options);
        hwy::DisableTargets(0);
        EXPECT_TRUE(widest.beats == narrower.beats && widest.events == narrower.events) << rate_hz;
    }
}

INSTANTIATE_TEST_SUITE_P(Each, Kernels, testing::ValuesIn(instruction_sets()));

TEST_P(Kernels, FiltersGiveThePlainSumsWhateverTheCount) {
    std::vector<float> even = noise(31);
    std::vector<float> odd = noise(31);
    for (size_t k = 0; k <= 15; ++k) {
        even[30 - k] = even[k];
        odd[30 - k] = k == 15 ? 0 : -odd[k];
    }
    const std::vector<float> in = noise(130);
    std::vector<float> whole(100);
    kernels::correlate(in.data(), even, whole);
    for (size_t count = 1; count <= whole.size(); ++count) {
        const std::vector<float> tight(in.data(), in.data() + count + 30);
        std::vector<float> plain(count), evens(count), odds(count);
        kernels::correlate(tight.data(), even, plain);
        kernels::correlate_even_and_odd(tight.data(), even, odd.data(), evens, odds.data());
        for (size_t i = 0; i < count; ++i) {
            ASSERT_EQ(plain[i], whole[i]);
            ASSERT_NEAR(plain[i], product(&in[i], even.data(), 31), 1e-5);
            ASSERT_NEAR(evens[i], plain[i], 1e-5);
            ASSERT_NEAR(odds[i], product(&in[i], odd.data(), 31), 1e-5);
        }
    }
}

TEST_P(Kernels, ResamplingTakesEachOutputsOwnWindowAndPhaseEvenAfterWeeks) {
    constexpr int64_t phases = kernels::Polyphase::phases;
    for (const size_t width : {8, 16, 40}) {
        const std::vector<float> taps = noise(phases * width);
        const std::vector<float> in = noise(1000);
        const kernels::Polyphase filter{taps.data(), width, 1.44};
        for (const int64_t first : {0L, 3'000'000'007L}) {
            std::vector<float> out(601);
            kernels::resample(filter, in.data(), first, out);
            for (int64_t i = 0; i < std::ssize(out); ++i) {
                const int64_t at = filter.position(first + i);
                const float* window = &in[at / phases - filter.position(first) / phases];
                ASSERT_NEAR(out[i], product(window, &taps[at % phases * width], width), 1e-5);
            }
        }
    }
}

TEST_P(Kernels, AlignFindsEveryShift) {
    const std::vector<float> signal = noise(72);
    for (size_t shift = 0; shift < 16; ++shift) {
        const kernels::Alignment best = kernels::align(signal.data(), std::span(signal).subspan(shift).first<56>());
        EXPECT_EQ(best.shift, shift);
        EXPECT_NEAR(best.product, product(&signal[shift], &signal[shift], 56), 1e-4);
        EXPECT_NEAR(best.squares, best.product, 1e-4);
    }
}

TEST_P(Kernels, UnpackedCountsAreExactAndTheLowestIsMissing) {
    std::vector<int> counts;
    for (const float value : noise(200)) counts.push_back(static_cast<int>(2047 * value));
    for (const int bits : {12, 16}) {
        counts[12] = counts[13] = -(1 << (bits - 1));
        std::vector<unsigned char> bytes;
        for (size_t i = 0; i < counts.size(); i += 2) {
            const int a = counts[i];
            const int b = counts[i + 1];
            const auto pair =
                bits == 16 ? std::vector{a, a >> 8, b, b >> 8} : std::vector{a, (a >> 8 & 0x0F) | (b >> 4 & 0xF0), b};
            bytes.insert(bytes.end(), pair.begin(), pair.end());
        }
        for (int64_t variant = 0; variant < 6; ++variant) {
            const int64_t first = variant % 2;
            const int64_t step = 1 + variant / 2;
            std::vector<double> out(60);
            const size_t done = kernels::unpack({bytes, bits, first, step, 5, 200}, out);
            EXPECT_TRUE(done > 50 || step > 2 || GetParam() == HWY_EMU128);
            for (size_t i = 0; i < done; ++i) {
                const int count = counts[first + i * step];
                ASSERT_THAT(out[i], testing::NanSensitiveDoubleEq(count == counts[12] ? NAN : (count - 5) / 200.0));
            }
        }
    }
}

TEST_P(Kernels, RangesCountsAndQuantilesAreExactWithTiesAndOutliersToo) {
    for (size_t count = 1; count < 300; count += 1 + count / 20) {
        for (int kind = 0; kind < 4; ++kind) {
            std::vector<float> values = noise(count);
            for (float& value : values)
                value = kind == 0   ? value
                        : kind == 1 ? std::round(3 * value)
                        : kind == 2 ? std::pow(10.0F, 30 * value)
                                    : std::max(value, 0.0F);
            const auto [lowest, highest] = kernels::range_of(values);
            ASSERT_EQ(lowest, std::ranges::min(values));
            ASSERT_EQ(highest, std::ranges::max(values));
            const auto [below, above] = kernels::count_outside(values, {0, 0.5F});
            ASSERT_EQ(below, std::ranges::count_if(values, [](float value) { return value < 0; }));
            ASSERT_EQ(above, std::ranges::count_if(values, [](float value) { return value > 0.5F; }));
            for (const double share : {0.0, 0.3, 0.5, 0.97, 1.0})
                ASSERT_EQ(kernels::quantile(values, share), quantile_in_place(std::vector(values), share))
                    << count << " " << kind;
        }
    }
}

TEST_P(Kernels, ATemplateFitFindsAShiftWhateverTheBaseline) {
    std::vector<float> average(66);
    std::vector<float> beat(66);
    const auto wave = [](float at) { return std::exp(-(at - 33) * (at - 33) / 100); };
    for (size_t i = 0; i < beat.size(); ++i) {
        const auto at = static_cast<float>(i);
        average[i] = wave(at);
        beat[i] = wave(at - 0.8F) + 50 + 0.02F * at;
    }
    const kernels::TemplateFit fit = kernels::fit_template(&beat[1], &average[1], 64);
    EXPECT_NEAR(-fit.slope_product / fit.slope_squares, 0.8, 0.01);
    EXPECT_NEAR(fit.squares, 0.64 * fit.slope_squares, 0.02 * fit.squares);
}

TEST_P(Kernels, ASpikeIsFoundAtItsPlaceWhereverTheBlockEnds) {
    constexpr size_t history = 40;
    for (size_t place = 0; place < 40; ++place) {
        std::vector<float> samples = noise(history + 50);
        for (float& sample : samples) sample *= 0.01F;
        samples[history + place] += 1;
        for (size_t count = 0; count < 48; ++count) {
            // Its flank is the first to stand out.
            const size_t first = std::max<size_t>(place, 2) - 2 + (place < 2 ? place : 0);
            ASSERT_EQ(kernels::find_spike(&samples[history], count, {2, 28, 0.125F, 4.5F}), std::min(first, count));
        }
    }
}

TEST_P(Kernels, TheIntegerNetworksAreWithinAFewHundredthsOfTheFittedOnes) {
    const Models& models = Models::built_in();
    for (const Network* network :
         {&models.waves, &models.record_classes.lead, &models.record_classes.sequence, &models.live_classes.sequence}) {
        const IntegerNetwork copy(*network);
        IntegerNetwork::Scratch scratch;
        Activations activations;
        for (const size_t rows : {1, 2, 3, 4, 70, 7, 1}) {
            std::vector<float> input = noise(rows * network->layers[0].inputs);
            EXPECT_THAT(copy.run(input, scratch),
                        testing::Pointwise(testing::FloatNear(0.05F), network->run(input, activations)));
        }
    }
}

TEST_P(Kernels, FeaturesAreBoundedAndTheirLogarithmsAreTakenOnce) {
    Features<16> features;
    features.add(9);
    features.add_log_ratio(3, 2, -2);
    features.add_log_ratio(0, 5);
    features.add_log_ratio(7, 0, 0);
    EXPECT_EQ(features.values()[0], 4);
    features.add_log_ratio(0, 0);
    features.add_log_ratio(1e9, 1, 0.1);
    features.add(-0.25);
    const std::array<float, 16> expected{4, -2 * std::log(1.5F), -4, 0, 0, 0.1F * std::log(1e4F), -0.25F};
    EXPECT_THAT(features.values(), testing::Pointwise(testing::FloatNear(1e-5F), expected));
}

TEST_P(Kernels, ResamplingDoesNotDependOnWhereTheBlocksEnd) {
    for (const double rate_hz : {50.0, 100.0, 128.0, 200.0, 250.0, 256.0, 300.0, 360.0, 400.0, 500.0}) {
        const Resampler resampler(rate_hz, 250);
        const std::vector<float> samples = noise(6000);
        const auto resampled = [&](size_t most) {
            History in(resampler.span());
            History out;
            for (size_t done = 0, count = most; done < samples.size(); done += count) {
                count = std::min(done == 0 ? most : count % most + 1, samples.size() - done);
                std::copy_n(&samples[done], count, in.extend(static_cast<int64_t>(count)).begin());
                resampler.extend(in, out);
                in.forget_before(in.end() - resampler.span());
            }
            return std::vector(out.from(0), out.from(out.end()));
        };
        const std::vector<float> whole = resampled(samples.size());
        EXPECT_NEAR(static_cast<double>(whole.size()), 6000 * 250 / rate_hz, 25);
        EXPECT_TRUE(resampled(1) == whole) << rate_hz;
        EXPECT_TRUE(resampled(90) == whole) << rate_hz;
    }
}

TEST_P(Kernels, TheWholeAnalysisAgreesWithThatOnTheBestSet) {
    const Ecg ecg = simulate({}, 30);
    const std::vector<Beat> beats = analyze(ecg).beats;
    EXPECT_EQ(beat_errors(ecg, beats), 0);
    hwy::DisableTargets(0);
    const std::vector<Beat> best = analyze(ecg).beats;
    ASSERT_EQ(beats.size(), best.size());
    for (size_t i = 0; i + 1 < beats.size(); ++i) {
        EXPECT_EQ(beats[i].label, best[i].label);
        EXPECT_NEAR(beats[i].time_s, best[i].time_s, 1e-5);
        EXPECT_NEAR(beats[i].waves[0][Point::t].value().time_s, best[i].waves[0][Point::t].value().time_s, 1e-4);
    }
}

TEST(QuickLog, IsWithinItsStatedError) {
    for (int step = -9300; step <= 9300; ++step) {
        const float value = std::exp(static_cast<float>(step) / 1000);
        ASSERT_NEAR(quick_log(value), std::log(static_cast<double>(value)), 2e-6);
    }
}

TEST(Recent, QuantilesAreThoseOfTheLastValuesWithTiesToo) {
    std::mt19937 random(1);
    Recent<9> recent;
    for (int step = 0; step < 500; ++step) {
        if (step % 97 == 0) recent.clear();
        recent.add(static_cast<float>(random() % 7) - 3);
        for (const double share : {0.0, 0.25, 0.5, 0.92, 1.0}) {
            std::vector<float> values(recent.values().begin(), recent.values().end());
            ASSERT_EQ(recent.quantile(share), quantile_in_place(values, share));
        }
    }
}

}  // namespace
}  // namespace tactus::test
