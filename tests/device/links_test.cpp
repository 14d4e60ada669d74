#include <fstream>

#include "core/record/formats.h"
#include "device/acquisition/link_log.h"
#include "device/acquisition/source.h"
#include "device/transport/port_list.h"
#include "device/transport/pseudo_terminal.h"
#include "tests/support/collector.h"
#include "tests/support/recording.h"
#include "tests/support/running_port.h"

/// Searches, network links and captures, through real ports and sockets.
namespace tactus::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

const std::string patient = "sim:normal?noise=0.01&rate=250";

/// Keeps the first channel of each source's heart.
struct Listener {
    std::vector<double> counts_of(SourceId source) {
        const std::scoped_lock lock(mutex);
        return counts[source];
    }

    bool all_have(size_t samples) {
        return eventually([&] {
            return std::ranges::all_of(acquisition.status(),
                                       [&](const SourceStatus& one) { return counts_of(one.id).size() >= samples; });
        });
    }

    void keep(const Delivery& delivery) {
        if (!shows_the_heart(delivery.stream->channels[0])) return;
        const std::scoped_lock lock(mutex);
        std::vector<double>& kept = counts[delivery.stream->source];
        if (delivery.block.is_gap()) kept.insert(kept.end(), delivery.block.length, lost);
        if (!delivery.block.is_gap())
            kept.insert(kept.end(), delivery.block.counts[0].begin(), delivery.block.counts[0].end());
    }

    std::mutex mutex;
    std::map<SourceId, std::vector<double>> counts;
    Acquisition acquisition{[this](const Delivery& delivery) { keep(delivery); }};
};

/// What the device's own driver makes of it, with no link between.
std::vector<double> sent_by(const std::string& device) {
    Conversation talk(device, patient);
    talk.run_until(40);
    std::vector<double> counts;
    for (const std::vector<double>& frame : talk.host.frames()) counts.push_back(frame[0]);
    return counts;
}

std::string capture_of(const SourceStatus& source) {
    size_t position = 0;
    return source.log->read(position);
}

/// Plays a capture in simulated time.
struct Replay {
    explicit Replay(const std::string& path)
        : source(
              0, SourceSpec::parse("replay:" + path), [this] { return time_s; },
              [this](const Delivery& d) { heard.keep(d); },
              [this](const ClockPoll& poll) { polls += poll.poll.sent_s.has_value(); }) {
        source.start();
        for (; time_s < 120 && source.status().state != LinkState::ended; time_s += 0.02) source.tick();
    }

    double time_s = 50;
    int polls = 0;
    Listener heard;
    Source source;
};

TEST(Auto, GivesADevicesOwnSamplesWithNoneLostAfterTheFirst) {
    const std::vector<std::string> devices{
        "text:x?baud=9600", "text:x?baud=74880", "text:x?baud=230400", "pic6116:x", "pic6116:x?mode=binary&order=big",
        "chestbelt:x",      "olimex:x"};
    std::list<RunningPort> ports;
    Listener listener;
    for (const std::string& device : devices)
        listener.acquisition.add({SourceSpec::parse("auto:" + ports.emplace_back(device, patient).path())});
    ASSERT_TRUE(listener.all_have(1000));
    listener.acquisition.stop();
    for (SourceId id = 0; id < devices.size(); ++id) {
        const std::vector<double> sent = sent_by(devices[id]);
        EXPECT_FALSE(std::ranges::search(sent, listener.counts_of(id)).empty()) << devices[id];
    }
}

/// These sample from the moment at which they are started, which differs from run to run.
TEST(Auto, StartsTheDevicesThatMustBeAskedAndUsesWhatIsKnownOfThem) {
    const std::vector<std::string> protocols{"node", "bitalino", "cyton"};
    std::list<RunningPort> ports;
    Listener listener;
    for (const std::string& protocol : protocols) {
        const std::string path =
            ports.emplace_back(protocol + ":x", patient, EmulationOptions{}, PortOptions{.bootloader_s = 1}).path();
        listener.acquisition.set_known_devices({{"", SourceSpec::parse(fmt::format("{}:{}?lag=7", protocol, path))}});
        listener.acquisition.add({SourceSpec::parse("auto:" + path)});
    }
    ASSERT_TRUE(listener.all_have(500));
    for (const SourceStatus& source : listener.acquisition.status()) {
        EXPECT_THAT(source.found, AllOf(testing::StartsWith(protocols[source.id]), testing::EndsWith("?lag=7")));
        EXPECT_EQ(source.missing_samples, 0) << source.found;
    }
}

TEST(Serial, ANodeIsNotSpokenToWhileItsBootloaderWaits) {
    const RunningPort mega("node:x", patient, {}, {.bootloader_s = 2});
    Listener listener;
    listener.acquisition.add({SourceSpec::parse("node:" + mega.path())});
    EXPECT_EQ(listener.acquisition.status()[0].state, LinkState::connecting);
    EXPECT_TRUE(listener.all_have(250));
}

TEST(Serial, AnEmulatorIsListedForAsLongAsItRuns) {
    const auto is_listed = [](const std::string& path) {
        return std::ranges::count(list_serial_ports(), path, &SerialPortInfo::path) > 0;
    };
    const PseudoTerminal terminal;
    std::optional<ListedPort> listed(std::in_place, terminal.path(), "Emulated");
    EXPECT_TRUE(is_listed(terminal.path()));
    listed.reset();
    EXPECT_FALSE(is_listed(terminal.path()));

    // As one that was killed leaves it.
    std::ofstream(std::string(std::getenv("XDG_RUNTIME_DIR")) + "/tactus/ports/9") << terminal.path() << "\nEmulated\n";
    EXPECT_FALSE(is_listed(terminal.path()));
}

TEST(Tcp, AddressesAreChecked) {
    for (const char* good : {"tcp/192.168.4.1:23", "tcp/esp32.local:8080", "tcp/[::1]:65535"})
        EXPECT_EQ(SourceSpec::parse(std::string("node:") + good + "?rate=250").address(), good);
    for (const char* bad :
         {"tcp/board", "tcp/:23", "tcp/board:0", "tcp/board:65536", "tcp/board:23x", "tcp/a b:23", "tcp/::1:23"})
        EXPECT_THAT(refusal([&] { SourceSpec::parse(std::string("node:") + bad); }), HasSubstr("tcp/HOST:PORT")) << bad;
}

TEST(Tcp, CarriesEveryByteProtocolNamedOrFound) {
    std::list<RunningPort> boards;
    Listener listener;
    for (const std::string protocol : {"text", "pic6116", "node", "chestbelt", "bitalino", "olimex", "cyton"}) {
        for (const std::string& asked : {protocol, std::string("auto")}) {
            const RunningPort& board =
                boards.emplace_back(protocol + ":x", patient, EmulationOptions{"0"}, PortOptions{.tcp_port = 0});
            listener.acquisition.add({SourceSpec::parse(asked + ":" + board.path())});
        }
    }
    ASSERT_TRUE(listener.all_have(500));
    for (const SourceStatus& source : listener.acquisition.status()) EXPECT_EQ(source.missing_samples, 0) << source.id;
}

TEST(Tcp, GoesOnWhenTheBoardIsBack) {
    std::optional<RunningPort> board(std::in_place, "node:x", patient, EmulationOptions{}, PortOptions{.tcp_port = 0});
    const std::string address = board->path();
    Listener listener;
    const auto problem = [&] { return listener.acquisition.status()[0].problem; };
    listener.acquisition.add({SourceSpec::parse("node:" + address)});
    ASSERT_TRUE(listener.all_have(100));
    board.reset();
    ASSERT_TRUE(eventually([&] { return problem().find("refused") != std::string::npos; })) << problem();
    EXPECT_THAT(problem(), HasSubstr(address));

    const size_t before = listener.counts_of(0).size();
    board.emplace("node:x", patient, EmulationOptions{},
                  PortOptions{.tcp_port = std::stoi(address.substr(address.rfind(':') + 1))});
    ASSERT_TRUE(listener.all_have(before + 1000));
    EXPECT_GT(listener.acquisition.status()[0].missing_samples, 200);
}

TEST(Capture, ReplaysToTheSameSamplesGapsAndPolls) {
    const Folder folder;
    const std::vector<std::string> asked{"node", "auto", "polar", "cyton"};
    std::list<RunningPort> ports;
    Listener listener;
    for (const std::string& protocol : asked) {
        const EmulationOptions bad_link{"0", 1, {.drop = protocol == "polar" ? 0.15 : 0.0005}};
        const RunningPort& port =
            ports.emplace_back(protocol == "auto" ? "olimex:x" : protocol + ":x", patient, bad_link);
        listener.acquisition.add({SourceSpec::parse(protocol + ":" + port.path())});
    }
    ASSERT_TRUE(listener.all_have(1200));
    listener.acquisition.stop();
    for (const SourceStatus& live : listener.acquisition.status()) {
        Replay replay(folder.write("capture.txt", capture_of(live)));
        const SourceStatus played = replay.source.status();
        EXPECT_EQ(played.state, LinkState::ended) << asked[live.id];
        EXPECT_EQ(replay.heard.counts_of(0), listener.counts_of(live.id)) << asked[live.id];
        EXPECT_EQ(played.device.lost_packets, live.device.lost_packets) << asked[live.id];
        EXPECT_EQ(replay.polls > 10, asked[live.id] == "node");
    }
}

TEST(Capture, ALongLinkKeepsItsBeginningAndItsEndInBoundedMemory) {
    LinkLog log(SourceSpec::parse("text:x?rate=100"), 16000);
    size_t position = 0;
    std::string followed = log.read(position);
    log.add({LinkEvent::Kind::opened, 0}, 0);
    for (int i = 0; i < 100000; ++i) {
        log.add({LinkEvent::Kind::received, 0.01 * i, 0, (i == 0 ? "II\n" : "") + std::to_string(i) + '\n'}, 0);
        followed += log.read(position);
    }
    EXPECT_EQ(std::ranges::count(followed, '\n'), 100003);
    const std::string saved = log.read(position = 0);
    EXPECT_LT(saved.size(), 18000U);

    const Folder folder;
    Replay replay(folder.write("capture.txt", saved));
    const std::vector<double> counts = replay.heard.counts_of(0);
    EXPECT_EQ(counts.at(0), 0);
    EXPECT_EQ(counts.back(), 99999);
    EXPECT_NEAR(static_cast<double>(std::ranges::count(counts, lost)), 100, 2);
}

TEST(Capture, DamageIsNamedByItsLineAndACutEndIsNone) {
    const Folder folder;
    const std::string start = "tactus-capture 1\nsource text:x?rate=100\n0.5 opened\n0.6 received 0 310a320a\n";
    const auto refusal_of = [&](const std::string& text) {
        return refusal([&] { Replay(folder.write("c.txt", text)); });
    };
    EXPECT_THAT(refusal_of("tactus-capture 2\n"), AllOf(HasSubstr("c.txt, line 1"), HasSubstr("newer")));
    EXPECT_THAT(refusal_of("tactus-capture 1\nsource sim:af\n"), AllOf(HasSubstr("line 2"), HasSubstr("no device")));

    Replay damaged(folder.write("c.txt", start + "0.7 received 0 3z\n0.8 received 0 330a\n"));
    EXPECT_THAT(damaged.source.status().problem, AllOf(HasSubstr("c.txt"), HasSubstr("line 5")));
    EXPECT_THAT(damaged.heard.counts_of(0), testing::ElementsAre(1, 2));
    Replay cut(folder.write("c.txt", "\xEF\xBB\xBF" + start + "\r\n# the fault is here\r\n0.7 rece"));
    EXPECT_EQ(cut.source.status().state, LinkState::ended);
    EXPECT_THAT(cut.heard.counts_of(0), testing::ElementsAre(1, 2));
}

}  // namespace
}  // namespace tactus::test
