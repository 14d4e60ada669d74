#include "ui/review/trend_bar.h"

#include <QMouseEvent>

#include "ui/paper/plots.h"
#include "ui/review/unanalysed.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

/// Each has a line at its start and its end, and its name between them.
void draw_phases(QPainter& painter, const Ink& ink, const TimeAxis& axis, std::span<const Annotation> annotations) {
    set_type(painter, 11, ink.technical, true);
    for (const Annotation& phase : annotations) {
        if (!phase.text.starts_with(phase_note_prefix)) continue;
        const double left = std::round(axis.x_of(phase.time_s));
        const double right =
            std::round(axis.x_of(phase.duration_s > 0 ? phase.time_s + phase.duration_s : axis.span.end_s));
        for (const double x : {left, right}) painter.fillRect(QRectF(x, 0, 1, axis.rect.bottom()), ink.technical);
        const QString name = qstring(phase.text.substr(phase_note_prefix.size())).simplified();
        painter.drawText(QPointF(left + 5, 13),
                         painter.fontMetrics().elidedText(name, Qt::ElideRight, qRound(right - left) - 8));
    }
}

}  // namespace

TrendBar::TrendBar(const Document& document, PaperView& paper) : document_(document), paper_(paper) {
    setObjectName("overview");
    setAccessibleName(tr("Heart rate of the whole record"));
    setCursor(Qt::PointingHandCursor);
    setFixedHeight(104);
    const auto forget = [this] {
        trend_ = {};
        update();
    };
    connect(&document, &Document::changed, this, forget);
    connect(&paper, &PaperView::moved, this, qOverload<>(&QWidget::update));
    follow_theme(this, forget);
}

TimeAxis TrendBar::axis() const {
    return {QRectF(64, 8, width() - 64, height() - 26), {0, document_.info().duration_s()}};
}

void TrendBar::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    const Ink ink = screen_ink();
    if (!document_.is_open()) return painter.fillRect(rect(), ink.paper);
    const TimeAxis whole = axis();
    if (trend_.size() != size() * devicePixelRatio()) {
        trend_ = QPixmap(size() * devicePixelRatio());
        trend_.setDevicePixelRatio(devicePixelRatio());
        trend_.fill(ink.paper);
        QPainter kept(&trend_);
        kept.setFont(font());
        draw_rate_trend(kept, ink, whole, document_.interpretation(), document_.results());
        draw_unanalysed(kept, ink, whole, document_);
        draw_phases(kept, ink, whole, document_.own_annotations());
        draw_time_labels(kept, ink, {whole.rect.translated(0, whole.rect.height()), whole.span},
                         document_.interpretation().start);
        set_type(kept, 11, ink.quiet, true);
        kept.drawText(8, 20, tr("HR"));
        kept.fillRect(0, height() - 1, width(), 1, ink.rule);
    }
    painter.drawPixmap(0, 0, trend_);
    QColor shade = ink.technical;
    shade.setAlpha(70);
    const double left = whole.x_of(paper_.span().start_s);
    painter.fillRect(QRectF(left, 0, std::max(whole.x_of(paper_.span().end_s) - left, 3.0), height() - 1), shade);
}

void TrendBar::mouseMoveEvent(QMouseEvent* event) {
    if (document_.is_open()) paper_.centre_on(axis().time_at(event->position().x()));
    paper_.setFocus();
}

}  // namespace tactus::ui
