// One bed of a ward: its name, trace, numbers, rhythm and alarm.
#pragma once

#include <QAbstractButton>

#include "device/network/ward.h"
#include "ui/shared/alarm_look.h"

namespace tactus::ui {

class WaveStrip;

/// With its sign, and its state unless it is on.
QString alarm_text(const WardAlarm& alarm);

/// Its accessible description is what it shows, in words.
class BedTile : public QAbstractButton {
public:
    /// The large one fills a window, with every trace, number and alarm.
    BedTile(Ward& ward, bool is_large);

    const BedReport& bed() const { return bed_; }
    void show_bed(const BedReport& bed);
    void advance(double elapsed_s);

protected:
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void showEvent(QShowEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    int line_px() const;
    QRect foot() const;
    QRect numbers() const;
    QString state_text() const;
    void start_traces();
    void place_strips();
    void draw_head(QPainter& painter, const QColor& ink) const;
    void draw_foot(QPainter& painter, const QColor& ink) const;
    void draw_numbers(QPainter& painter) const;

    Ward& ward_;
    bool is_large_;
    BedReport bed_;
    AlarmGround ground_{*this};
    std::vector<WaveStrip*> strips_;
    WaveCursor cursor_;
};

}  // namespace tactus::ui
