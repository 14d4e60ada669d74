#include "app/cli/listening.h"

#include <QCoreApplication>
#include <QDeadlineTimer>
#include <QThread>

#include "app/cli/command.h"
#include "app/sleep_lock.h"
#include "core/base/input_error.h"

namespace tactus::cli {
namespace {

/// Until then a second signal is ignored, for a terminal that closes may send two.
constexpr int disk_patience_ms = 3000;

constexpr double longest_opening_s = 60;

bool is_over(const SourceStatus& source) {
    return source.state == LinkState::ended || (!source.problem.empty() && !source.retries);
}

}  // namespace

std::string finding_in(const SourceStatus& source) {
    return fmt::format("reading it as '{}'", source.found);
}

Listening::Listening()
    : application_(std::make_unique<QCoreApplication>(argc_, nullptr)), sleep_lock_(std::make_unique<SleepLock>()) {}

Listening::~Listening() = default;

void Listening::prevent_sleep() const {
    sleep_lock_->set(true);
}

void Listening::wait(double seconds, const std::function<bool()>& is_done) const {
    const QDeadlineTimer deadline(std::llround(1000 * seconds), Qt::PreciseTimer);
    while (!interruption_.happened() && !deadline.hasExpired() && !is_done()) {
        QCoreApplication::processEvents();
        QThread::msleep(std::min<qint64>(deadline.remainingTime(), 25));
    }
}

void Listening::wait_for_disk(const std::function<bool()>& is_written,
                              const std::function<void(std::string_view)>& tell) const {
    const QDeadlineTimer patience(disk_patience_ms);
    for (bool has_told = false; !is_written(); QThread::msleep(5)) {
        if (!patience.hasExpired() || std::exchange(has_told, true)) continue;
        Interruption::release();
        tell("waiting for the disk to take the last samples; Ctrl-C gives them up");
    }
}

void Listening::follow(const Acquisition& acquisition, double seconds, const std::function<bool()>& is_done) const {
    prevent_sleep();
    std::vector<std::string> told(acquisition.status().size());
    std::vector<std::string> found(told.size());
    const auto checked_sources = [&] {
        std::vector<SourceStatus> sources = acquisition.status();
        for (size_t i = 0; i < told.size(); ++i) {
            const SourceStatus& source = sources[i];
            if (source.never_opened()) throw InputError("{}", source.problem);
            if (source.found != found[i]) report(finding_in(source));
            found[i] = source.found;
            if (source.samples == 0) continue;
            if (source.problem != told[i] && !source.problem.empty()) report(source.problem);
            told[i] = source.problem;
        }
        return sources;
    };
    wait(longest_opening_s, [&] { return std::ranges::none_of(checked_sources(), &SourceStatus::is_opening); });
    wait(seconds, [&] { return std::ranges::all_of(checked_sources(), is_over) || is_done(); });
}

}  // namespace tactus::cli
