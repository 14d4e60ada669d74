#include "app/cli/listening.h"

#include <QCoreApplication>
#include <QDeadlineTimer>
#include <QThread>

#include "app/cli/command.h"
#include "core/base/input_error.h"
#include "device/acquisition/device_store.h"

namespace tactus::cli {
namespace {

bool is_over(const SourceStatus& source) {
    return source.state == LinkState::ended || (!source.problem.empty() && !source.retries);
}

}  // namespace

SourceSpec source_argument(const std::string& text) {
    const DeviceStore store;

    // A damaged store is bad input, and not wrong usage.
    if (!text.starts_with("sim:") && !text.starts_with("replay:")) store.devices();
    return usage([&] { return store.resolve(text); });
}

Listening::Listening() : application_(std::make_unique<QCoreApplication>(argc_, nullptr)) {}

Listening::~Listening() = default;

void Listening::wait(double seconds, const std::function<bool()>& is_done) const {
    const QDeadlineTimer deadline(std::llround(1000 * seconds), Qt::PreciseTimer);
    while (!interruption_.happened() && !deadline.hasExpired() && !is_done()) {
        QCoreApplication::processEvents();
        QThread::msleep(std::min<qint64>(deadline.remainingTime(), 25));
    }
}

void Listening::follow(const Acquisition& acquisition, double seconds, const std::function<bool()>& is_done) const {
    std::vector<std::string> told(acquisition.status().sources.size());
    const auto checked_sources = [&] {
        std::vector<SourceStatus> sources = acquisition.status().sources;
        for (size_t i = 0; i < told.size(); ++i) {
            const SourceStatus& source = sources[i];
            const bool hopeless =
                source.state == LinkState::failed || (source.state == LinkState::refused && source.samples == 0);
            if (hopeless) throw InputError("{}", source.problem);
            if (source.samples == 0) continue;
            if (source.problem != told[i] && !source.problem.empty()) report(source.problem);
            told[i] = source.problem;
        }
        return sources;
    };
    wait(60, [&] { return std::ranges::count(checked_sources(), LinkState::connecting, &SourceStatus::state) == 0; });
    wait(seconds, [&] { return std::ranges::all_of(checked_sources(), is_over) || is_done(); });
}

}  // namespace tactus::cli
