#include "ui/shared/alarm_look.h"

#include <QPainter>
#include <QWidget>

#include "device/transport/host_clock.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

/// Half a cycle, at 2 Hz and at 0.6 Hz.
constexpr int64_t high_flash_ms = 250;
constexpr int64_t medium_flash_ms = 833;

}  // namespace

AlarmGround::AlarmGround(QWidget& widget) : widget_(widget) {
    timer_.setSingleShot(true);
    timer_.setTimerType(Qt::PreciseTimer);
    QObject::connect(&timer_, &QTimer::timeout, &timer_, [this] { flash(); });
}

void AlarmGround::show_alarms(std::span<const Alarm> alarms, const std::function<bool(const Alarm&)>& counts) {
    const auto first = std::ranges::find_if(alarms, counts);
    if (first == alarms.end()) return show_priority({}, false);
    const Priority priority = first->priority();
    const bool is_new = std::ranges::any_of(alarms, [&](const Alarm& alarm) {
        return !alarm.acknowledged_s && alarm.priority() == priority && counts(alarm);
    });
    show_priority(priority, is_new);
}

void AlarmGround::show_priority(std::optional<Priority> priority, bool is_new) {
    if (priority == priority_ && is_new == is_new_) return;
    priority_ = priority;
    is_new_ = is_new;
    flash();
}

void AlarmGround::flash() {
    widget_.update();
    is_lit_ = is_new_;
    if (!is_new_ || priority_ == Priority::technical) return timer_.stop();
    const int64_t half_ms = priority_ == Priority::high ? high_flash_ms : medium_flash_ms;
    const auto now_ms = static_cast<int64_t>(1000 * steady_s());
    is_lit_ = now_ms / half_ms % 2 == 0;
    timer_.start(static_cast<int>(half_ms - now_ms % half_ms));
}

QColor AlarmGround::draw(QPainter& painter, const QRect& rect, const QColor& usual) const {
    if (!priority_) return usual;
    const QColor own = priority_colour(*priority_);
    QColor tint = own;
    tint.setAlpha(is_new_ ? 45 : 25);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(own, 2));
    painter.setBrush(is_lit_ ? own : tint);
    painter.drawRoundedRect(rect.adjusted(1, 1, -1, -1), 5, 5);
    if (is_lit_) return priority_ == Priority::high ? Qt::white : Qt::black;
    return priority_ == Priority::high     ? colour::warning
           : priority_ == Priority::medium ? colour::caution
                                           : colour::technical;
}

}  // namespace tactus::ui
