// How an alarm looks: its colour, its sign and its flashing.
#pragma once

#include <QColor>
#include <QString>
#include <QTimer>

#include <functional>
#include <span>

#include "core/monitor/alarm.h"

class QPainter;
class QRect;
class QWidget;

namespace tactus::ui {

/// The same in both themes.
inline QColor priority_colour(Priority priority) {
    return std::array{QColor(0xe0, 0x1b, 0x24), QColor(0xff, 0xd4, 0x26),
                      QColor(0x4f, 0xd8, 0xf2)}[static_cast<size_t>(priority)];
}

/// So that colour is never the only sign.
inline QString priority_sign(Priority priority) {
    return {3 - static_cast<int>(priority), '!'};
}

/// The ground of a widget that can be in alarm. It flashes until the alarm is acknowledged, and then keeps an outline.
/// All of one priority flash in step.
class AlarmGround {
public:
    explicit AlarmGround(QWidget& widget);

    /// `alarms` have the most urgent first. Those that `counts` picks are this widget's.
    void show_alarms(std::span<const Alarm> alarms, const std::function<bool(const Alarm&)>& counts);

    void show_priority(std::optional<Priority> priority, bool is_new);

    std::optional<Priority> priority() const { return priority_; }

    /// Gives the colour for text on it: `usual` where there is no alarm.
    QColor draw(QPainter& painter, const QRect& rect, const QColor& usual) const;

private:
    void flash();

    QWidget& widget_;
    std::optional<Priority> priority_;
    bool is_new_ = false;
    bool is_lit_ = false;
    QTimer timer_;
};

}  // namespace tactus::ui
