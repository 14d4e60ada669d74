#include "ui/resting/median_view.h"

#include <QMouseEvent>

#include "ui/paper/ecg_paper.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

using resting::Borders;
using resting::MedianBeat;

constexpr double grip_px = 9;
constexpr double least_apart_s = 0.004;
constexpr std::array border_names{"P", "end", "QRS", "J", "T end"};

/// In order of time; null where the beat has no such border.
std::array<double*, border_names.size()> places_in(Borders& borders) {
    const auto if_there = [](std::optional<double>& time_s) { return time_s ? &*time_s : nullptr; };
    return {if_there(borders.p_on_s), if_there(borders.p_off_s), &borders.qrs_on_s, &borders.qrs_off_s,
            if_there(borders.t_off_s)};
}

}  // namespace

MedianView::MedianView() {
    setObjectName("median_beats");
    setAccessibleName(tr("Median beats"));
    setMouseTracking(true);
    setMinimumSize(240, 160);
}

void MedianView::show_beat(const MedianBeat& median) {
    constexpr double margin_s = 0.14;
    median_ = median;
    const Borders& borders = median.borders;
    if (!dragged_) {
        span_ = {std::max(borders.p_on_s.value_or(borders.qrs_on_s) - margin_s, MedianBeat::span.start_s),
                 std::min(borders.t_off_s.value_or(INFINITY) + margin_s, MedianBeat::span.end_s)};
    }
    update();
}

QRectF MedianView::plot() const {
    return QRectF(rect()).adjusted(8, 36, -8, -22);
}

double MedianView::x_of(double time_s) const {
    return TimeAxis{plot(), span_}.x_of(time_s);
}

std::optional<size_t> MedianView::border_at(double x) const {
    Borders borders = median_.borders;
    std::optional<size_t> nearest;
    double least_px = median_.beats > 0 ? grip_px : 0;
    for (size_t i = 0; const double* time_s : places_in(borders)) {
        if (time_s && std::abs(x_of(*time_s) - x) < least_px) {
            least_px = std::abs(x_of(*time_s) - x);
            nearest = i;
        }
        ++i;
    }
    return nearest;
}

void MedianView::mousePressEvent(QMouseEvent* event) {
    dragged_ = border_at(event->position().x());
}

void MedianView::mouseMoveEvent(QMouseEvent* event) {
    if (!dragged_) return setCursor(border_at(event->position().x()) ? Qt::SizeHorCursor : Qt::ArrowCursor);
    Borders borders = median_.borders;
    const auto places = places_in(borders);
    TimeSpan room = span_;
    for (size_t i = 0; i < places.size(); ++i) {
        if (places[i] && i < *dragged_) room.start_s = *places[i] + least_apart_s;
        if (places[i] && i > *dragged_) room.end_s = std::min(room.end_s, *places[i] - least_apart_s);
    }
    if (!places[*dragged_] || room.end_s < room.start_s) return;
    *places[*dragged_] = std::clamp(TimeAxis{plot(), span_}.time_at(event->position().x()), room.start_s, room.end_s);
    emit borders_moved(borders);
}

void MedianView::mouseReleaseEvent(QMouseEvent* /*event*/) {
    dragged_.reset();
}

void MedianView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    const Ink ink = screen_ink();
    painter.fillRect(rect(), ink.paper);
    set_type(painter, 12, ink.quiet);
    if (median_.beats == 0) return painter.drawText(rect(), Qt::AlignCenter, tr("There are no beats to measure."));
    std::vector<std::vector<float>> curves;
    float lowest = -0.2F;
    float highest = 0.2F;
    for (size_t place = 0; place < lead::count; ++place) {
        curves.push_back(median_.traces[place].empty()
                             ? std::vector<float>()
                             : median_.above_baseline(place, span_, median_.borders.qrs_on_s));
        for (const float mv : curves.back())
            std::tie(lowest, highest) = std::pair(std::min(lowest, mv), std::max(highest, mv));
    }
    const QRectF area = plot();
    const double px_a_mv = area.height() / (highest - lowest);
    painter.drawText(QRectF(area.left(), area.bottom() + 2, area.width(), 20), Qt::AlignVCenter,
                     tr("Median of %1 beats; limb leads green, chest leads blue. A large square is 200 ms by 0.5 mV")
                         .arg(median_.beats));
    draw_paper_grid(painter, ink, {area, span_}, px_a_mv);
    Borders borders = median_.borders;
    for (size_t i = 0; const double* time_s : places_in(borders)) {
        const QColor& colour = i < 2 ? ink.atrial : i < 4 ? ink.text : ink.recovery;
        const double y = i % 2 == 0 ? 2 : 17;
        const QString name = tr(border_names[i++]);
        if (!time_s) continue;
        set_type(painter, 11, colour, true);
        painter.fillRect(QRectF(std::round(x_of(*time_s)), y + 15, 1, area.bottom() - y - 15), colour);
        painter.drawText(QRectF(x_of(*time_s) - 30, y, 60, 15), Qt::AlignCenter, name);
    }
    painter.setRenderHint(QPainter::Antialiasing);
    for (size_t place = 0; place < curves.size(); ++place) {
        QPolygonF line;
        for (const float mv : curves[place])
            line << QPointF(x_of(span_.start_s + static_cast<double>(line.size()) / resting::rate_hz),
                            area.top() + (highest - mv) * px_a_mv);
        painter.setPen(QPen(place < lead::v1 ? colour::ecg : colour::pulse, 0));
        painter.drawPolyline(line);
    }
}

}  // namespace tactus::ui
