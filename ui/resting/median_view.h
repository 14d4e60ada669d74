// The median beats of all leads laid over each other, with borders that can be dragged.
#pragma once

#include <QWidget>

#include "core/resting/median_beat.h"

namespace tactus::ui {

class MedianView : public QWidget {
    Q_OBJECT

public:
    MedianView();

    void show_beat(const resting::MedianBeat& median);

    /// Of a time from the beat.
    double x_of(double time_s) const;

signals:
    /// All along a drag.
    void borders_moved(const tactus::resting::Borders& borders);

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;

private:
    QRectF plot() const;
    std::optional<size_t> border_at(double x) const;

    resting::MedianBeat median_;
    TimeSpan span_ = resting::MedianBeat::span;
    std::optional<size_t> dragged_;
};

}  // namespace tactus::ui
