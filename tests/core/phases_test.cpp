#include "core/monitor/phases.h"

#include <rapidcheck.h>

#include "core/base/input_error.h"
#include "tests/support/files.h"

namespace tactus::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(Phases, AreReadAsPeopleWriteThem) {
    for (const char* text :
         {"rest 5 min, stand 90 s", "rest 5min;stand 1,5 Min.", "rest: 300 sec\r\n\r\nstand = 1 min 30 s,",
          " rest 5:00 , stand 0:01:30", "rest 5\u00A0min, stand 90\u202Fs", "rest\t5 minutes,stand 0.025 h"})
        EXPECT_THAT(parse_phases(text), ElementsAre(Phase{"rest", 300}, Phase{"stand", 90})) << text;
    EXPECT_THAT(parse_phases("50 W 3 min, stage 2 2 min, Übung 6 min 6 min"),
                ElementsAre(Phase{"50 W", 180}, Phase{"stage 2", 120}, Phase{"Übung 6 min", 360}));
    EXPECT_THAT(parse_phases(" \n"), testing::IsEmpty());
}

TEST(Phases, ARefusalNamesThePhase) {
    const auto refusal_of = [](const std::string& text) { return refusal([&] { parse_phases(text); }); };
    EXPECT_THAT(refusal_of("rest 5 min, stand 3"), HasSubstr("phase 2 ('stand 3') needs a name and then a length"));
    EXPECT_THAT(refusal_of("5 min"), HasSubstr("needs a name"));
    EXPECT_THAT(refusal_of("rest -5 min"), HasSubstr("phase 1"));
    EXPECT_THAT(refusal_of("rest 0 s"), HasSubstr("from 1 s to 24 h"));
    EXPECT_THAT(refusal_of("rest 25 h"), HasSubstr("from 1 s to 24 h"));
    EXPECT_THAT(refusal_of(std::string(1'000'000, '1') + " s"), HasSubstr("over 120 letters"));
}

TEST(Phases, AnyTextGivesPhasesOrARefusal) {
    const auto piece =
        rc::gen::element<std::string>("rest", " ", "5", "1,5", ",", ";", ":", "30", "min", "s", "h", "\xFF", "=");
    EXPECT_TRUE(rc::check([&] {
        std::string text;
        for (const std::string& one : *rc::gen::container<std::vector<std::string>>(piece)) text += one;
        try {
            for (const Phase& phase : parse_phases(text)) RC_ASSERT(!phase.name.empty() && phase.length_s >= 1);
        } catch (const InputError& error) {
            RC_ASSERT(std::string_view(error.what()).starts_with("phase "));
        }
    }));
}

TEST(PhaseTimer, WaitsForItsStartKeepsItsTimesAndCanBeHurried) {
    PhaseTimer timer(parse_phases("a 10 s, b 5 s, c 1 h"));
    EXPECT_FALSE(timer.update(100));
    EXPECT_TRUE(timer.advance(100));
    EXPECT_FALSE(timer.update(109));
    EXPECT_EQ(timer.progress().left_s, 1);
    EXPECT_TRUE(timer.update(117));
    EXPECT_TRUE(timer.update(117));
    EXPECT_EQ(timer.progress().current, 2U);
    EXPECT_EQ(timer.progress().left_s, 3598);
    EXPECT_TRUE(timer.advance(120));
    EXPECT_TRUE(timer.progress().is_over && !timer.progress().current);
    EXPECT_FALSE(timer.advance(121));
}

}  // namespace
}  // namespace tactus::test
