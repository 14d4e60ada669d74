#include <QApplication>
#include <QStandardPaths>
#include <QThread>
#include <QTimer>

#include <fmt/core.h>

#include <csignal>

#include "app/interruption.h"
#include "app/sleep_lock.h"
#include "app/window/stay_awake.h"
#include "app/window/window_arguments.h"
#include "core/base/input_error.h"
#include "core/record/staged_file.h"
#include "device/acquisition/capture_files.h"
#include "device/bed/bed_settings.h"
#include "device/network/lsl_sender.h"
#include "ui/main_window.h"
#include "ui/shared/theme.h"
#include "ui/shared/window_place.h"
#include "ui/ward/ward_window.h"

namespace tactus {
namespace {

constexpr int bad_input = 1;
constexpr int wrong_usage = 2;

int fail(int status, std::string_view message) {
    fmt::print(stderr, "tactus: {}\n", message);
    return status;
}

bool has_display() {
    return !qEnvironmentVariableIsEmpty("DISPLAY") || !qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY") ||
           !qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM");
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

/// The beds, their views over the network, and the window on them.
class Desktop {
public:
    explicit Desktop(WindowArguments arguments) : arguments_(std::move(arguments)) {
        if (arguments_.recordings.empty())
            arguments_.recordings =
                QStandardPaths::writableLocation(QStandardPaths::DocumentsLocation).toStdString() + "/Tactus";
        if (!arguments_.capture.empty()) captures_.emplace(arguments_.capture, arguments_.may_replace);
        const auto tell = [](std::string_view problem) { fail(bad_input, problem); };
        for (const cli::BedPlan& plan : arguments_.beds) {
            named_.push_back({plan.name, &beds_.emplace_back()});
            if (arguments_.sends_lsl) lsl_.emplace_back(beds_.back(), plan.name, tell);
        }
        if (named_.size() > 1) keep_devices_apart(named_);
        const auto print_address = [](const JsonLine& line) {
            if (line.type != "web") return;
            fmt::print("{}", line.text);
            std::fflush(stdout);
        };
        network_.emplace(arguments_.network, named_, Station::Listener{print_address, tell});
        window_ = named_.size() == 1 ? start_one_bed() : start_ward();
    }

    int run() {
        ui::show_as_stored(*window_, settings_.value("view/window").toByteArray());

        // Leaving by the front door closes a recording in good order.
        const Interruption interruption;
        QTimer watch;
        QObject::connect(&watch, &QTimer::timeout, [&] {
            if (interruption.happened()) QApplication::exit();
            follow_sources();
        });
        watch.start(250);
        const int status = QApplication::exec();
        settings_.set("view/window", window_->saveGeometry());
        window_.reset();
        network_.reset();
        for (Bed& bed : beds_) bed.stop();
        for (const Bed& bed : beds_) tell_of_troubled_recordings(bed);
        const std::string problem = captures_ ? captures_->finish() : "";
        return problem.empty() ? status : fail(bad_input, problem);
    }

private:
    std::unique_ptr<QWidget> start_one_bed() {
        Bed& bed = beds_.front();
        cli::BedPlan& plan = arguments_.beds[0];
        const QString& record = arguments_.record;
        auto window = std::make_unique<ui::MainWindow>(
            bed, settings_, store_, ui::qstring(arguments_.recordings),
            ui::BedPlace{plan.is_named ? plan.name : "", plan.limits, network_->web_url()});

        // A named bed must not take up whichever device was last open, nor send a simulation under its name.
        const bool chooses = plan.sources.empty() && record.isEmpty() && !arguments_.is_demo;
        if (chooses && !plan.is_named) plan.sources = stored_sources(settings_, store_);
        const bool is_first_screen = chooses && plan.sources.empty();
        if (is_first_screen && !plan.is_named) plan.sources.push_back(SourceSpec::parse("sim:normal"));
        plan.start(bed, plan.sources);
        if (arguments_.is_demo) bed.open_demo();
        window->bed().refresh();
        if (is_first_screen) window->offer_devices();
        if (!record.isEmpty()) window->review(record);
        if (arguments_.is_demo) window->show_page(ui::Page::clocks);
        return window;
    }

    std::unique_ptr<QWidget> start_ward() {
        auto window = std::make_unique<ui::WardWindow>(network_->ward(), named_, settings_, store_,
                                                       ui::qstring(arguments_.recordings), network_->web_url());
        const std::vector<SourceSpec> sources = cli::sources_in(arguments_.beds);
        for (size_t i = 0; i < named_.size(); ++i) arguments_.beds[i].start(*named_[i].bed, sources);
        return window;
    }

    void follow_sources() {
        bool is_monitoring = arguments_.network.station_of.has_value();
        for (const Bed& bed : beds_) {
            for (const SharedSnapshot now = bed.snapshot(); const OpenSource& source : now->sources) {
                is_monitoring |= source.status.state != LinkState::ended;
                if (captures_) captures_->follow(source.status);
            }
        }
        awake_.set(is_monitoring);
        sleep_lock_.set(is_monitoring);
    }

    WindowArguments arguments_;
    DeviceStore store_;
    SettingsFile settings_{store_.settings_path()};
    std::optional<CaptureFiles> captures_;
    std::list<Bed> beds_;
    std::vector<NamedBed> named_;
    std::list<LslSender> lsl_;
    std::optional<cli::NetworkViews> network_;
    std::unique_ptr<QWidget> window_;
    StayAwake awake_;
    SleepLock sleep_lock_;
};

int run(int argc, char** argv) {
    try {
        WindowArguments arguments(QStringList(argv, argv + argc));
        if (!arguments.help.empty() || arguments.wants_version) {
            fmt::print("{}", arguments.help.empty() ? "tactus " TACTUS_VERSION "\n" : arguments.help);
            return 0;
        }
        if (!has_display()) {
            return fail(bad_input,
                        fmt::format("there is no display for the window. This needs none: {}-cli record --source "
                                    "sim:normal --seconds 10 --out first.csv",
                                    argv[0]));
        }
        std::signal(SIGPIPE, SIG_IGN);
        const QApplication application(argc, argv);
        QApplication::setDesktopFileName("org.tactus.Tactus");
        ui::apply_theme();
        return Desktop(std::move(arguments)).run();
    } catch (const cli::UsageError& error) {
        return fail(wrong_usage, error.what());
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
