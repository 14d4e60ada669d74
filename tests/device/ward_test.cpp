#include <rapidcheck/gtest.h>

#include "device/bed/bed_settings.h"
#include "device/network/local_ward.h"
#include "device/network/remote_bed.h"
#include "device/network/topics.h"
#include "device/transport/pseudo_terminal.h"
#include "tests/device/beds.h"

namespace tactus::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

RC_GTEST_PROP(Topics, ANameIsOneLevelAndComesBack, ()) {
    std::string name = "b";
    for (const char* piece : *rc::gen::container<std::vector<const char*>>(
             12, rc::gen::element<const char*>("/", "+", "#", "%", "%2F", "é", " ", ".", "$", "x")))
        name += piece;
    const std::string topic = bed_topic(name, "alarm/vf");
    RC_ASSERT(topic.find_first_of("+#") == std::string::npos);
    RC_ASSERT(std::ranges::count(topic, '/') == 3);
    RC_ASSERT(read_bed_topic(topic).value().bed == name);
}

TEST(Topics, OneBedHasOneTopic) {
    for (const char* topic : {"tactus/%41/readings", "tactus/a%2f/readings", "tactus//readings", "tactus/a",
                              "other/a/readings", "tactus/a%0A/readings", "tactus/%FF/readings"})
        EXPECT_FALSE(read_bed_topic(topic)) << topic;
    EXPECT_EQ(escaped_bed_name(".."), "%2E%2E");
    EXPECT_THAT(refusal([] { check_bed_name(std::string(65, 'a')); }), HasSubstr("over 64 bytes"));
    EXPECT_THAT(refusal([] { check_bed_name("a\nb"); }), HasSubstr("not plain text"));
}

TEST(Brokers, AnAddressHasNoPassword) {
    const Broker broker = Broker::parse("mqtts://bed1@[::1]");
    EXPECT_EQ(std::tuple(broker.user, broker.host, broker.port), std::tuple("bed1", "::1", 8883));
    EXPECT_THAT(refusal([] { Broker::parse("mqtt://a:secret@localhost"); }),
                testing::AllOf(HasSubstr("--password-file"), testing::Not(HasSubstr("secret"))));
    for (const char* url : {"localhost", "http://localhost", "mqtt://", "mqtt://localhost:99999", "mqtt://localhost/a"})
        EXPECT_THAT(refusal([&] { Broker::parse(url); }), HasSubstr("mqtt[s]://")) << url;
}

WardAlarm alarm_of(AlarmKind kind, AlarmState state, int64_t id = 1) {
    WardAlarm alarm = ward_alarm_of({{kind}, id});
    alarm.state = state;
    return alarm;
}

BedReadings beating_at(double bpm) {
    BedReadings readings{.rhythm = "Sinus rhythm"};
    readings.numbers[0] = bpm;
    return readings;
}

MqttMessage message_of(const JsonLine& line, const std::string& sender = "one", int64_t sequence = 0,
                       bool is_retained = false) {
    return {bed_topic("a", line.is_alarm() ? "alarm/" + line.alarm_kind : line.type), line.text, sender, sequence,
            is_retained};
}

TEST(BedMessages, WhatIsWrongIsRefusedOrBounded) {
    const auto refused = [](const char* rest, const std::string& payload) {
        return refusal([&] { read_bed_message({bed_topic("a", rest), payload}); });
    };
    EXPECT_THAT(refused("readings", "72"), HasSubstr("tactus/a/readings: it is no JSON object"));
    EXPECT_THAT(refused("readings", std::string(60'000, '[')), HasSubstr("no JSON object"));
    EXPECT_THAT(refused("readings", R"({"bed":"b","heart_rate_bpm":70})"), HasSubstr("another bed"));
    EXPECT_THAT(refused("alarm/vf", R"({"kind":"af","priority":"high","state":"on"})"), HasSubstr("another alarm"));
    EXPECT_THAT(refused("alarm/vf", R"({"kind":"vf","priority":"high","state":1})"), HasSubstr("its state is not"));
    EXPECT_THAT(refused("waveform", R"({"lane":"heart","rate_hz":1e9,"values":[]})"), HasSubstr("rate_hz"));
    const BedMessage read =
        read_bed_message({"tactus/a/readings", R"({"heart_rate_bpm":1e300,"rr_ms":"x","qt_ms":400,"rhythm":"\u001b)" +
                                                   std::string(999, 'r') + "\"}"})
            .value();
    EXPECT_FALSE(read.readings[VitalId::heart_rate] || read.readings[VitalId::rr]);
    EXPECT_EQ(read.readings[VitalId::qt], 400);
    EXPECT_EQ(read.readings.rhythm, ' ' + std::string(199, 'r'));
    EXPECT_FALSE(read_bed_message({"tactus/a/weather", "x"}));
}

RC_GTEST_PROP(BedMessages, DamageNeverLeavesMoreThanTheLimits, ()) {
    const std::vector<JsonLine> lines{
        readings_line({"a"}, beating_at(70), {}), alarm_line({"a"}, alarm_of(AlarmKind::vf, AlarmState::on)),
        status_line({"a"}, {{alarm_of(AlarmKind::af, AlarmState::on)}}), beat_line({"a"}, 'N'),
        wave_line({"a"}, {WaveLane::heart, "II", "mV", 125, 900'000'000'000, {1, NAN, 2}})};
    RemoteBed bed("a", 0);
    RemoteBed::Lines printed;
    for (int step = 0; step < 40; ++step) {
        MqttMessage message = message_of(*rc::gen::elementOf(lines), std::to_string(*rc::gen::inRange(0, 7)),
                                         *rc::gen::arbitrary<int64_t>(), *rc::gen::arbitrary<bool>());
        message.payload.at(*rc::gen::resize(100, rc::gen::inRange<size_t>(0, message.payload.size()))) =
            *rc::gen::elementOf(std::string("0919e-\"{}[,\xff"));
        refusal([&] { bed.take(read_bed_message(message).value(), step, printed); });
        if (printed.empty()) bed.take(read_bed_message(message_of(lines[3])).value(), step, printed);
        bed.pass_time(step, printed);
        WaveCursor cursor;
        for (const WaveStore::News& news : bed.waves().read(cursor, step))
            RC_ASSERT(news.wave.values.size() <= Wave::most_values);
        RC_ASSERT(bed.report(step).name == "a");
    }
    for (const JsonLine& line : printed) RC_ASSERT(read_bed_message(message_of(line)).has_value());
}

class RemoteBeds : public testing::Test {
protected:
    void hear(const JsonLine& line, const std::string& sender = "one", int64_t sequence = 0, bool is_retained = false) {
        bed.take(read_bed_message(message_of(line, sender, sequence, is_retained)).value(), now_s, lines);
        bed.pass_time(now_s, lines);
    }

    void hear_second(double bpm, const std::vector<WardAlarm>& alarms = {}, const std::string& sender = "one",
                     int64_t sequence = 0) {
        hear(readings_line({"a"}, beating_at(bpm), alarms), sender, sequence);
        hear(status_line({"a"}, {alarms}), sender, sequence);
    }

    void wait(double seconds) { bed.pass_time(now_s += seconds, lines); }
    std::optional<double> rate() const { return bed.report(now_s).readings[VitalId::heart_rate]; }

    /// Those printed since the last call.
    std::vector<std::string> changes() {
        std::vector<std::string> words;
        for (const JsonLine& line : std::exchange(lines, {})) {
            if (line.is_alarm())
                words.push_back(fmt::format(
                    "{} {}", line.alarm_kind,
                    alarm_state_names.at(static_cast<size_t>(read_bed_message(message_of(line))->alarm.state))));
        }
        return words;
    }

    double now_s = 100;
    RemoteBed bed{"a", now_s};
    RemoteBed::Lines lines;
    const WardAlarm af = alarm_of(AlarmKind::af, AlarmState::on);
};

TEST_F(RemoteBeds, SilenceGivesDashesAndThenAnAlarm) {
    hear(alarm_line({"a"}, af), "one", 1);
    hear_second(70, {af}, "one", 1);
    wait(2.9);
    EXPECT_EQ(rate(), 70);
    wait(0.2);
    EXPECT_FALSE(rate());
    EXPECT_THAT(lines.back().text, HasSubstr(R"("heart_rate_bpm":null)"));
    wait(1.8);
    EXPECT_THAT(changes(), ElementsAre("af on"));
    wait(0.2);
    EXPECT_THAT(changes(), ElementsAre("af unknown", "link-lost on"));
    hear_second(71, {af}, "one", 1);
    EXPECT_THAT(changes(), ElementsAre("link-lost off", "af on"));
    EXPECT_EQ(rate(), 71);
}

TEST_F(RemoteBeds, WhatTheBrokerHasStoredIsNeverLive) {
    hear(readings_line({"a"}, beating_at(70), {}), "one", 1, true);
    hear(wave_line({"a"}, {WaveLane::heart, "II", "mV", 125, 0, {1, 2}}), "one", 1, true);
    hear(alarm_line({"a"}, af), "one", 1, true);
    EXPECT_FALSE(rate());
    WaveCursor cursor;
    EXPECT_THAT(bed.waves().read(cursor, now_s), IsEmpty());
    EXPECT_EQ(bed.report(now_s).status.alarms.at(0).state, AlarmState::unknown);
    EXPECT_THAT(lines, IsEmpty());
    wait(5);
    EXPECT_THAT(changes(), ElementsAre("af unknown", "link-lost on"));
    bed.acknowledge(bed.report(now_s), now_s);
    EXPECT_TRUE(bed.is_dismissed());
}

TEST_F(RemoteBeds, ABacklogIsPrintedOnceAndInOrder) {
    const WardAlarm vt = alarm_of(AlarmKind::vt, AlarmState::on, 2);
    const WardAlarm over = alarm_of(AlarmKind::vt, AlarmState::off, 2);
    hear_second(70);
    wait(60);
    hear(status_line({"a"}, {{over, af}}), "one", 3, true);
    hear_second(70, {over, af}, "one", 3);
    EXPECT_EQ(bed.report(now_s).status.alarms.size(), 2U);
    wait(2.5);
    for (int twice = 0; twice < 2; ++twice) {
        for (int64_t sequence = 0; const WardAlarm& alarm : {vt, over, af})
            hear(alarm_line({"a"}, alarm), "one", ++sequence);
    }
    EXPECT_THAT(changes(), ElementsAre("link-lost on", "link-lost off", "vt on", "vt off", "af on"));
}

TEST_F(RemoteBeds, TwinsShowNoNumbersButARestartIsNoTwin) {
    hear_second(70, {af});
    wait(1);
    hear_second(90, {}, "two");
    EXPECT_EQ(rate(), 90);
    EXPECT_THAT(changes(), ElementsAre("af on", "af off"));
    hear_second(70, {af});
    hear_second(90, {}, "two");
    EXPECT_FALSE(rate());
    EXPECT_THAT(changes(), ElementsAre("af on", "duplicate-bed on"));
    for (int second = 0; second < 6; ++second) {
        wait(1);
        hear_second(90, {}, "two");
    }
    EXPECT_EQ(rate(), 90);
    EXPECT_THAT(changes(), ElementsAre("af off", "duplicate-bed off"));
}

TEST_F(RemoteBeds, ARunningAlarmIsTheBedsToAcknowledge) {
    hear_second(70, {alarm_of(AlarmKind::vt, AlarmState::off, 2), af});
    EXPECT_FALSE(bed.acknowledge(bed.report(now_s), now_s));
    EXPECT_THAT(bed.report(now_s).status.alarms, ElementsAre(af));
    wait(5);
    bed.acknowledge(bed.report(now_s), now_s);
    EXPECT_TRUE(std::ranges::all_of(bed.report(now_s).status.alarms, &WardAlarm::is_acknowledged));
    EXPECT_FALSE(bed.is_dismissed());
    hear_second(70, {af});
    EXPECT_THAT(bed.report(now_s).status.alarms, ElementsAre(af));
}

RC_GTEST_PROP(Waves, APeakKeepsItsHeightHoweverTheSamplesCome, ()) {
    const double rate_hz = *rc::gen::element(100., 250., 360., 500., 2000.);
    const auto stream =
        std::make_shared<StreamInfo>(StreamInfo{.channels = {{"I", "uV", rate_hz}, {"II", "uV", rate_hz}}});
    std::vector<float> values(800);
    values.at(*rc::gen::resize(100, rc::gen::inRange(0, 700))) = -1500;
    WavePicker picker;
    WaveStore store;
    for (int64_t first = 0, length = 0; first < std::ssize(values); first += length) {
        length = std::min(*rc::gen::inRange<int64_t>(1, 90), std::ssize(values) - first);
        BedSnapshot snapshot{.sources = {{SourceSpec::parse("sim:normal")}}};
        snapshot.news.streams.push_back(
            {stream, rate_hz, {.runs = {{1, 5000, {values.begin(), values.begin() + first + length}}}}});
        for (const Wave& wave : picker.take(snapshot)) store.add(wave, 0);
    }
    WaveCursor cursor;
    const Wave wave = store.read(cursor, 0).at(0).wave;
    RC_ASSERT(wave.lead + wave.unit == "IImV" && wave.rate_hz <= Wave::highest_rate_hz);
    RC_ASSERT(std::ssize(wave.values) == std::llround(800 * wave.rate_hz / rate_hz));
    RC_ASSERT(std::ranges::min(wave.values) == -1.5F);
    RC_ASSERT(store.read(cursor, 0).empty());
    cursor = {};
    RC_ASSERT(store.read(cursor, stale_news_s + 0.1).empty());
}

class Wards : public Beds {
protected:
    Bed other;
    LocalWard ward{{{"left", &bed}, {"right", &other}}};
};

TEST_F(Wards, TheGravestSoundsAndOnlyWhatWasSeenIsAcknowledged) {
    bed.set_network_conditions({{AlarmKind::broker_lost}});
    ASSERT_TRUE(raises("broker-lost"));
    const BedReport seen = ward.look().beds[0];
    ward.toggle_silence();
    EXPECT_FALSE(ward.look().sounding);
    for (Bed* one : {&bed, &other}) one->open({replay({.rhythm = Rhythm::vf}, 60, "speed=4")});
    ASSERT_TRUE(eventually([&] {
        const WardState now = ward.look();
        return std::ranges::count_if(now.alarms_by_urgency(),
                                     [](const WardState::Named& one) { return one.alarm->kind == "vf"; }) == 2;
    }));
    EXPECT_EQ(ward.look().sounding, Priority::high);
    ward.acknowledge(seen);
    EXPECT_EQ(bed.snapshot()->sounding, Priority::high);
    ward.acknowledge(ward.look().beds[0]);
    EXPECT_FALSE(bed.snapshot()->sounding);
    const WardState now = ward.look();
    EXPECT_EQ(now.alarms_by_urgency()[0].bed->name, "right");
    EXPECT_EQ(now.sounding, Priority::high);
}

TEST_F(Wards, ADeviceServesOneBed) {
    keep_devices_apart({{"left", &bed}, {"right", &other}});
    const PseudoTerminal line;
    bed.open({SourceSpec::parse("text:" + line.path())});
    EXPECT_THAT(refusal([&] { other.open({SourceSpec::parse("auto:" + line.path())}); }),
                HasSubstr("in use at bed left"));
    EXPECT_THAT(other.snapshot()->sources, IsEmpty());
    bed.close(bed.snapshot()->sources[0].status.id);
    EXPECT_EQ(refusal([&] { other.open({SourceSpec::parse("text:" + line.path())}); }), "");
}

TEST_F(Wards, ANamedBedKeepsItsOwnLimits) {
    AlarmLimits own(PatientType::infant);
    own.set_limit(AlarmKind::rate_low, 95);
    {
        SettingsFile settings(folder / "monitor.ini");
        store_limits(own, settings, "cot 1/é");
    }
    const SettingsFile settings(folder / "monitor.ini");
    EXPECT_EQ(stored_limits(settings, "cot 1/é"), own);
    EXPECT_EQ(stored_limits(settings, "cot 2"), AlarmLimits());
    EXPECT_EQ(stored_limits(settings), AlarmLimits());
}

}  // namespace
}  // namespace tactus::test
