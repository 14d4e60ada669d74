// The bedside path without the window, in real time. Prints the share of a core that it takes, and the beats found:
//   live_bench SOURCE SECONDS

#include <QCoreApplication>
#include <QElapsedTimer>
#include <QTimer>

#include <fmt/core.h>

#include <ctime>

#include "device/bed/bed.h"

int main(int argc, char** argv) {
    using namespace tactus;
    const QCoreApplication application(argc, argv);
    if (argc != 3) return 2;

    Bed bed;
    const auto subscription = bed.subscribe();
    bed.open({SourceSpec::parse(argv[1])});

    size_t beats = 0;
    bool was_overloaded = false;
    QTimer collecting;
    QObject::connect(&collecting, &QTimer::timeout, [&] {
        for (const SharedSnapshot& snapshot : subscription->take()) {
            beats += snapshot->news.beats.size();
            was_overloaded |= std::ranges::count(snapshot->news.raised_alarms, AlarmKind::overload, &Alarm::kind) > 0;
        }
    });
    collecting.start(100);
    QTimer::singleShot(1000 * std::stoi(argv[2]), Qt::PreciseTimer, &QCoreApplication::quit);

    const std::clock_t start = std::clock();
    QElapsedTimer wall;
    wall.start();
    QCoreApplication::exec();
    const double busy_s = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    fmt::print("{:.4f} {}\n", 1000 * busy_s / static_cast<double>(wall.elapsed()), beats);
    return was_overloaded ? 1 : 0;
}
