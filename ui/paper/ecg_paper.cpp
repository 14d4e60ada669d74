#include "ui/paper/ecg_paper.h"

#include "core/base/statistics.h"
#include "core/reconstruction/reconstructor.h"
#include "ui/paper/polyline.h"
#include "ui/paper/wording.h"

namespace tactus::ui {
namespace {

constexpr double most_joined_a_dot = 2.5;
constexpr double least_px_a_second_for_waves = 60;
constexpr double least_px_a_second_for_labels = 22;

/// So that the noise of a still heart does not look like fibrillation.
constexpr double least_span_mv = 1;

/// Whole pixels on a screen.
QRectF widened(const QPainter& painter, const QRectF& line) {
    if (is_print(painter)) return line.adjusted(-0.3, -0.3, 0.3, 0.3);
    return QRect(qRound(line.x()), qRound(line.y()), std::max(qRound(line.width()), 1),
                 std::max(qRound(line.height()), 1));
}

void fill_line(QPainter& painter, const QRectF& line, const QColor& colour) {
    painter.fillRect(widened(painter, line), colour);
}

/// One at a time, a PDF would be told the colour and the scale again for each.
void fill_lines(QPainter& painter, std::vector<QRectF> lines, const QColor& colour) {
    if (!is_print(painter)) {
        for (const QRectF& line : lines) fill_line(painter, line, colour);
        return;
    }
    for (QRectF& line : lines) line = widened(painter, line);
    painter.save();
    painter.setPen(Qt::NoPen);
    painter.setBrush(colour);
    painter.drawRects(lines.data(), static_cast<int>(lines.size()));
    painter.restore();
}

}  // namespace

PaperLane::PaperLane(const review::Overview& overview, size_t channel_number, const TimeAxis& axis,
                     std::optional<double> px_a_mv, int detail)
    : TimeAxis(axis),
      channel(channel_number),
      about(overview.record().info().channels[channel_number]),
      overview_(&overview),
      detail_(detail),
      columns_(
          overview.columns(channel_number, axis.span, static_cast<size_t>(std::max(axis.rect.width() * detail, 1.0)))) {
    if (length_s() * about.rate_hz <= most_joined_a_dot * static_cast<double>(columns_.size())) {
        first_sample_ = std::max<int64_t>(0, static_cast<int64_t>(overview.place(channel, span.start_s)) - 2);
        samples_.resize(
            std::max<int64_t>(0, static_cast<int64_t>(overview.place(channel, span.end_s)) + 4 - first_sample_));
        overview.record().read(channel, first_sample_, samples_);
    }
    choose_scale(px_a_mv);
}

void PaperLane::choose_scale(std::optional<double> px_a_mv) {
    std::vector<float> lows, highs;
    for (const review::Extremes& column : columns_) {
        if (column.is_empty()) continue;
        lows.push_back(column.lowest);
        highs.push_back(column.highest);
    }
    const std::optional<double> millivolts = millivolts_per_unit(about);
    if (millivolts && px_a_mv) px_a_unit = *px_a_mv * *millivolts;
    if (lows.empty()) return;

    // One artefact must not flatten the rest.
    const double lowest = quantile_in_place(lows, 0.002);
    const double highest = quantile_in_place(highs, 0.998);
    centre_ = (lowest + highest) / 2;
    if (millivolts && px_a_mv) {
        const double leeway = 0.3 * rect.height() / px_a_unit;
        const double baseline = (quantile_in_place(lows, 0.5) + quantile_in_place(highs, 0.5)) / 2;
        centre_ = std::clamp(centre_, baseline - leeway, baseline + leeway);
        return;
    }
    const double size = std::max(highest - lowest, millivolts && is_ecg(about) ? least_span_mv / *millivolts : 0);
    px_a_unit = 0.72 * rect.height() / (size > 1e-12 ? size : 1);
}

std::optional<QPointF> PaperLane::point_at(double time_s) const {
    const double place = overview_->place(channel, time_s) - static_cast<double>(first_sample_);
    if (samples_.empty() && span.contains(time_s) && px_a_second() >= least_px_a_second_for_waves) {
        const review::Extremes& column =
            columns_[std::min(static_cast<size_t>((x_of(time_s) - rect.left()) * detail_), columns_.size() - 1)];
        return column.is_empty() ? std::nullopt
                                 : std::optional(QPointF(x_of(time_s), y_of((column.lowest + column.highest) / 2)));
    }
    if (place < 0 || place >= static_cast<double>(samples_.size()) - 1) return std::nullopt;
    const auto before = static_cast<size_t>(place);
    const double value = std::lerp(samples_[before], samples_[before + 1], place - std::floor(place));
    return std::isnan(value) ? std::nullopt : std::optional(QPointF(x_of(time_s), y_of(value)));
}

void PaperLane::draw_trace(QPainter& painter, const Ink& ink) const {
    painter.save();
    const QRectF room = rect.adjusted(0, -rect.height() / 2, 0, rect.height() / 2);
    painter.setClipRect(room, Qt::IntersectClip);
    const auto bounded_y = [&](double value) { return std::clamp(y_of(value), room.top() - 9, room.bottom() + 9); };
    if (samples_.empty()) {
        review::Extremes before;
        std::vector<QRectF> lines;
        for (size_t i = 0; i < columns_.size(); ++i) {
            // A column reaches to the one before, so that the trace is unbroken.
            review::Extremes column = columns_[i];
            if (!column.is_empty() && !before.is_empty()) column.add({before.highest, before.lowest});
            before = columns_[i];
            if (column.is_empty()) continue;
            const double top = bounded_y(column.highest);
            lines.emplace_back(rect.left() + static_cast<double>(i) / detail_, top, 1.0 / detail_,
                               bounded_y(column.lowest) - top + 1.0 / detail_);
        }
        fill_lines(painter, std::move(lines), ink.trace);
        return painter.restore();
    }

    // Far apart, the samples of a heart are joined by third order.
    const int parts = shows_the_heart(about) && px_a_second() * detail_ > 2 * about.rate_hz ? 4 : 1;
    Reconstructor curve(Order::cubic, 1, parts);
    std::vector<double> values;
    for (size_t i = 0; parts > 1 && i < samples_.size(); ++i) curve.add(static_cast<double>(i), samples_[i], values);
    parts > 1 ? curve.finish(parts * (std::ssize(samples_) - 1), values)
              : values.assign(samples_.begin(), samples_.end());
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(ink.trace, detail_ > 1 ? 0.8 : 0, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    const RecordInfo& info = overview_->record().info();
    QPolygonF line;
    for (int64_t i = 0; i <= std::ssize(values); ++i) {
        if (i == std::ssize(values) || std::isnan(values[i])) {
            draw_polyline(painter, line, 1);

            // Two hairlines are many times faster than one wide line.
            if (detail_ == 1) painter.drawPolyline(line.translated(0.4, 0.5));
            line.clear();
            continue;
        }
        const double time_s =
            info.time_s(channel, first_sample_ + i / parts) + static_cast<double>(i % parts) / parts / about.rate_hz;
        line << QPointF(x_of(time_s), bounded_y(values[i]));
    }
    painter.restore();
}

void PaperLane::draw_waves(QPainter& painter, const Ink& ink, std::span<const CompactBeat> beats,
                           bool with_borders) const {
    if (px_a_second() < least_px_a_second_for_waves) return;
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    set_type(painter, px_a_second() < 160 ? 10 : 13, ink.text, true);
    for (const CompactBeat& beat : beats) {
        const std::optional<QPointF> level =
            beat.channel == channel ? point_at(beat.mark_s(Point::qrs_on).value_or(beat.time_s)) : std::nullopt;
        for (size_t i = 0; i < point_names.size() && beat.channel == channel; ++i) {
            const auto point = static_cast<Point>(i);
            const std::optional<double> time_s = beat.mark_s(point);
            const std::optional<QPointF> at = time_s && span.contains(*time_s) ? point_at(*time_s) : std::nullopt;
            if (!at) continue;
            if (std::ranges::count(peak_points, point) > 0) {
                draw_peak_letter(painter, ink, point_names[i], *at,
                                 points_up(point, static_cast<float>(level.value_or(*at).y() - at->y())), rect.top(),
                                 rect.bottom());
            } else if (with_borders) {
                fill_line(painter, {at->x(), at->y() - 7, 0, 14}, ink.quiet);
            }
        }
    }
    painter.restore();
}

void PaperLane::draw_blocked_p(QPainter& painter, const Ink& ink, std::span<const double> times_s) const {
    constexpr double foot_s = 0.06;
    if (px_a_second() < least_px_a_second_for_waves) return;
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    set_type(painter, px_a_second() < 160 ? 10 : 13, ink.text, true);
    for (auto time_s = std::ranges::lower_bound(times_s, span.start_s);
         time_s != times_s.end() && span.contains(*time_s); ++time_s) {
        const std::optional<QPointF> at = point_at(*time_s);
        if (!at) continue;
        const bool is_up = at->y() <= point_at(*time_s - foot_s).value_or(*at).y();
        draw_peak_letter(painter, ink, "(p)", *at, is_up, rect.top(), rect.bottom());
    }
    painter.restore();
}

void PaperLane::draw_name(QPainter& painter, const Ink& ink, double left) const {
    set_type(painter, 13, ink.text, true);
    const int room = left < rect.left() ? qRound(rect.left() - left) - 4 : 80;
    painter.drawText(QPointF(left, rect.top() + 15),
                     painter.fontMetrics().elidedText(shown_name(about), Qt::ElideRight, room));
    if (rect.height() < 56 || left >= rect.left()) return;
    const std::optional<double> millivolts = millivolts_per_unit(about);
    double step = round_step_below((rect.height() - 40) / px_a_unit);
    if (millivolts && step * *millivolts > 1 && px_a_unit / *millivolts > 8) step = 1 / *millivolts;
    const double foot = std::min(rect.bottom() - 16, rect.center().y() + 12 + step * px_a_unit / 2);
    fill_line(painter, {left + 2, foot - step * px_a_unit, 0, step * px_a_unit}, ink.quiet);
    for (const double y : {foot, foot - step * px_a_unit}) fill_line(painter, {left, y, 5, 0}, ink.quiet);
    set_type(painter, 10, ink.quiet);
    painter.drawText(QPointF(left, foot + 12), QString::number(step) + ' ' + QString::fromStdString(about.unit));
}

void draw_paper_grid(QPainter& painter, const Ink& ink, const TimeAxis& axis, double px_a_mv) {
    const QRectF& rect = axis.rect;
    for (const auto& [squares, colour] : {std::pair(1, ink.fine_grid), {5, ink.grid}}) {
        const double step_s = 0.04 * squares;
        if (step_s * axis.px_a_second() < 3.5 * std::sqrt(squares)) continue;
        std::vector<QRectF> lines;
        for (auto line = static_cast<int64_t>(std::ceil(axis.span.start_s / step_s - 1e-6));
             static_cast<double>(line) * step_s <= axis.span.end_s + 1e-6; ++line)
            lines.emplace_back(axis.x_of(static_cast<double>(line) * step_s), rect.top(), 0, rect.height());
        const double step_px = 0.1 * squares * px_a_mv;
        for (int line = 0; step_px >= 3.5 && line * step_px <= rect.height() + 1e-6; ++line)
            lines.emplace_back(rect.left(), rect.top() + line * step_px, rect.width(), 0);
        fill_lines(painter, std::move(lines), colour);
    }
}

void draw_time_labels(QPainter& painter, const Ink& ink, const TimeAxis& axis, const std::optional<StartTime>& start) {
    static constexpr std::array steps_s{0.02,  0.1,   0.2,   0.5,    1.0,    2.0,    5.0,     10.0,    30.0,   60.0,
                                        120.0, 300.0, 600.0, 1800.0, 3600.0, 7200.0, 10800.0, 21600.0, 86400.0};
    const double least_s = 80 / axis.px_a_second();
    const auto* found = std::ranges::lower_bound(steps_s, least_s);
    const double step_s = found != steps_s.end() ? *found : 86400 * std::ceil(least_s / 86400);
    set_type(painter, 10, ink.quiet);
    const double clock_s = start ? start->second_of_day : 0;
    const int decimals = step_s < 0.1 ? 2 : step_s < 1 ? 1 : 0;
    for (auto label = static_cast<int64_t>(std::ceil((axis.span.start_s + clock_s) / step_s - 1e-6));; ++label) {
        const double time_s = static_cast<double>(label) * step_s - clock_s;
        const double x = axis.x_of(time_s);
        QString text = moment_text(time_s, start, decimals);
        if (start && step_s >= 60) text.remove(5, 3);
        if (x + 3 + painter.fontMetrics().horizontalAdvance(text) > axis.rect.right()) return;
        fill_line(painter, {x, axis.rect.top(), 0, 5}, ink.quiet);
        painter.drawText(QPointF(x + 3, axis.rect.top() + 12), text);
    }
}

void draw_beat_labels(QPainter& painter, const Ink& ink, const TimeAxis& axis, std::span<const CompactBeat> beats) {
    const bool has_room = axis.px_a_second() >= least_px_a_second_for_labels;
    set_type(painter, 12, ink.text, true);
    double last_x = -1;
    for (const CompactBeat& beat : beats) {
        if (!has_room && (beat.label == 'N' || beat.label == 'Q')) continue;
        const double x = axis.x_of(beat.time_s);
        if (has_room) {
            painter.setPen(ink.of_label(beat.label));
            painter.drawText(QRectF(x - 10, axis.rect.top(), 20, axis.rect.height()), Qt::AlignCenter,
                             QString(QChar(beat.label)));
        } else if (x >= last_x + 1) {
            fill_line(painter, {last_x = x, axis.rect.top() + axis.rect.height() / 4, 0, axis.rect.height() / 2},
                      ink.of_label(beat.label));
        }
    }
}

}  // namespace tactus::ui
