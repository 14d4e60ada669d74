#include "ui/review/trend_bar.h"

#include <QMouseEvent>

#include "ui/paper/plots.h"
#include "ui/shared/theme.h"

namespace tactus::ui {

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
        draw_time_labels(kept, ink, {whole.rect.translated(0, whole.rect.height()), whole.span});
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
