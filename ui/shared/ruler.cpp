#include "ui/shared/ruler.h"

#include <QMouseEvent>
#include <QPainter>

#include "ui/shared/theme.h"

namespace tactus::ui {

Ruler::Ruler(QWidget* parent) : QWidget(parent) {
    setObjectName("ruler");
    setAccessibleName(tr("Ruler"));
    setCursor(Qt::CrossCursor);
}

void Ruler::set_scale(double pixels_per_s) {
    pixels_per_s_ = pixels_per_s;
    to_px_ = from_px_;
    setAccessibleDescription({});
    update();
}

void Ruler::mousePressEvent(QMouseEvent* event) {
    from_px_ = event->position().x();
    mouseMoveEvent(event);
}

void Ruler::mouseMoveEvent(QMouseEvent* event) {
    to_px_ = std::clamp<double>(event->position().x(), 0, width() - 1);
    const double span_s = std::abs(to_px_ - from_px_) / pixels_per_s_;
    QString reading = tr("%1 ms").arg(1000 * span_s, 0, 'f', 0);
    if (span_s >= 0.2) reading += tr("  ·  %1 a minute").arg(60 / span_s, 0, 'f', 0);
    setAccessibleDescription(to_px_ == from_px_ ? QString() : reading);
    update();
}

void Ruler::paintEvent(QPaintEvent* /*event*/) {
    if (to_px_ == from_px_) return;
    QPainter painter(this);
    const QRectF span = QRectF(from_px_, 0, to_px_ - from_px_, height()).normalized();
    QColor shade = colour::technical;
    shade.setAlpha(24);
    painter.fillRect(span, shade);
    painter.setPen(colour::technical);
    painter.drawLine(span.topLeft(), span.bottomLeft());
    painter.drawLine(span.topRight(), span.bottomRight());

    QFont type = font();
    type.setPixelSize(16);
    type.setBold(true);
    painter.setFont(type);
    const QString reading = accessibleDescription();
    QRectF label(0, 4, painter.fontMetrics().horizontalAdvance(reading) + 16, 26);
    label.moveLeft(std::max(0.0, std::min(span.center().x() - label.width() / 2, width() - label.width())));
    painter.fillRect(label, colour::rule);
    painter.drawText(label, Qt::AlignCenter, reading);
}

}  // namespace tactus::ui
