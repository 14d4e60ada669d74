#include <rapidcheck.h>

#include "device/bed/bed_settings.h"
#include "device/bed/limit_text.h"
#include "tests/support/files.h"

namespace tactus::test {
namespace {

using enum AlarmKind;
using testing::HasSubstr;

AlarmLimits changed(const std::vector<std::string>& changes) {
    return changed_limits({}, changes, built_in_profiles());
}

TEST(Limits, AreChangedByName) {
    const AlarmLimits limits = changed({"HR-High = 180", "hr-low=44", "pause=2.5", "af=off", "couplet=on", "pvcs=1",
                                        "pvcs-delay=30", "bigeminy-priority=High", "apnoea=off"});
    EXPECT_EQ(std::tuple(limits[rate_low].limit, limits[rate_high].limit, limits[pause].limit),
              std::tuple(44, 180, 2.5));
    EXPECT_TRUE(!limits[af].is_on && limits[flutter].is_on && limits[couplet].is_on);
    EXPECT_EQ(limits[pvcs], (AlarmRule{true, Priority::medium, 30, 1}));
    EXPECT_EQ(limits[bigeminy].priority, Priority::high);
    EXPECT_EQ(limits[apnoea], (AlarmRule{false, Priority::high, 0, 20}));
    EXPECT_EQ(changed({"hr-low=130", "hr-high=150"})[rate_low].limit, 130);
    EXPECT_EQ(changed({"hr-low=45", "profile=Exercise", "pvcs=20"}), changed({"profile=exercise", "pvcs=20"}));
    EXPECT_EQ(changed({"profile=infant", "hr-high=330"}).patient_type(), PatientType::infant);
}

TEST(Limits, ARefusalSaysWhatIsAllowed) {
    for (const auto& [change, words] : {std::pair("hr-low=130", "under hr-high (120)"),
                                        {"breaths-high=8", "breaths-low (8) must be under"},
                                        {"hr-low=5", "from 20 to 280"},
                                        {"pulse=5", "hr-low, hr-high, pause, af"},
                                        {"pause", "NAME=VALUE"},
                                        {"asystole=off", "cannot be switched off"},
                                        {"vf-delay=5", "cannot be switched off, delayed or lowered"},
                                        {"pause-delay=5", "has no delay"},
                                        {"af-delay=301", "from 0 to 300 s"},
                                        {"af=5", "on or off"},
                                        {"af-priority=technical", "high or medium"},
                                        {"profile=gym", "rest, exercise, sleep, infant"}}) {
        const std::vector<std::string> changes{change};
        EXPECT_THAT(refusal([&] { changed(changes); }), HasSubstr(words));
    }
}

TEST(Limits, KeepTheKeysOfTheFirstRelease) {
    const Folder folder;
    const AlarmLimits chosen = changed({"hr-low=44", "hr-high=180", "pause=2.5", "af=off", "flutter=off"});
    const std::string released = "[alarms]\natria=false\nhigh_bpm=180\nlow_bpm=44\npause_s=2.5\n";
    {
        SettingsFile settings(folder / "monitor.ini");
        store_limits(chosen, settings);
    }
    EXPECT_THAT(contents_of(folder / "monitor.ini"), HasSubstr(released));
    EXPECT_EQ(stored_limits(SettingsFile(folder.write("released.ini", released))), chosen);
    const std::string bad = "[alarms]\nlow_bpm=130\npause_s=nan\natria=\nrules=vf=off, pvcs=0, nothing, pvcs-delay=9\n";
    EXPECT_EQ(stored_limits(SettingsFile(folder.write("bad.ini", bad))), changed({"pvcs-delay=9"}));
}

TEST(Limits, AnyThatCanBeSetComeBackFromTheFileAsTheLimitsAndAsAProfile) {
    const Folder folder;
    EXPECT_TRUE(rc::check([&] {
        AlarmLimits limits(static_cast<PatientType>(*rc::gen::inRange<size_t>(0, patient_types.size())));
        for (const RuleInfo& info : rule_infos()) {
            const LimitRange range = info.range ? info.range(limits.patient_type()) : LimitRange();
            if (*rc::gen::arbitrary<bool>())
                limits.set(info.kind,
                           {*rc::gen::arbitrary<bool>(), *rc::gen::element(Priority::high, Priority::medium),
                            1.0 * *rc::gen::inRange(0, 400), range.usual + range.step * *rc::gen::inRange(-2, 3)});
        }
        {
            SettingsFile settings(folder / "monitor.ini");
            store_limits(limits, settings);
            store_profile({"Tilt, 70° = ü", limits}, settings);
        }
        const SettingsFile settings(folder / "monitor.ini");
        RC_ASSERT(stored_limits(settings) == limits);
        const std::vector<AlarmProfile> profiles = stored_profiles(settings);
        RC_ASSERT(profiles.size() == 5U && profiles.back().name == "Tilt, 70° = ü" && profiles.back().limits == limits);
    }));
}

}  // namespace
}  // namespace tactus::test
