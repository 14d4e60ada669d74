#include "ui/shared/background.h"

#include "core/base/input_error.h"
#include "core/base/progress.h"

namespace tactus::ui {

void Background::run(QObject* owner, std::function<void()> job, Done done) {
    waiting_.emplace_back(owner, std::move(done));
    worker_.post([this, job = std::move(job)] {
        QString problem;
        try {
            job();
        } catch (const std::bad_alloc&) {
            problem = QString::fromUtf8(InputError::out_of_memory("This record").what());
        } catch (const std::exception& error) {
            problem = QString::fromUtf8(error.what());
        } catch (const Cancelled&) {
            problem = tr("Cancelled");
        }
        const auto tell = [this, problem] {
            const auto [receiver, then] = std::move(waiting_.front());
            waiting_.pop_front();
            if (receiver && then) then(problem);
        };
        QMetaObject::invokeMethod(this, tell, Qt::QueuedConnection);
    });
}

}  // namespace tactus::ui
