// The bedside path without the window, in real time. Prints the share of a core that it takes, and the beats found:
//   live_bench SOURCE SECONDS

#include <QCoreApplication>
#include <QElapsedTimer>
#include <QTimer>

#include <fmt/core.h>

#include <ctime>

#include "device/acquisition/acquisition.h"
#include "device/acquisition/live_analysis.h"

int main(int argc, char** argv) {
    using namespace tactus;
    const QCoreApplication application(argc, argv);
    if (argc != 3) return 2;

    LiveAnalysis analysis{FilterChoice()};
    Acquisition acquisition([&](Delivery delivery) { analysis.push(std::move(delivery)); });
    acquisition.add({SourceSpec::parse(argv[1])});

    size_t beats = 0;
    QTimer collecting;
    QObject::connect(&collecting, &QTimer::timeout, [&] {
        for (const StreamNews& news : analysis.take()) beats += news.update.beats;
    });
    collecting.start(100);
    QTimer::singleShot(1000 * std::stoi(argv[2]), Qt::PreciseTimer, &QCoreApplication::quit);

    const std::clock_t start = std::clock();
    QElapsedTimer wall;
    wall.start();
    QCoreApplication::exec();
    const double busy_s = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    fmt::print("{:.4f} {}\n", 1000 * busy_s / static_cast<double>(wall.elapsed()), beats);
    return analysis.skipped_samples() == 0 ? 0 : 1;
}
