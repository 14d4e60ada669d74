// A small plot's title, axes and grid.
#pragma once

#include "ui/paper/ink.h"

namespace tactus::ui {

struct PlotAxis {
    double lowest = 0;
    double highest = 1;
    bool is_logarithmic = false;

    double share_of(double value) const;

    /// At round values, about so many of them.
    std::vector<double> ticks(double wanted) const;
};

class PlotFrame {
public:
    /// Draws them. The scales take room at the left and the bottom of `outer`.
    PlotFrame(QPainter& painter, const Ink& ink, const QRectF& outer, const QString& title, PlotAxis x, PlotAxis y,
              bool is_square = false);

    QPointF at(double x, double y) const {
        return {rect.left() + x_.share_of(x) * rect.width(), rect.bottom() - y_.share_of(y) * rect.height()};
    }

    QRectF rect;

private:
    PlotAxis x_;
    PlotAxis y_;
};

/// The title, and dashes in place of the plot.
void draw_missing_plot(QPainter& painter, const Ink& ink, const QRectF& outer, const QString& title);

}  // namespace tactus::ui
