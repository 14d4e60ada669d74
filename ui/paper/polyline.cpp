#include "ui/paper/polyline.h"

#include <algorithm>
#include <cmath>

#include "ui/paper/ink.h"

namespace tactus::ui {

/// Each point narrows the slopes that a line from the last kept one may have.
QPolygonF simplified(std::span<const QPointF> points, double tolerance) {
    if (points.empty()) return {};
    QPolygonF kept{points[0]};
    double lowest = -INFINITY;
    double highest = INFINITY;
    for (size_t i = 1; i < points.size(); ++i) {
        QPointF step = points[i] - kept.back();
        if (i > 1 && !(step.y() >= lowest * step.x() && step.y() <= highest * step.x())) {
            kept << points[i - 1];
            step = points[i] - points[i - 1];
            lowest = -INFINITY;
            highest = INFINITY;
        }
        lowest = std::max(lowest, (step.y() - tolerance) / step.x());
        highest = std::min(highest, (step.y() + tolerance) / step.x());
    }
    if (points.size() > 1) kept << points.back();
    return kept;
}

void draw_polyline(QPainter& painter, std::span<const QPointF> points, double tolerance_dots) {
    if (!is_print(painter)) return painter.drawPolyline(points.data(), static_cast<int>(points.size()));

    // Qt writes nine digits for any number that is not whole.
    const QTransform to_dots = painter.transform();
    const QPolygon dots = to_dots.map(simplified(points, tolerance_dots / to_dots.m22())).toPolygon();
    QPen pen = painter.pen();
    pen.setWidthF(pen.widthF() * to_dots.m22());
    painter.save();
    painter.resetTransform();
    painter.setPen(pen);
    painter.drawPolyline(dots);
    painter.restore();
}

}  // namespace tactus::ui
