#include <QDBusConnection>
#include <QDBusMessage>
#include <QDBusUnixFileDescriptor>
#include <QDBusVirtualObject>
#include <QTest>

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <csignal>
#include <mutex>

#include "core/base/input_error.h"
#include "core/base/random.h"
#include "core/record/formats.h"
#include "device/transport/pseudo_terminal.h"
#include "tests/support/fake_bluez.h"
#include "tests/support/program.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// A recorder, and the device whose numbers it is sent.
struct Recording {
    explicit Recording(std::string file)
        : path(std::move(file)),
          recorder({"record", "--source", "text:" + line.path() + "?rate=1000", "--seconds", "999", "--out", path}) {}

    void send(Random& random) {
        for (size_t count = 1 + random.below(20); count > 0; --count) {
            sent.push_back(static_cast<double>(random.below(4096)));
            waiting += fmt::format("{}\n", sent.back());
        }
        waiting.erase(0, line.write(waiting));
    }

    std::vector<double> read() const {
        try {
            return open_record(path)->read_all(0);
        } catch (const InputError& error) {
            EXPECT_TRUE(!std::filesystem::exists(path) || error.cause() == ErrorCause::no_samples ||
                        error.cause() == ErrorCause::not_found)
                << error.what();
            return {};
        }
    }

    std::string path;
    PseudoTerminal line;
    Program recorder;
    std::vector<double> sent;
    std::string waiting;
};

TEST(NothingLost, ARecorderKilledAtAnyMomentLeavesAnExactPrefix) {
    const Folder folder;
    Random random(7);
    for (int moment = 0; moment < 20; ++moment) {
        Recording recording(folder / fmt::format("{}.tactus", moment));
        ASSERT_TRUE(eventually([&] { return recording.line.host_is_listening(); }));
        size_t seen = 0;
        ASSERT_TRUE(eventually([&] {
            recording.send(random);
            return (seen = recording.read().size()) > 0;
        }));
        for (size_t steps = random.below(130); steps > 0; --steps) {
            recording.send(random);
            if (steps % 40 == 39) seen = recording.read().size();
            QTest::qSleep(10);
        }
        recording.recorder.signal(SIGKILL);
        recording.recorder.finish();

        const std::vector<double> kept = open_record(recording.path)->read_all(0);
        EXPECT_GE(kept.size(), seen);
        ASSERT_LE(kept.size(), recording.sent.size());
        EXPECT_TRUE(std::equal(kept.begin(), kept.end(), recording.sent.begin())) << moment;
        for (const std::string suffix : {"", "-wal"}) {
            EXPECT_EQ(std::filesystem::status(recording.path + suffix).permissions(),
                      std::filesystem::perms::owner_read | std::filesystem::perms::owner_write);
        }
    }
}

TEST(NothingLost, NoCommandReplacesARecordingUnasked) {
    const Folder folder;
    const std::string table = folder.write("in.csv", "time_s,II\n0,1\n0.01,2\n0.02,3\n");
    const std::string out = folder / "night.tactus";
    ASSERT_EQ(cli({"convert", table, out}).status, 0);
    const std::string before = contents_of(out);
    for (const std::vector<std::string>& command :
         std::vector<std::vector<std::string>>{{"convert", table, out},
                                               {"reconstruct", table, out, "--to-rate", "200"},
                                               {"experiment", "--strips", out},
                                               {"record", "--source", "sim:normal", "--seconds", "1", "--out", out}}) {
        const Outcome outcome = cli(command);
        EXPECT_EQ(outcome.status, 1);
        EXPECT_THAT(outcome.err, HasSubstr("--force"));
        EXPECT_EQ(contents_of(out), before);
    }
    EXPECT_EQ(cli({"reconstruct", table, out, "--to-rate", "200", "--force"}).status, 0);
    EXPECT_NE(contents_of(out), before);
}

TEST(EventsCommand, GivesEachEventOnceAndEndsWithTheRecord) {
    const Folder folder;
    Ecg ecg = simulate({.later_rhythm = Rhythm::asystole, .change_at_s = 20}, 30);
    ecg.alter(0, {8, 10}, [](double, double) { return missing_sample; });
    MemoryRecord record("patient", ecg.channels, ecg.leads);
    const std::string path = folder / "patient.hea";
    format_for_writing(path).write(record, path);

    EXPECT_THAT(cli({"events", path}).out, testing::StartsWith("start_s,end_s,kind\n8.000,10.00"));
    const std::string live = cli({"events", path, "--live"}).out;
    EXPECT_THAT(column(live, "kind"), ElementsAre("gap", "asystole"));
    EXPECT_EQ(numbers(column(live, "end_s")).at(1), 30);
    EXPECT_NEAR(numbers(column(live, "decided_s")).at(1) - numbers(column(live, "start_s")).at(1), 4.4, 0.4);
    EXPECT_EQ(cli({"events", path, "--signal", "sound"}).status, 1);
}

TEST(EventsCommand, TellsARecordedLeadOffFromAGap) {
    const Folder folder;
    const std::string path = folder / "loose.tactus";
    auto line = std::make_unique<PseudoTerminal>();
    Program recorder({"record", "--source", "text:" + line->path() + "?rate=100", "--seconds", "999", "--out", path});
    ASSERT_TRUE(eventually([&] { return line->host_is_listening(); }));
    std::string text;
    for (int sample = 0; sample < 300; ++sample) text += sample / 100 == 1 ? "!\n" : fmt::format("{}\n", sample % 7);
    ASSERT_EQ(line->write(text), text.size());
    ASSERT_TRUE(eventually([&] { return cli({"info", path}).out.find("\"samples\": 300") != std::string::npos; }));
    EXPECT_THAT(cli({"events", path}).out, HasSubstr("1.000,2.000,lead-off"));
}

struct ScreenSaver : QDBusVirtualObject {
    std::vector<std::string> calls;

    QString introspect(const QString& /*path*/) const override { return {}; }

    bool handleMessage(const QDBusMessage& message, const QDBusConnection& bus) override {
        const std::scoped_lock lock(mutex);
        calls.push_back((message.member() + ' ' + message.arguments().value(0).toString()).toStdString());
        return bus.send(message.createReply(42U));
    }

    std::mutex mutex;
};

TEST(TheWindow, KeepsTheScreenAwakeWhileItMonitors) {
    start_private_bus();
    ScreenSaver saver;
    QDBusConnection bus = QDBusConnection::sessionBus();
    ASSERT_TRUE(bus.registerVirtualObject("/org/freedesktop/ScreenSaver", &saver));
    ASSERT_TRUE(bus.registerService("org.freedesktop.ScreenSaver"));
    const Folder folder;
    const std::string record = folder.write("short.csv", "time_s,II\n0,1\n1,2\n2,1\n3,2\n4,1\n5,2\n");
    const Program window({"QT_QPA_PLATFORM=offscreen", program_path("tactus"), "--source", "replay:" + record}, "env");
    ASSERT_TRUE(QTest::qWaitFor(
        [&] {
            const std::scoped_lock lock(saver.mutex);
            return saver.calls.size() == 2;
        },
        60000));
    EXPECT_THAT(saver.calls, ElementsAre("Inhibit Tactus", "UnInhibit 42"));
    bus.unregisterObject("/org/freedesktop/ScreenSaver");
}

/// As logind does, it hands out one end of a pipe, and the lock lasts until every copy of that is closed.
struct Logind : QDBusVirtualObject {
    QString introspect(const QString& /*path*/) const override { return {}; }

    bool handleMessage(const QDBusMessage& message, const QDBusConnection& bus) override {
        const QVariantList arguments = message.arguments();
        const bool is_sleep_lock = message.interface() == "org.freedesktop.login1.Manager" &&
                                   message.member() == "Inhibit" && message.signature() == "ssss" &&
                                   arguments[0].toString().split(':').contains("sleep") && arguments[3] == "block";
        std::array<int, 2> ends{};
        if (!is_sleep_lock || pipe2(ends.data(), O_CLOEXEC) != 0) return false;
        bus.send(message.createReply(QVariant::fromValue(QDBusUnixFileDescriptor(ends[1]))));
        close(ends[1]);
        close(watched.exchange(ends[0]));
        return true;
    }

    bool is_locked() const {
        pollfd end{watched, POLLIN};
        return end.fd >= 0 && poll(&end, 1, 0) == 0;
    }

    std::atomic<int> watched = -1;
};

TEST(Sleep, IsInhibitedWhileASourceIsOpen) {
    start_private_bus();
    Logind logind;
    QDBusConnection bus = QDBusConnection::systemBus();
    ASSERT_TRUE(bus.registerVirtualObject("/org/freedesktop/login1", &logind));
    ASSERT_TRUE(bus.registerService("org.freedesktop.login1"));
    const Folder folder;
    const std::string source = "replay:" + folder.write("short.csv", "time_s,II\n0,1\n1,2\n2,1\n3,2\n4,1\n");
    for (const std::vector<std::string>& command : std::vector<std::vector<std::string>>{
             {"QT_QPA_PLATFORM=offscreen", program_path("tactus"), "--source", source},
             {program_path("tactus-cli"), "monitor", "--source", source},
             {program_path("tactus-cli"), "record", "--source", source, "--seconds", "9", "--out",
              folder / "a.tactus"}}) {
        const Program program(command, "env");
        ASSERT_TRUE(eventually([&] { return logind.is_locked(); })) << command[1];
        QTest::qWait(1000);
        EXPECT_TRUE(logind.is_locked()) << command[1];
        EXPECT_TRUE(eventually([&] { return !logind.is_locked(); })) << command[1];
    }
    bus.unregisterObject("/org/freedesktop/login1");
}

}  // namespace
}  // namespace tactus::test
