#include "ui/alarms/strip_view.h"

#include <QPainter>

#include "ui/shared/theme.h"
#include "ui/shared/trace.h"

namespace tactus::ui {
namespace {

constexpr int gutter_px = 64;
constexpr int axis_px = 24;
constexpr double span_s = StripTrace::before_s + StripTrace::after_s;

void draw_trace(QPainter& painter, const StripTrace& kept, const QRectF& lane) {
    Trace trace(kept.channel, kept.channel.rate_hz);
    trace.write({.values = kept.values});
    const VerticalScale scale = fit_scale(trace, 0, trace.end_sample(), 1.3 * lane.height(), {}, {});
    const auto point = [&](size_t i) {
        return QPointF(lane.left() + static_cast<double>(i) / kept.channel.rate_hz / span_s * lane.width(),
                       lane.center().y() - (kept.values[i] - scale.centre) * scale.pixels_per_unit);
    };
    QList<QLineF> lines;
    for (size_t i = 1; i < kept.values.size(); ++i) {
        if (!std::isnan(kept.values[i - 1] + kept.values[i])) lines.append({point(i - 1), point(i)});
    }
    painter.setPen(QPen(colour_of(kept.channel.kind()), 1.3));
    painter.drawLines(lines);
    painter.drawText(QRectF(10, lane.top() + 6, gutter_px - 12, 20), shown_name(kept.channel));

    const double foot = lane.bottom() - 20;
    const double room = std::min(0.5 * lane.height(), foot - lane.top() - 26);
    if (is_pulse_or_breathing(kept.channel.kind()) || room < 8) return;
    const double step = round_step_below(room / scale.pixels_per_unit);
    painter.setPen(colour::quiet_text);
    painter.drawLine(QPointF(14.5, foot), QPointF(14.5, foot - step * scale.pixels_per_unit));
    painter.drawText(QPointF(10, foot + 16), QString::number(step) + ' ' + qstring(kept.channel.unit));
}

}  // namespace

void StripView::show_strip(Strip strip, const QString& otherwise) {
    strip_ = std::move(strip);
    otherwise_ = otherwise;
    update();
}

void StripView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.fillRect(rect(), colour::screen);
    painter.setPen(colour::quiet_text);
    if (strip_.empty()) return painter.drawText(rect(), Qt::AlignCenter, otherwise_);

    const QRectF paper(gutter_px, 0, width() - gutter_px - 20, height() - axis_px);
    for (int fifth = 0; fifth <= 5 * span_s; ++fifth) {
        const int x = qRound(paper.left() + fifth / (5 * span_s) * paper.width());
        const int second = fifth / 5 - static_cast<int>(StripTrace::before_s);
        const bool is_whole = fifth % 5 == 0;
        painter.fillRect(x, 0, 1, height() - axis_px,
                         !is_whole     ? colour::grid
                         : second == 0 ? colour::technical
                                       : colour::rule);
        if (is_whole && second % 2 == 0)
            painter.drawText(QRect(x - 30, height() - axis_px, 60, axis_px), Qt::AlignCenter, tr("%1 s").arg(second));
    }
    painter.setRenderHint(QPainter::Antialiasing);
    const double tall = paper.height() / static_cast<double>(strip_.size());
    for (size_t i = 0; i < strip_.size(); ++i)
        draw_trace(painter, strip_[i], {paper.left(), tall * static_cast<double>(i), paper.width(), tall});
}

}  // namespace tactus::ui
