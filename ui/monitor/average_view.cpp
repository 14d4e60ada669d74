#include "ui/monitor/average_view.h"

#include <QPainter>

#include "ui/shared/peak_letter.h"
#include "ui/shared/theme.h"

namespace tactus::ui {

void AverageView::show_beat(std::shared_ptr<const AverageBeat> beat) {
    if (beat_ == beat) return;
    beat_ = std::move(beat);
    update();
}

void AverageView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    QFont type = font();
    type.setPixelSize(12);
    painter.setFont(type);
    painter.setPen(colour::quiet_text);
    if (!beat_) return painter.drawText(rect(), Qt::AlignTop, tr("Average beat: ---"));
    painter.drawText(rect(), Qt::AlignTop,
                     tr("Average of %1 beats, %2").arg(beat_->beats).arg(qstring(beat_->channel.name)));

    const int letter_px = width() < 300 ? 12 : 15;
    const QRectF paper = QRectF(rect()).adjusted(2, 2.3 * letter_px + 10, -2, -1.6 * letter_px - 2);
    if (paper.height() < 20) return;
    const std::vector<float>& values = beat_->values;
    const auto [lowest, highest] = std::ranges::minmax(values);
    const double gain = std::min(paper.height(), 1.2 * paper.width()) / std::max<double>(highest - lowest, 1e-12);
    const auto at = [&](double time_s, double value) {
        const double share = (time_s - beat_->start_s) / AverageBeat::step_s / static_cast<double>(values.size() - 1);
        return QPointF(paper.left() + share * paper.width(),
                       paper.center().y() - (value - (lowest + highest) / 2) * gain);
    };
    painter.fillRect(0, qRound(at(0, 0).y()), width(), 1, colour::rule);
    for (const Point border : {Point::p_on, Point::qrs_on, Point::qrs_off, Point::t_off}) {
        if (const auto time_s = beat_->marks_s[static_cast<size_t>(border)])
            painter.fillRect(qRound(at(*time_s, 0).x()), qRound(at(0, 0).y()) - 9, 1, 19, colour::stale);
    }
    QPolygonF curve;
    for (size_t i = 0; i < values.size(); ++i)
        curve << at(beat_->start_s + static_cast<double>(i) * AverageBeat::step_s, values[i]);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(colour::ecg, 2, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    painter.drawPolyline(curve);

    type.setPixelSize(letter_px);
    type.setBold(true);
    painter.setFont(type);
    for (const Point peak : peak_points) {
        const auto time_s = beat_->marks_s[static_cast<size_t>(peak)];
        const int64_t i = time_s ? std::llround((*time_s - beat_->start_s) / AverageBeat::step_s) : -1;
        if (i < 0 || i >= curve.size()) continue;
        draw_peak_letter(painter, point_name(peak), curve[i], points_up(peak, values[i]), height());
    }
}

}  // namespace tactus::ui
