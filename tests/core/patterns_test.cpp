#include <gmock/gmock.h>
#include <rapidcheck.h>

#include <regex>

#include "core/rhythm/pattern_detector.h"

namespace tactus::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;
using Spans = std::vector<std::pair<int64_t, int64_t>>;

std::vector<Beat> beats_labelled(std::string_view labels, double interval_s = 1) {
    std::vector<Beat> beats;
    for (const char label : labels)
        beats.push_back({.time_s = interval_s * static_cast<double>(beats.size()), .label = label, .rr_s = interval_s});
    return beats;
}

/// As numbers of beats.
Spans spans_of(EventKind kind, const std::vector<Beat>& beats) {
    rhythm::PatternDetector detector;
    rhythm::EventLog log;
    for (const Beat& beat : beats) detector.add(beat, log);
    detector.interrupt(log);
    const auto number = [&](double time_s) {
        return std::ranges::lower_bound(beats, time_s - 1e-4, {}, &Beat::time_s) - beats.begin();
    };
    Spans spans;
    for (const Event& event : log.take_changes()) {
        if (event.kind == kind && event.end_s) spans.emplace_back(number(event.start_s), number(*event.end_s));
    }
    return spans;
}

TEST(Patterns, AreThoseOfTheirDefinitionsInAnySeriesOfLabels) {
    // Each pattern comes after one other beat, which is no part of it.
    const std::vector<std::pair<EventKind, std::regex>> definitions{
        {EventKind::couplet, std::regex("[^V](VV)(?!V)")},
        {EventKind::v_run, std::regex("(V{3,})")},
        {EventKind::s_run, std::regex("(S{3,})")},
        {EventKind::bigeminy, std::regex("(V(?:[^V]V(?!V)){2,})")},
        {EventKind::trigeminy, std::regex("(V(?:[^V]{2}V(?!V)){2,})")}};
    EXPECT_TRUE(rc::check([&] {
        std::string labels = "N";
        for (const std::string& piece : *rc::gen::container<std::vector<std::string>>(
                 rc::gen::element<std::string>("N", "S", "SS", "V", "NV", "NNV", "F")))
            labels += piece;
        for (const auto& [kind, pattern] : definitions) {
            Spans expected;
            for (std::sregex_iterator match(labels.begin(), labels.end(), pattern), end; match != end; ++match)
                expected.emplace_back(match->position(1), match->position(1) + match->length(1) - 1);
            RC_ASSERT(spans_of(kind, beats_labelled(labels)) == expected);
        }
    }));
}

TEST(Patterns, ARunOfSIsATachycardiaFrom150AMinute) {
    EXPECT_THAT(spans_of(EventKind::svt, beats_labelled("NNSSSSSNN", 0.39)), ElementsAre(std::pair(2, 6)));
    EXPECT_THAT(spans_of(EventKind::svt, beats_labelled("NNSSSSSNN", 0.42)), IsEmpty());
    EXPECT_THAT(spans_of(EventKind::svt, beats_labelled("NNNNNNNNN", 0.3)), IsEmpty());
}

TEST(Patterns, DoNotSpanAGap) {
    std::vector<Beat> beats = beats_labelled("NVVVVN");
    beats[3].rr_s.reset();
    EXPECT_THAT(spans_of(EventKind::v_run, beats), IsEmpty());
    EXPECT_THAT(spans_of(EventKind::couplet, beats), ElementsAre(std::pair(1, 2), std::pair(3, 4)));
}

TEST(Patterns, ROnTIsAVentricularBeatAtThePeakOfTheTBeforeIt) {
    for (const auto& [label, coupling_s, count] : {std::tuple('V', 0.3, 1U), {'V', 0.45, 0U}, {'S', 0.3, 0U}}) {
        std::vector<Beat> beats = beats_labelled("NNNN");
        for (Beat& beat : beats) beat.waves.emplace_back()[Point::t] = Mark{beat.time_s + 0.26};
        beats.push_back({.time_s = 3 + coupling_s, .label = label, .rr_s = coupling_s});
        EXPECT_EQ(spans_of(EventKind::r_on_t, beats).size(), count) << label << coupling_s;
    }
}

}  // namespace
}  // namespace tactus::test
