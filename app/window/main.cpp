#include <QApplication>
#include <QCommandLineParser>
#include <QScreen>
#include <QStandardPaths>
#include <QThread>
#include <QTimer>

#include <fmt/core.h>

#include "app/interruption.h"
#include "app/sleep_lock.h"
#include "app/window/stay_awake.h"
#include "core/base/input_error.h"
#include "core/record/staged_file.h"
#include "device/acquisition/capture_files.h"
#include "device/bed/bed_settings.h"
#include "device/network/lsl_sender.h"
#include "ui/main_window.h"
#include "ui/shared/theme.h"

namespace tactus {
namespace {

constexpr int bad_input = 1;
constexpr int wrong_usage = 2;

constexpr std::string_view usage = R"(Tactus, an open heart monitor. Not a certified medical device.

Usage: tactus [RECORD] [--source SOURCE]... [--recordings FOLDER] [--capture FILE] [--lsl] [--demo nodes]

  RECORD               A record to review
  --source SOURCE      Where the samples come from (default: the devices last open, or else sim:normal)
  --recordings FOLDER  Where the Record button writes (default: Tactus in your documents)
  --capture FILE       Save each link's raw bytes with their times, for a bug report
  --lsl                Send the signals, beats and alarms out on Lab Streaming Layer
  --demo nodes         Three emulated nodes with different clocks and links, and the Clocks page
  --version, --help

)";

int fail(int status, std::string_view message) {
    fmt::print(stderr, "tactus: {}\n", message);
    return status;
}

bool has_display() {
    return !qEnvironmentVariableIsEmpty("DISPLAY") || !qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY") ||
           !qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM");
}

std::vector<SourceSpec> sources_from(const QCommandLineParser& arguments) {
    std::vector<SourceSpec> sources;
    if (arguments.positionalArguments().size() > 1) throw InputError("one record can be reviewed at a time");
    for (const QString& source : arguments.values("source"))
        sources.push_back(DeviceStore().resolve(source.toStdString()));
    if (arguments.isSet("demo") && (arguments.value("demo") != "nodes" || !sources.empty())) {
        throw InputError("the one demo is '--demo nodes', and it takes no source");
    }
    return sources;
}

/// The window is gone by now, so what it would have said goes to the terminal.
void tell_of_troubled_recordings(const Bed& bed) {
    while (!std::ranges::all_of(bed.snapshot()->recordings, &RecordingStatus::is_over)) QThread::msleep(20);
    const SharedSnapshot last = bed.snapshot();
    for (const RecordingStatus& recording : last->recordings) {
        const RecordingFiles& files = recording.files;
        if (recording.error) {
            fail(bad_input, recording.error->what());
        } else if (files.trouble) {
            fail(bad_input, fmt::format("{}; the recording went on in {}", files.trouble->what(), files.path.string()));
        }
    }
}

int show_window(std::vector<SourceSpec> sources, const QCommandLineParser& arguments) {
    const QString record = arguments.positionalArguments().value(0);
    const bool is_demo = arguments.isSet("demo");
    QString recordings = arguments.value("recordings");
    if (recordings.isEmpty())
        recordings = QStandardPaths::writableLocation(QStandardPaths::DocumentsLocation) + "/Tactus";
    ui::apply_theme();
    const DeviceStore store;
    SettingsFile settings(store.settings_path());
    std::optional<CaptureFiles> captures;
    if (arguments.isSet("capture")) captures.emplace(arguments.value("capture").toStdString(), false);
    Bed bed;
    std::optional<LslSender> lsl;
    if (arguments.isSet("lsl")) lsl.emplace(bed, "1", [](std::string_view problem) { fail(bad_input, problem); });
    ui::MainWindow window(bed, settings, store, recordings);
    if (sources.empty() && record.isEmpty()) sources = stored_sources(settings, store);
    const bool is_first_screen = sources.empty() && record.isEmpty() && !is_demo;
    if (is_first_screen) sources.push_back(SourceSpec::parse("sim:normal"));
    if (is_demo) bed.open_demo();
    if (!is_demo && !sources.empty()) bed.open(sources);
    window.bed().refresh();
    if (is_first_screen) window.offer_devices();
    if (!record.isEmpty()) window.review(record);
    if (is_demo) window.show_page(ui::Page::clocks);
    if (window.restoreGeometry(settings.value("view/window").toByteArray())) {
        window.show();
    } else {
        window.resize(window.screen()->availableSize());
        window.showMaximized();
    }
    StayAwake awake;
    SleepLock sleep_lock;
    QObject::connect(&window.bed(), &ui::BedView::status_changed, &awake, [&] {
        const bool is_monitoring = std::ranges::any_of(
            window.bed().sources(), [](const OpenSource& s) { return s.status.state != LinkState::ended; });
        awake.set(is_monitoring);
        sleep_lock.set(is_monitoring);
        for (const OpenSource& source : window.bed().sources()) {
            if (captures) captures->follow(source.status);
        }
    });

    // Leaving by the front door closes a recording in good order.
    const Interruption interruption;
    QTimer watch;
    QObject::connect(&watch, &QTimer::timeout, [&] {
        if (interruption.happened()) QApplication::exit();
    });
    watch.start(250);
    const int status = QApplication::exec();
    settings.set("view/window", window.saveGeometry());
    window.hide();
    bed.stop();
    tell_of_troubled_recordings(bed);
    const std::string problem = captures ? captures->finish() : "";
    return problem.empty() ? status : fail(bad_input, problem);
}

int run(int argc, char** argv) {
    QCommandLineParser arguments;
    arguments.addOptions({QCommandLineOption(QStringList{"h", "help"}), QCommandLineOption("version"),
                          QCommandLineOption("source", {}, "SOURCE"), QCommandLineOption("recordings", {}, "FOLDER"),
                          QCommandLineOption("capture", {}, "FILE"), QCommandLineOption("lsl"),
                          QCommandLineOption("demo", {}, "NAME")});
    if (!arguments.parse(QStringList(argv, argv + argc))) {
        return fail(wrong_usage, arguments.errorText().toStdString() + " (see --help)");
    }
    if (arguments.isSet("help") || arguments.isSet("version")) {
        fmt::print("{}",
                   arguments.isSet("help") ? std::string(usage) + describe_protocols() : "tactus " TACTUS_VERSION "\n");
        return 0;
    }
    std::vector<SourceSpec> sources;
    try {
        sources = sources_from(arguments);
    } catch (const InputError& error) {
        return fail(wrong_usage, error.what());
    }
    if (!has_display()) {
        return fail(bad_input,
                    fmt::format("there is no display for the window. This needs none: {}-cli record --source "
                                "sim:normal --seconds 10 --out first.csv",
                                argv[0]));
    }
    const QApplication application(argc, argv);
    QApplication::setDesktopFileName("org.tactus.Tactus");
    try {
        return show_window(sources, arguments);
    } catch (const InputError& error) {
        return fail(bad_input, error.what());
    }
}

}  // namespace
}  // namespace tactus

int main(int argc, char** argv) {
    tactus::clean_up_at_signals();
    return tactus::run(argc, argv);
}
