// A number on the monitor, which flashes when it is in alarm.
#pragma once

#include <QLabel>

#include "core/monitor/alarm_limits.h"
#include "core/monitor/vitals.h"
#include "ui/shared/alarm_look.h"

namespace tactus::ui {

/// Dashes where there is no value.
QString text_of(const Vital& figure, const Readings& readings);
QString text_of(const Vital& figure, std::optional<double> value);

/// Whether the alarm is one of that number's, and still known to hold.
bool is_running_for(const Alarm& alarm, Watched watched);

/// Its text fills the room that it is given, and so can never move anything else.
class Figure : public QLabel {
public:
    /// `colour` is one of the theme's.
    Figure(const char* name, const QString& title, const QColor& colour, Qt::Alignment side = Qt::AlignRight);

    void show_alarms(std::span<const Alarm> alarms, Watched watched);

    /// In small letters above it.
    void set_caption(const QString& caption);

    /// In small letters after it; for an alarm that is off, a crossed bell.
    void set_limit(const QString& limit, bool is_on);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    const QColor& colour_;
    AlarmGround ground_{*this};
    QString caption_;
    QString limit_;
    bool is_on_ = true;
};

}  // namespace tactus::ui
