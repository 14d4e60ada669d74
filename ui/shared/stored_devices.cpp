#include "ui/shared/stored_devices.h"

#include <QScreen>
#include <QWidget>

#include "core/base/input_error.h"

namespace tactus::ui {

StoredDevices::StoredDevices(DeviceStore store) : store_(std::move(store)), contents_(read()) {}

StoredDevices::Contents StoredDevices::read() const {
    try {
        return {store_.devices(), store_.screen_factor()};
    } catch (const InputError& error) {
        return {.problem = QString::fromUtf8(error.what())};
    }
}

void StoredDevices::change(QObject* owner, std::function<void(const DeviceStore&)> job, const Background::Done& done) {
    const auto fresh = std::make_shared<Contents>();
    const auto change_and_read = [this, job = std::move(job), fresh] {
        job(store_);
        *fresh = read();
    };
    jobs_.run(this, change_and_read, [this, fresh, receiver = QPointer(owner), done](const QString& problem) {
        if (problem.isEmpty()) {
            contents_ = *fresh;
            emit changed();
        }
        if (receiver && done) done(problem);
    });
}

void StoredDevices::reload() {
    change(this, [](const DeviceStore& /*store*/) {});
}

double pixels_per_mm(const QWidget& widget, double screen_factor) {
    constexpr double mm_per_inch = 25.4;
    return widget.screen()->physicalDotsPerInch() / mm_per_inch * screen_factor;
}

}  // namespace tactus::ui
