// A histogram or a Poincaré plot of all RR intervals, in which dragging selects beats.
#pragma once

#include <QWidget>

#include "core/review/templates.h"
#include "ui/review/document.h"

namespace tactus::ui {

class IntervalPlot : public QWidget {
    Q_OBJECT

public:
    enum class Kind : uint8_t { histogram, poincare };

    IntervalPlot(const Document& document, Kind kind);

    /// The beats within what was dragged over.
    review::BeatList selected() const;
    void clear_selection();

    /// Across is a beat's own interval, and in the Poincaré plot up is the one after it.
    QPointF place_of(QPointF intervals_s) const;

signals:
    void selection_made();

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;

private:
    QRectF plot() const;
    QPointF intervals_at(QPointF place) const;

    /// Limited to the scale, so that the longest can be selected at its end.
    std::optional<QPointF> intervals_of(size_t beat) const;

    void fit_scale();
    void draw_scales(QPainter& painter) const;
    void draw_bars(QPainter& painter) const;
    void draw_dots(QPainter& painter) const;

    const Document& document_;
    Kind kind_;
    double longest_s_ = 2;
    std::optional<QRectF> selection_s_;
    QPixmap picture_;
};

}  // namespace tactus::ui
