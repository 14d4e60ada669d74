// Measures the real window. Run it on an idle machine, under a display of 1920×1080:
//   window_bench frames | ward [SOURCE] | latency | memory RECORD | review RECORD

#include <QApplication>
#include <QPushButton>
#include <QScreen>
#include <QTemporaryDir>
#include <QTest>

#include <fmt/core.h>
#include <sys/resource.h>

#include <fstream>
#include <thread>

#include "core/base/statistics.h"
#include "device/transport/host_clock.h"
#include "device/transport/pseudo_terminal.h"
#include "ui/main_window.h"
#include "ui/review/review_page.h"
#include "ui/shared/lane.h"
#include "ui/shared/theme.h"
#include "ui/ward/ward_window.h"

namespace tactus::bench {
namespace {

/// Unlike QTest's waiting, this sleeps in the event loop as the program does.
void run_for(int milliseconds) {
    QEventLoop loop;
    QTimer::singleShot(milliseconds, &loop, &QEventLoop::quit);
    loop.exec();
}

double resident_mb() {
    double pages = 0;
    std::ifstream("/proc/self/statm") >> pages >> pages;
    return pages * static_cast<double>(sysconf(_SC_PAGESIZE)) / 1e6;
}

struct Screen {
    explicit Screen(const std::string& source) {
        if (!source.empty()) bed.open({SourceSpec::parse(source)});
        window.setGeometry(window.screen()->geometry());
        window.showFullScreen();
    }

    void show_all_leads() {
        run_for(3000);
        window.activateWindow();
        run_for(300);
        QTest::keyClick(&window, Qt::Key_L);
        run_for(7000);
    }

    QList<QWidget*> lanes() const { return window.findChildren<QWidget*>("lane"); }

    QTemporaryDir folder;
    DeviceStore store{folder.filePath("devices.json").toStdString()};
    SettingsFile settings{store.settings_path()};
    Bed bed;
    ui::MainWindow window{bed, settings, store, folder.path()};
};

struct PaintCounter : QObject {
    int paints = 0;

    bool eventFilter(QObject* /*watched*/, QEvent* event) override {
        paints += event->type() == QEvent::Paint;
        return false;
    }
};

void measure_frames() {
    constexpr int seconds = 20;
    Screen screen("sim:normal?rate=500");
    screen.show_all_leads();
    PaintCounter counter;
    screen.lanes().back()->installEventFilter(&counter);
    const double before_s = seconds_on(CLOCK_PROCESS_CPUTIME_ID);
    run_for(1000 * seconds);
    fmt::print("{} lanes at {}x{}: {:.1f} frames a second on {:.1f}% of a core\n", screen.lanes().size(),
               screen.window.width(), screen.window.height(), 1.0 * counter.paints / seconds,
               100 * (seconds_on(CLOCK_PROCESS_CPUTIME_ID) - before_s) / seconds);
}

void measure_ward(const std::string& source) {
    constexpr int seconds = 20;
    const QTemporaryDir folder;
    const DeviceStore store(folder.filePath("devices.json").toStdString());
    SettingsFile settings(store.settings_path());
    std::array<Bed, 16> beds;
    std::vector<NamedBed> named;
    for (Bed& bed : beds) {
        named.push_back({std::to_string(named.size() + 1), &bed});
        bed.open({SourceSpec::parse(source)});
    }
    LocalWard ward(named);
    ui::WardWindow window(ward, named, settings, store, folder.path(), {});
    window.setGeometry(window.screen()->geometry());
    window.showFullScreen();
    run_for(10'000);
    for (const char* open : {"", "1"}) {
        window.open_bed(open);
        run_for(2000);
        const double before_s = seconds_on(CLOCK_PROCESS_CPUTIME_ID);
        run_for(1000 * seconds);
        fmt::print("{} beds of {}, {}: {:.1f}% of a core, {:.0f} MB\n", beds.size(), source,
                   *open != 0 ? "one of them open" : "in the overview",
                   100 * (seconds_on(CLOCK_PROCESS_CPUTIME_ID) - before_s) / seconds, resident_mb());
    }
}

/// From writing the first sample of a pulse into a serial line, to its edge in the display server's pixels.
void measure_latency() {
    constexpr int64_t rate_hz = 500;
    constexpr int64_t spacing = 371;
    PseudoTerminal line;
    Screen screen("text:" + line.path() + "?rate=500");
    std::atomic<double> sent_s = 0;
    const std::jthread device([&](const std::stop_token& stop) {
        const auto start = std::chrono::steady_clock::now();
        for (int64_t sample = 0; !stop.stop_requested(); ++sample) {
            std::this_thread::sleep_until(start + std::chrono::microseconds(sample * 1'000'000 / rate_hz));
            std::string text;
            for (int lead = 0; lead < 12; ++lead)
                text += fmt::format("{}{}", sample % spacing < 25 ? 700 : 500, lead < 11 ? ',' : '\n');
            if (sample % spacing == 0) sent_s = seconds_on(CLOCK_MONOTONIC);
            line.write(text);
        }
    });
    screen.show_all_leads();
    const QWidget& lane = *screen.lanes().back();
    const QPoint middle = lane.mapToGlobal(QPoint(ui::Lane::gutter_px, lane.height() / 2));
    std::vector<bool> was_inked;
    std::vector<double> delays_ms;
    double answered_s = 0;
    while (delays_ms.size() < 40) {
        run_for(2);
        const QImage row =
            lane.screen()->grabWindow(0, middle.x(), middle.y(), lane.width() - ui::Lane::gutter_px, 1).toImage();
        std::vector<bool> is_inked(row.width());
        bool is_new = false;
        for (int x = 0; x < row.width(); ++x) {
            is_inked[x] = qGreen(row.pixel(x, 0)) > 120 && qRed(row.pixel(x, 0)) < 90;
            is_new |= is_inked[x] && !was_inked.empty() && !was_inked[x];
        }
        was_inked = is_inked;
        const double pulse_s = sent_s;
        if (is_new && std::exchange(answered_s, pulse_s) != pulse_s)
            delays_ms.push_back(1000 * (seconds_on(CLOCK_MONOTONIC) - pulse_s));
    }

    // Watching may have begun in the middle of the first.
    delays_ms.erase(delays_ms.begin());
    fmt::print("from the line to the screen: median {:.0f} ms, worst {:.0f} ms\n", median(delays_ms),
               std::ranges::max(delays_ms));
}

void measure_memory(const std::string& record) {
    Screen screen("replay:" + record + "?speed=400");
    for (int hours = 0; !screen.window.bed().now().has_ended;) {
        run_for(500);
        const SourceStatus& status = screen.window.bed().sources()[0].status;
        if (static_cast<double>(status.samples) / status.rate_hz.value_or(1) < 3600 * (hours + 2)) continue;
        fmt::print("{:2} h: {:.0f} MB\n", hours += 2, resident_mb());
    }
    const auto is_overload = [](const HistoryEntry& entry) {
        return entry.text.starts_with(alarm_info(AlarmKind::overload).title);
    };
    fmt::print("{} overloads\n", std::ranges::count_if(*screen.window.bed().now().history, is_overload));
}

/// Each time runs from the key to the end of the painting that it causes.
void measure_holter(ui::MainWindow& window, const ui::Document& document) {
    const auto press = [&](Qt::Key key, Qt::KeyboardModifiers modifiers = {}) {
        const double before_s = seconds_on(CLOCK_MONOTONIC);
        QTest::keyClick(window.focusWidget(), key, modifiers);
        QCoreApplication::processEvents();
        return 1000 * (seconds_on(CLOCK_MONOTONIC) - before_s);
    };
    const auto slowest_of = [&](Qt::Key key) {
        double slowest_ms = 0;
        for (int i = 0; i < 20; ++i) slowest_ms = std::max(slowest_ms, press(key));
        return slowest_ms;
    };
    window.findChild<QPushButton*>("templates_tab")->click();
    run_for(200);
    fmt::print("slowest page of templates: {:.0f} ms\n", slowest_of(Qt::Key_PageDown));
    press(Qt::Key_Home);
    press(Qt::Key_Right, Qt::ShiftModifier);
    const int64_t before = document.results().whole.ventricular.beats;
    const double relabelling_ms = press(Qt::Key_V);
    fmt::print("{} beats relabelled in {:.0f} ms\n", document.results().whole.ventricular.beats - before,
               relabelling_ms);
    press(Qt::Key_Home);
    fmt::print("the largest template back to N in {:.0f} ms\n", press(Qt::Key_N));
    fmt::print("a template opens in {:.0f} ms\n", press(Qt::Key_Return));
    fmt::print("slowest page of beats: {:.0f} ms\n", slowest_of(Qt::Key_PageDown));
    window.findChild<QPushButton*>("episodes_tab")->click();
    run_for(200);
    fmt::print("slowest confirmation of an episode: {:.0f} ms\n", slowest_of(Qt::Key_C));
}

/// In seconds from the wish to open a record until each is on the screen.
struct Opening {
    double drawn_s = 0;
    double first_hour_s = 0;
    double finished_s = 0;
    double longest_stall_s = 0;  ///< of the window meanwhile
};

Opening open_for_review(ui::MainWindow& window, const QString& record) {
    run_for(500);
    const ui::Document& document = window.findChild<ui::ReviewPage*>()->document();
    const auto& paper = *window.findChild<ui::PaperView*>();
    Opening opening;
    const double start_s = seconds_on(CLOCK_MONOTONIC);
    const auto time_until = [&](const std::function<bool()>& is_reached) {
        for (bool was_reached = false; !was_reached;) {
            // One more turn paints it.
            was_reached = is_reached() || document.doing().isEmpty();
            const double before_s = seconds_on(CLOCK_MONOTONIC);
            run_for(2);
            opening.longest_stall_s = std::max(opening.longest_stall_s, seconds_on(CLOCK_MONOTONIC) - before_s);
        }
        return seconds_on(CLOCK_MONOTONIC) - start_s;
    };
    window.review(record);
    opening.drawn_s = time_until([&] { return !paper.lanes().empty(); });
    opening.first_hour_s =
        time_until([&] { return document.is_provisional() && document.awaiting_analysis()->start_s >= 3600; });
    opening.finished_s = time_until([&] { return document.is_analyzed(); });
    if (document.is_analyzed()) return opening;
    fmt::print(stderr, "{} could not be analysed\n", record.toStdString());
    std::_Exit(1);
}

/// The first line is JSON, for scripts.
void measure_review(const QString& record) {
    const QTemporaryDir empty_cache;
    qputenv("XDG_CACHE_HOME", empty_cache.path().toLocal8Bit());
    const Opening first = [&] {
        Screen earlier("");
        return open_for_review(earlier.window, record);
    }();
    Screen screen("");
    const Opening again = open_for_review(screen.window, record);
    fmt::print(R"({{"drawn_s":{:.3f},"first_hour_s":{:.3f},"finished_s":{:.3f},"again_s":{:.3f},)"
               R"("longest_stall_s":{:.3f}}})"
               "\n",
               first.drawn_s, first.first_hour_s, first.finished_s, again.finished_s, first.longest_stall_s);
    const ui::Document& document = screen.window.findChild<ui::ReviewPage*>()->document();
    auto& paper = *screen.window.findChild<ui::PaperView*>();
    fmt::print("{:.0f} hours, {} beats\n", document.info().duration_s() / 3600, document.interpretation().beats.size());

    std::pair<double, double> slowest;
    const auto redraw = [&] {
        std::vector<double> times_ms;
        for (int place = 1; place < 8; ++place) {
            const double before_s = seconds_on(CLOCK_MONOTONIC);
            paper.centre_on(document.info().duration_s() * place / 8);
            QCoreApplication::processEvents();
            times_ms.push_back(1000 * (seconds_on(CLOCK_MONOTONIC) - before_s));
        }
        slowest = std::max(slowest, {median(times_ms), paper.span().end_s - paper.span().start_s});
    };
    for (paper.zoom(1e9, 0); paper.span().end_s - paper.span().start_s > 0.5; paper.zoom(0.7, 0)) redraw();
    paper.set_paper_layout(ui::PaperLayout::disclosure);
    redraw();
    measure_holter(screen.window, document);
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    fmt::print("slowest zoom: {:.1f} ms, for {:.1f} s across\nmemory: {} MB at most\n", slowest.first, slowest.second,
               usage.ru_maxrss * 1024 / 1'000'000);
}

}  // namespace
}  // namespace tactus::bench

int main(int argc, char** argv) {
    const QApplication application(argc, argv);
    tactus::ui::apply_theme();
    const std::string_view what = argc > 1 ? argv[1] : "";
    if (what == "frames") {
        tactus::bench::measure_frames();
    } else if (what == "ward") {
        tactus::bench::measure_ward(argc > 2 ? argv[2] : "sim:normal");
    } else if (what == "latency") {
        tactus::bench::measure_latency();
    } else if (what == "memory" && argc == 3) {
        tactus::bench::measure_memory(argv[2]);
    } else if (what == "review" && argc == 3) {
        tactus::bench::measure_review(argv[2]);
    } else {
        fmt::print(stderr, "Usage: window_bench frames | ward [SOURCE] | latency | memory RECORD | review RECORD\n");
        return 2;
    }
}
