#include <rapidcheck.h>

#include <numbers>

#include "core/review/comparison.h"
#include "core/review/filtered_record.h"
#include "core/review/overview.h"
#include "core/variability/variability.h"
#include "tests/support/files.h"

namespace tactus::test {
namespace {

TEST(Overview, LosesNoSpikeAtAnyZoom) {
    EXPECT_TRUE(rc::check([] {
        const int length = *rc::gen::inRange(1, 400'000).as("length");
        const int spike = *rc::gen::resize(100, rc::gen::inRange(0, length));
        std::vector<double> values(length);
        values[spike] = 1;
        MemoryRecord record("memory", {{.rate_hz = 100}}, {values});
        const TimeSpan span{*rc::gen::inRange(0, spike + 1) / 100.0 - 0.001,
                            (spike + *rc::gen::inRange(1, length + 1)) / 100.0};
        const size_t count = *rc::gen::inRange(1, 2000);
        const std::vector<review::Extremes> columns = review::Overview::of(record)->columns(0, span, count);
        RC_ASSERT(std::ranges::count(columns, 1, &review::Extremes::highest) == 1);
        const auto unsummarized = review::Overview::for_strips(record).columns(0, span, count);
        RC_ASSERT(std::ranges::count(unsummarized, 1, &review::Extremes::highest) == 1);
        const auto found =
            static_cast<double>(std::ranges::find(columns, 1, &review::Extremes::highest) - columns.begin());
        RC_ASSERT(std::abs(found - (spike / 100.0 - span.start_s) / (span.end_s - span.start_s) *
                                       static_cast<double>(count)) <= 2);
    }));
}

TEST(FilteredRecord, IsTheMonitorsFilterWhereverItIsRead) {
    std::vector<double> values(100'000);
    for (size_t i = 0; i < values.size(); ++i)
        values[i] = 3 + std::sin(static_cast<double>(i) / 9) +
                    std::sin(2 * std::numbers::pi * 50 * static_cast<double>(i) / 250);
    MemoryRecord record("memory", {{"II", "mV", 250}, {"ABP", "mmHg", 250}}, {values, values});
    const FilterChoice choice{Band::st, 50, true};
    std::vector<float> whole;
    DisplayFilter(choice, 250).push(values, whole);
    review::FilteredRecord filtered(record, choice);
    for (const int64_t first : {59'500, 0, 29'990}) {
        std::vector<double> part(1000);
        filtered.read(0, first, part);
        for (size_t i = 0; i < part.size(); ++i) ASSERT_NEAR(part[i], whole[first + i], 0.005) << first + i;
    }
    EXPECT_EQ(filtered.read_all(1), values);
}

TEST(Variability, FindsThePowerOfKnownSwings) {
    std::vector<NormalInterval> intervals;
    for (double time_s = 0; time_s < 900;) {
        const double ms = 800 + 40 * std::sin(2 * std::numbers::pi * 0.1 * time_s) +
                          20 * std::sin(2 * std::numbers::pi * 0.25 * time_s);
        intervals.push_back({time_s += ms / 1000, static_cast<float>(ms), true});
    }
    const Variability found = measure_variability(intervals);
    EXPECT_NEAR(*found.lf_ms2, 40 * 40 / 2.0, 25);
    EXPECT_NEAR(*found.hf_ms2, 20 * 20 / 2.0, 25);
    EXPECT_NEAR(*found.sdnn_ms, std::sqrt(1000), 0.5);
    EXPECT_NEAR(*found.sd1_ms, *found.rmssd_ms / std::numbers::sqrt2, 0.05);
    EXPECT_NEAR(std::hypot(*found.sd1_ms, *found.sd2_ms), *found.sdnn_ms * std::numbers::sqrt2, 0.1);
    EXPECT_EQ(measure_variability(std::span(intervals).first(100)).lf_ms2, std::nullopt);
}

TEST(Comparison, ListsWhatEitherSideLacksOrClassesOtherwise) {
    const std::vector<Annotation> reference{{1, 'N'}, {2, 'A'}, {3, 'L'}, {3.5, '+', "(N"},
                                            {4, '['}, {6, ']'}, {7, 'V'}};
    const std::vector<Annotation> test{{1.1, 'N'}, {2, 'N'}, {3.2, 'N'}, {5, 'V'}, {7, 'V'}};
    std::string listed;
    for (const review::Disagreement& one : review::compare(reference, test).disagreements)
        listed += {one.reference.value_or('-'), one.test.value_or('-'), ' '};
    EXPECT_EQ(listed, "SN N- -N ");
}

}  // namespace
}  // namespace tactus::test
