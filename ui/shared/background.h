// Runs slow jobs off the window's thread, and brings their outcome back to it.
#pragma once

#include <QObject>
#include <QPointer>

#include "core/base/worker.h"

namespace tactus::ui {

/// Jobs run one after another. The destructor waits for those that are left.
class Background : public QObject {
public:
    /// Is given the message of what the job threw; empty if it threw nothing.
    using Done = std::function<void(const QString& problem)>;

    /// `done` is called on this thread, unless `owner` is gone by then.
    void run(QObject* owner, std::function<void()> job, Done done);

    /// For another job that must come after these.
    void wait() { worker_.wait(); }

private:
    std::deque<std::pair<QPointer<QObject>, Done>> waiting_;
    Worker worker_;
};

}  // namespace tactus::ui
