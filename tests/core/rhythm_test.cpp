#include <gmock/gmock.h>

#include <numbers>
#include <set>

#include "core/base/random.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;
using Names = std::set<std::string_view>;

const std::vector<size_t> twelve_leads{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};

std::vector<Event> events_in(const Ecg& ecg, Lookahead lookahead = Lookahead::live,
                             const std::vector<size_t>& cuts = {20}) {
    std::vector<Event> events =
        analyze(ecg, {.lookahead = lookahead, .leads_marked = ecg.leads.size(), .names_rhythm = true}, cuts).events;
    std::erase_if(events, [](const Event& event) { return !event.end_s; });
    return events;
}

Event only(const std::vector<Event>& events, EventKind kind) {
    EXPECT_EQ(std::ranges::count(events, kind, &Event::kind), 1) << event_name(kind);
    const auto event = std::ranges::find(events, kind, &Event::kind);
    return event == events.end() ? Event{kind, -1, -1, -1} : *event;
}

struct Case {
    Rhythm rhythm;
    double bpm;
    Names names;
};

class Simulated : public testing::TestWithParam<Case> {};

TEST_P(Simulated, IsNamedOnOneLeadAndOnTwelveLiveAndOffline) {
    const auto& [rhythm, bpm, names] = GetParam();
    uint64_t seed = 0;
    for (const auto& [rate_hz, leads] :
         {std::pair(500, twelve_leads), {250, {lead_ii}}, {128, {lead_ii}}, {1000, {1, 6, 10}}}) {
        const Ecg ecg = simulate({.rhythm = rhythm, .bpm = bpm, .rate_hz = 1.0 * rate_hz, .seed = ++seed}, 60, leads);
        for (const Lookahead lookahead : {Lookahead::live, Lookahead::offline}) {
            SCOPED_TRACE(testing::Message() << rate_hz << (lookahead == Lookahead::live ? " live" : ""));
            const std::vector<Event> events = events_in(ecg, lookahead);
            EXPECT_EQ(names_of(events), names);
            for (const Event& event : events) EXPECT_GT(*event.end_s - event.start_s, 48) << event_name(event.kind);
        }
    }
}

INSTANTIATE_TEST_SUITE_P(Rhythms, Simulated,
                         testing::Values(Case{Rhythm::normal, 0, {}}, Case{Rhythm::brady, 45, {"brady"}},
                                         Case{Rhythm::tachy, 130, {"tachy"}},
                                         Case{Rhythm::brady, 35, {"brady", "extreme-brady"}},
                                         Case{Rhythm::tachy, 160, {"tachy", "extreme-tachy"}},
                                         Case{Rhythm::block1, 0, {"block1"}}, Case{Rhythm::block2, 0, {"block2"}},
                                         Case{Rhythm::block3, 0, {"block3", "v-run", "brady", "extreme-brady"}},
                                         Case{Rhythm::flutter, 0, {"flutter"}}, Case{Rhythm::af, 0, {"af"}},
                                         Case{Rhythm::vt, 0, {"vt", "v-run", "tachy", "extreme-tachy"}},
                                         Case{Rhythm::vf, 0, {"vf"}}, Case{Rhythm::asystole, 0, {"asystole"}}),
                         [](const auto& each) {
                             return std::string(rhythm_info(each.param.rhythm).name) +
                                    std::to_string(std::lround(each.param.bpm));
                         });

TEST(Rhythm, TheGraveOnesAreRaisedInTime) {
    for (const auto& [rhythm, kind, limit_s] : {std::tuple(Rhythm::asystole, EventKind::asystole, 5),
                                                {Rhythm::vt, EventKind::vt, 8},
                                                {Rhythm::vf, EventKind::vf, 8}}) {
        for (uint64_t seed = 1; seed <= 8; ++seed) {
            const double change_s = 20 + 0.1 * static_cast<double>(seed);
            const Ecg ecg = simulate({.later_rhythm = rhythm, .change_at_s = change_s, .seed = seed}, 35,
                                     seed % 2 == 0 ? twelve_leads : std::vector{lead_ii});
            const Event event = only(events_in(ecg), kind);
            EXPECT_LT(event.decided_s, change_s + limit_s) << event_name(kind) << seed;
            EXPECT_NEAR(event.start_s, change_s, 2) << event_name(kind) << seed;
            EXPECT_EQ(event.end_s, 35);
        }
    }
}

TEST(Rhythm, EndsWhenTheHeartRecovers) {
    for (const Rhythm rhythm :
         {Rhythm::asystole, Rhythm::vf, Rhythm::vt, Rhythm::af, Rhythm::flutter, Rhythm::block3}) {
        const Ecg ecg = simulate({.rhythm = rhythm, .later_rhythm = Rhythm::normal, .change_at_s = 30}, 70);
        const std::vector<Event> events = events_in(ecg);
        EXPECT_TRUE(names_of(events).contains(rhythm_info(rhythm).name));
        for (const Event& event : events)
            EXPECT_LT(event.end_s, 42) << rhythm_info(rhythm).name << event_name(event.kind);
    }
}

TEST(Rhythm, DoesNotDependOnHowTheSamplesAreCut) {
    for (const Rhythm rhythm : {Rhythm::vf, Rhythm::vt, Rhythm::block2, Rhythm::af}) {
        Ecg ecg = simulate({.noise_mv = 0.02, .later_rhythm = rhythm, .change_at_s = 10}, 45, {1, 6});
        for (const size_t lead : {0, 1}) ecg.alter(lead, {30, 31.3}, [](double, double) { return missing_sample; });
        const auto undated = [&](const std::vector<size_t>& cuts) {
            std::vector<Event> events = events_in(ecg, Lookahead::live, cuts);
            for (Event& event : events) event.decided_s = 0;
            return events;
        };
        EXPECT_EQ(undated({1, 7, 333}), undated({}));
    }
}

TEST(Rhythm, PWavesAloneAreAsystoleAndAFewAPause) {
    Ecg ecg = simulate(clean(), 50);
    Random random(1);
    const auto drop = [&](size_t first, size_t end) {
        for (size_t i = first; i < end; ++i)
            ecg.alter(0, {*ecg.truth[i].p_off, *ecg.truth[i + 1].p_on}, [](double, double) { return 0; });
        return TimeSpan{ecg.truth[first - 1].r_s, ecg.truth[end].r_s};
    };
    const TimeSpan pause = drop(15, 17);
    const TimeSpan standstill = drop(35, 55);
    ecg.alter(0, always, [&](double, double value) { return value + random.normal(0.005); });
    const std::vector<Event> events = events_in(ecg);
    for (const auto& [kind, span] : {std::pair(EventKind::pause, pause), {EventKind::asystole, standstill}}) {
        EXPECT_NEAR(only(events, kind).start_s, span.start_s, 0.02);
        EXPECT_NEAR(*only(events, kind).end_s, span.end_s, 0.02);
    }
}

/// What is left of a normal rhythm when 15 seconds of these leads are replaced.
std::vector<Event> with_fault(size_t leads, size_t faulty, const std::function<double(double)>& value_at) {
    Ecg ecg = simulate({}, 50, {1, 6});
    ecg.leads.resize(leads);
    ecg.channels.resize(leads);
    for (size_t lead = 0; lead < faulty; ++lead)
        ecg.alter(lead, {20, 35}, [&](double time_s, double) { return value_at(time_s - 20); });
    return events_in(ecg);
}

TEST(Rhythm, ALooseLeadOrALostLinkIsNeverAsystole) {
    const auto missing = [](double) { return missing_sample; };
    const Event gap = only(with_fault(2, 2, missing), EventKind::gap);
    EXPECT_NEAR(gap.start_s, 20, 0.01);
    EXPECT_NEAR(*gap.end_s, 35, 0.01);
    EXPECT_THAT(names_of(with_fault(2, 2, missing)), ElementsAre("gap"));
    EXPECT_THAT(names_of(with_fault(2, 1, missing)), ElementsAre("lead-off"));
    EXPECT_THAT(names_of(with_fault(2, 1, [](double) { return 0; })), ElementsAre("lead-off"));
    EXPECT_THAT(names_of(with_fault(1, 1, [](double) { return 5; })), ElementsAre("lead-off"));
    EXPECT_THAT(names_of(with_fault(1, 1, [](double s) { return 6 * std::exp(-2 * s); })), ElementsAre("lead-off"));
    EXPECT_THAT(names_of(with_fault(1, 1, [](double s) { return 2 * std::sin(100 * std::numbers::pi * s); })),
                ElementsAre("noise"));
}

TEST(Rhythm, OneCleanLeadOutweighsOneThatShakes) {
    const auto shaking = [](double s) { return std::sin(2 * std::numbers::pi * (4.5 * s + 0.3 * std::sin(2 * s))); };
    EXPECT_TRUE(names_of(with_fault(1, 1, shaking)).contains("vf"));
    EXPECT_THAT(names_of(with_fault(2, 1, shaking)), testing::IsSubsetOf({"noise"}));
}

TEST(Rhythm, FibrillationShowsThroughALeadThatIsNoise) {
    Ecg ecg = simulate({.later_rhythm = Rhythm::vf, .change_at_s = 20}, 40, {1, 6});
    Random random(1);
    ecg.alter(1, {10, 40}, [&](double, double) { return random.normal(0.3); });
    EXPECT_LT(only(events_in(ecg), EventKind::vf).decided_s, 28);
}

TEST(Rhythm, TheShortestRecordsHaveNone) {
    for (const double duration_s : {0.002, 0.1, 0.3, 1.0, 3.5}) {
        for (const Lookahead lookahead : {Lookahead::live, Lookahead::offline})
            EXPECT_THAT(events_in(simulate({}, duration_s), lookahead), IsEmpty()) << duration_s;
    }
}

}  // namespace
}  // namespace tactus::test
