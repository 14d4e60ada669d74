// Draws traces so that a PDF of them stays small.
#pragma once

#include <QPainter>

#include <span>

namespace tactus::ui {

/// The points that a line needs in order to pass within `tolerance` of them all, measured vertically. They run from
/// left to right.
QPolygonF simplified(std::span<const QPointF> points, double tolerance);

/// As QPainter::drawPolyline(), for points that run from left to right. A PDF gets the line simplified and rounded to
/// its dots, which makes the file smaller and quicker to write.
void draw_polyline(QPainter& painter, std::span<const QPointF> points, double tolerance_dots);

}  // namespace tactus::ui
