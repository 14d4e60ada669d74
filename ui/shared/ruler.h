// Measures time and amplitude on a trace that stands still.
#pragma once

#include <QWidget>

namespace tactus::ui {

/// Lies over a trace that stands still. Dragging from one beat to the next reads the time and the beats a minute.
class Ruler : public QWidget {
public:
    explicit Ruler(QWidget* parent);

    /// Clears the measurement.
    void set_scale(double pixels_per_s);

protected:
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void paintEvent(QPaintEvent* event) override;

private:
    double pixels_per_s_ = 1;
    double from_px_ = 0;
    double to_px_ = 0;
};

}  // namespace tactus::ui
