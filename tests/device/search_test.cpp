#include <gmock/gmock.h>
#include <rapidcheck.h>

#include "device/emulation/wire.h"
#include "tests/support/collector.h"

/// The search of `auto:`, in simulated time.
namespace tactus::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::Not;

const std::string patient = "sim:normal?noise=0.01&rate=250";

/// It hears a device through a serial line, or noise in its place while the speed is wrong.
struct Search : Collector {
    enum class WrongSpeed : uint8_t { resampled, random, silent };

    explicit Search(const std::string& source = "auto:x?wait=2") : driver(driver_for(source)) {
        driver->connect(*this);
    }

    void set_baud(int baud) override { bauds.push_back(baud); }
    void send(std::string_view bytes) override {
        first_word_s = std::min(first_word_s, time_s);
        Collector::send(bytes);
    }

    std::string heard(const std::string& bytes, int baud) {
        if (bauds.back() == baud || wrong_speed == WrongSpeed::resampled) return as_heard_at(bytes, baud, bauds.back());
        std::string noise(wrong_speed == WrongSpeed::random ? bytes.size() : 0, 0);
        for (char& byte : noise) byte = static_cast<char>(random.below(256));
        return noise;
    }

    /// Returns what was found; empty if nothing was by then.
    std::string run(const std::function<std::string(double)>& device_sends, int baud, double until_s) {
        while (time_s < until_s && !driver->found()) {
            time_s += random.uniform(0.013, 0.027);
            if (const std::string bytes = heard(device_sends(time_s), baud); !bytes.empty())
                driver->receive(0, bytes, *this);
            driver->advance(*this);
        }
        return driver->found() ? driver->found()->source : "";
    }

    std::string run(const std::string& device_text, double starts_at_s, double until_s) {
        const SourceSpec spec = SourceSpec::parse(device_text);
        EmulatedDevice device(spec, SourceSpec::parse(patient), {"0"});
        const int baud = static_cast<int>(*spec.number("baud"));
        size_t passed = 0;
        const auto device_sends = [&](double now_s) {
            std::string bytes;
            for (; passed < sent.size(); ++passed) {
                if (now_s > starts_at_s)
                    device.receive(as_heard_at(sent[passed], bauds.back(), baud), now_s - starts_at_s);
            }
            for (const Packet& packet : device.advance(std::max(now_s - starts_at_s, 0.0)))
                bytes += now_s > starts_at_s ? packet.bytes : "";
            return bytes;
        };
        return run(device_sends, baud, until_s);
    }

    std::unique_ptr<Driver> driver;
    std::vector<int> bauds;
    double first_word_s = INFINITY;
    WrongSpeed wrong_speed = WrongSpeed::resampled;
    Random random{1};
};

constexpr std::array wrong_speeds{Search::WrongSpeed::resampled, Search::WrongSpeed::random,
                                  Search::WrongSpeed::silent};

/// Of the six seconds, measuring a rate takes two.
TEST(Search, FindsWhatStreamsByItselfWithoutAWord) {
    for (const char* device : {"text:x?baud=9600", "text:x?baud=19200", "text:x?baud=38400", "text:x?baud=57600",
                               "text:x", "text:x?baud=230400", "pic6116:x", "pic6116:x?mode=binary", "chestbelt:x",
                               "olimex:x", "olimex:x?baud=115200"}) {
        for (const auto wrong_speed : wrong_speeds) {
            for (const double bootloader_s : {0.0, 0.7, 1.6}) {
                Search search;
                search.wrong_speed = wrong_speed;
                EXPECT_EQ(search.run(device, bootloader_s, 3.5), device) << bootloader_s;
                EXPECT_TRUE(search.sent.empty()) << device;
            }
        }
    }
}

TEST(Search, FindsTextAtRareSpeeds) {
    for (const int baud : {4800, 14400, 28800, 31250, 74880, 250000, 1000000}) {
        const std::string device = "text:x?baud=" + std::to_string(baud);
        EXPECT_EQ(Search().run(device, 0, 3), device);
    }
}

TEST(Search, AsksASilentDeviceOnlyAfterItsBootloader) {
    for (const char* device : {"node:x", "node:x?baud=9600", "node:x?baud=230400", "bitalino:x", "cyton:x"}) {
        Search search;
        EXPECT_EQ(search.run(device, 1.9, 5.8), device);
        EXPECT_GT(search.first_word_s, 2.5) << device;
    }
}

TEST(Search, ABitalinoIsSentNothingButItsOwnQuestion) {
    Search search;
    search.run("bitalino:x", 0, 6);
    EXPECT_THAT(search.sent, testing::ElementsAre("\xFF", "\x07"));
}

TEST(Search, Uses1200BaudOnlyWhenAsked) {
    Search unasked;
    EXPECT_EQ(unasked.run("pic6116:x?baud=1200", 0, 60), "");
    EXPECT_THAT(unasked.bauds, Not(Contains(1200)));
    EXPECT_EQ(Search("auto:x?baud=1200").run("pic6116:x?baud=1200", 0, 3), "pic6116:x?baud=1200");
}

TEST(Search, KeepsTheUsersSettingsThatTheDeviceTakes) {
    EXPECT_EQ(Search("auto:x?rate=250&zero=512").run("text:x?baud=9600", 0, 3), "text:x?baud=9600&rate=250&zero=512");
    EXPECT_EQ(Search("auto:x?rate=250").run("bitalino:x", 0, 6), "bitalino:x");
}

TEST(Search, StaysForASlowSketchAndHandsOnItsHeaderButNoCutLine) {
    for (const auto& [opening, kept] :
         {std::pair<std::string, std::string>("Booting...\r\nI,II\r\n", "Booting...\r\nI,II\r\n"),
          {"2,400\r\n", "\n"}}) {
        Search search;
        std::string all;
        const auto sketch = [&, opening = opening, next_s = 0.05](double now_s) mutable {
            if (now_s < next_s) return std::string();
            next_s += 0.2;
            std::string line = all.empty() ? opening : "512,400\r\n";
            all += line;
            return line;
        };
        ASSERT_EQ(search.run(sketch, 115200, 3), "text:x");
        EXPECT_THAT(all.substr(all.size() - search.driver->found()->usable_bytes),
                    testing::StartsWith(kept + "512,400"));
    }
}

TEST(Search, SaysWhetherItHeardNothingOrNothingThatItKnows) {
    Search silent;
    silent.run([](double) { return std::string(); }, 9600, 13);
    EXPECT_THAT(silent.driver->report().refusal, HasSubstr("nothing was heard"));
    Search gps;
    EXPECT_EQ(gps.run([](double) { return std::string("$GPGLL,4916.45,N,12311.12,W,225444,A*31\r\n"); }, 9600, 30), "");
    EXPECT_THAT(gps.driver->report().refusal, HasSubstr("no protocol that Tactus knows"));
}

TEST(Search, NoiseIsNoDevice) {
    EXPECT_TRUE(rc::check([] {
        Search search;
        search.random = Random(*rc::gen::arbitrary<uint32_t>());
        const size_t pace = *rc::gen::inRange<size_t>(1, 40);
        const auto noise = [&](double) {
            std::string bytes(pace, 0);
            for (char& byte : bytes) byte = static_cast<char>(search.random.below(256));
            return bytes;
        };
        RC_ASSERT(search.run(noise, 19200, 4).empty());
    }));
}

TEST(SerialLine, ForgivesTwoPercentAndGarblesAnotherSpeed) {
    const std::string line = "512,498\r\n";
    EXPECT_EQ(as_heard_at(line, 117647, 115200), line);
    EXPECT_NE(as_heard_at(line, 250000, 230400), line);
    EXPECT_EQ(as_heard_at("U", 9600, 115200), std::string(5, '\0'));
}

}  // namespace
}  // namespace tactus::test
