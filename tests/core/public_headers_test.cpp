// Uses the library as its first release offered it, through the five public headers alone. Do not modernize this file.
#include <gmock/gmock.h>

#include "core/ppd/analyze_record.h"
#include "core/ppd/analyzer.h"
#include "core/record/formats.h"
#include "core/rhythm/summary.h"
#include "core/signal/input_error.h"

namespace tactus::test {
namespace {

/// A spike each 0.8 s, which stops at `until_s`.
std::vector<double> spikes(double duration_s, double until_s) {
    std::vector<double> values(static_cast<size_t>(250 * duration_s));
    for (size_t i = 0; i < static_cast<size_t>(250 * until_s); ++i) {
        const double off_s = std::remainder(static_cast<double>(i) / 250 - 0.4, 0.8);
        values[i] = std::exp(-off_s * off_s / 0.0002);
    }
    return values;
}

TEST(PublicHeaders, AnalyzeARecord) {
    MemoryRecord record("spikes", {{"II", "mV", 250}, {"Resp", "mV", 250}}, {spikes(30, 20), spikes(30, 0)});
    const std::vector<size_t> leads = leads_to_analyze(record.info(), "");
    EXPECT_THAT(leads, testing::ElementsAre(0));

    Summary summary;
    AnalyzerOptions options{.lookahead = Lookahead::offline, .leads_marked = 1, .judge_quality = true};
    options.models = &Models::built_in();
    analyze_record(record, leads, options, [&](const Findings& findings) {
        for (const Beat& beat : findings.beats) summary.add(beat);
        for (const QualitySecond& second : findings.quality) summary.add(second);
    });
    EXPECT_EQ(summary.beat_count(), std::ssize(find_beats(record, leads)));
    EXPECT_NEAR(summary.heart_rate_bpm().value(), 75, 0.1);
    EXPECT_EQ(summary.quality_seconds().size(), 1U);
    EXPECT_FALSE(summary.variability().lf_hf);
    EXPECT_TRUE(summary.median_intervals().qrs_ms);

    std::vector<Event> events = find_events(record, leads);
    settle_events(events, record.info());
    EXPECT_THAT(events, testing::Contains(testing::Field(&Event::kind, EventKind::asystole)));
}

TEST(PublicHeaders, AnalyzeAStream) {
    Channel lead;
    lead.name = "II";
    lead.rate_hz = 250;
    EXPECT_TRUE(has_usable_rate(lead));
    Analyzer analyzer({lead}, {.lookahead = Lookahead::live});
    const std::vector<std::vector<double>> samples{spikes(20, 20)};
    EXPECT_EQ(analyzer.push(samples).beats.size() + analyzer.finish().beats.size(), 25U);

    // A name alone makes a channel a heart sound, which may be faster than any ECG.
    lead.rate_hz = 44100;
    EXPECT_FALSE(has_usable_rate(lead));
    lead.name = "PCG";
    EXPECT_TRUE(has_usable_rate(lead));
}

TEST(PublicHeaders, ThrowInputError) {
    EXPECT_THROW(open_record("no such record", OpenOptions{.rate_hz = 250}), InputError);
    EXPECT_EQ(format_for_writing("out.edf").name, "EDF");
    EXPECT_STREQ(InputError("{}: line {}", "a.csv", 3).what(), "a.csv: line 3");
    static_assert(std::is_base_of_v<InputError, UnknownRate> && std::is_base_of_v<std::runtime_error, InputError>);
}

}  // namespace
}  // namespace tactus::test
