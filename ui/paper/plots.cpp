#include "ui/paper/plots.h"

#include <QObject>

#include "core/base/statistics.h"

namespace tactus::ui {
namespace {

constexpr double event_band_px = 5;

/// Returns the room that is left for the plot.
QRectF draw_title(QPainter& painter, const Ink& ink, const QRectF& rect, const QString& title) {
    set_type(painter, 12, ink.quiet);
    painter.drawText(rect, Qt::AlignTop, title);
    return rect.adjusted(0, 20, 0, 0);
}

struct Scale {
    double lowest, highest, step;
};

void draw_scale(QPainter& painter, const Ink& ink, const QRectF& rect, Scale scale,
                const std::function<double(double)>& y_of) {
    set_type(painter, 10, ink.quiet);
    for (auto line = static_cast<int>(std::ceil(scale.lowest / scale.step)); line * scale.step <= scale.highest;
         ++line) {
        const double y = y_of(line * scale.step);
        painter.fillRect(QRectF(rect.left(), std::round(y), rect.width(), 1), ink.rule);
        painter.drawText(QRectF(rect.left() - 40, y - 8, 35, 16), Qt::AlignRight | Qt::AlignVCenter,
                         QString::number(line * scale.step));
    }
}

}  // namespace

const QColor& event_colour(const Ink& ink, EventKind kind) {
    const bool is_grave =
        kind <= EventKind::asystole || kind == EventKind::extreme_brady || kind == EventKind::extreme_tachy;
    return kind >= EventKind::noise ? ink.technical : is_grave ? ink.warning : ink.atrial;
}

void draw_rate_trend(QPainter& painter, const Ink& ink, const TimeAxis& axis, const Interpretation& interpretation,
                     const Results& results) {
    const QRectF& rect = axis.rect;
    for (const Event& event : interpretation.events) {
        const QColor& colour = event_colour(ink, event.kind);
        const int row = colour == ink.warning ? 3 : colour == ink.atrial ? 2 : 1;
        const double x = axis.x_of(event.start_s);
        painter.fillRect(QRectF(x, rect.bottom() - row * event_band_px, std::max(axis.x_of(*event.end_s) - x, 1.5),
                                event_band_px - 1),
                         colour);
    }
    if (!results.whole.lowest || !results.whole.highest) return;
    const double lowest_bpm = results.whole.lowest->bpm;
    const double highest_bpm = results.whole.highest->bpm;
    const double step = round_step_below(std::max(highest_bpm - lowest_bpm, 20.0) / std::max(rect.height() / 40, 1.2));
    const double lowest = std::min(lowest_bpm - 2, step * std::ceil(lowest_bpm / step) - 5);
    const double highest = std::max(highest_bpm + 2, lowest + 20);
    const double bottom = rect.bottom() - 3 * event_band_px - 2;
    const auto y_of = [&](double bpm) { return bottom - (bpm - lowest) / (highest - lowest) * (bottom - rect.top()); };
    draw_scale(painter, ink, rect, {lowest, highest, step}, y_of);
    QPolygonF line;
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(ink.trace, 1));
    for (size_t i = 0; i < interpretation.beats.size(); ++i) {
        const QPointF point(std::round(axis.x_of(interpretation.beats[i].time_s)), y_of(results.rates_bpm[i]));
        const bool is_new_column = line.isEmpty() || line.back().x() != point.x();
        if (std::isnan(point.y())) {
            if (is_new_column) painter.drawPolyline(std::exchange(line, {}));
            continue;
        }
        if (is_new_column) line << point << point;
        line.end()[-2].setY(std::min(line.end()[-2].y(), point.y()));
        line.back().setY(std::max(line.back().y(), point.y()));
    }
    painter.drawPolyline(line);
    painter.restore();
}

void draw_series(QPainter& painter, const Ink& ink, const TimeAxis& axis, std::span<const double> values, double step_s,
                 double least_range, const std::optional<QColor>& bar_colour) {
    double lowest = bar_colour ? 0 : INFINITY;
    double highest = bar_colour ? least_range : -INFINITY;
    for (const double value : values) {
        lowest = std::fmin(lowest, value);
        highest = std::fmax(highest, value);
    }
    if (lowest > highest) {
        set_type(painter, 12, ink.quiet);
        return painter.drawText(axis.rect, Qt::AlignCenter, "---");
    }
    const double margin = bar_colour ? 0 : std::max((least_range - highest + lowest) / 2, (highest - lowest) / 20);
    lowest -= margin;
    highest += margin;
    const auto y_of = [&](double value) {
        return axis.rect.bottom() - (value - lowest) / (highest - lowest) * axis.rect.height();
    };
    draw_scale(painter, ink, axis.rect, {lowest, highest, round_step_below((highest - lowest) / 2)}, y_of);
    painter.save();
    painter.setPen(QPen(ink.trace, 1.2, Qt::SolidLine, Qt::RoundCap));
    for (size_t i = 0; i < values.size(); ++i) {
        const double left = axis.x_of(static_cast<double>(i) * step_s);
        const double right = std::min(axis.x_of(static_cast<double>(i + 1) * step_s), axis.rect.right());
        const QPointF point((left + right) / 2, y_of(values[i]));
        if (bar_colour && values[i] > 0) {
            painter.fillRect(QRectF(QPointF(left, std::min(point.y(), y_of(0) - 1)), QPointF(right, y_of(0))),
                             *bar_colour);
        } else if (!bar_colour && !std::isnan(values[i])) {
            const bool follows = i > 0 && !std::isnan(values[i - 1]);
            painter.drawLine(follows ? QPointF(left - step_s * axis.px_a_second() / 2, y_of(values[i - 1]))
                                     : point - QPointF(0.5, 0),
                             point);
        }
    }
    painter.restore();
}

void draw_poincare(QPainter& painter, const Ink& ink, const QRectF& rect, std::span<const NormalInterval> intervals) {
    QRectF plot = draw_title(painter, ink, rect,
                             intervals.size() < 3 ? QObject::tr("Poincaré: ---") : QObject::tr("Poincaré, ms"));
    if (intervals.size() < 3) return;
    const double side = std::min(plot.width() - 32, plot.height() - 16);
    plot = {plot.left() + 32, plot.top(), side, side};
    std::vector<float> lengths_ms;
    std::ranges::transform(intervals, std::back_inserter(lengths_ms), &NormalInterval::ms);
    const double lowest = 100 * std::floor(quantile_in_place(lengths_ms, 0.001) / 100 - 0.1);
    const double highest = 100 * std::ceil(quantile_in_place(lengths_ms, 0.999) / 100 + 0.1);

    // A day has far more pairs than the plot has room for dots.
    const int cells = std::max(qRound(side / 1.5), 1);
    std::vector<int> counts(static_cast<size_t>(cells) * cells);
    const auto cell_of = [&](float ms) {
        return std::clamp(static_cast<int>((ms - lowest) / (highest - lowest) * cells), 0, cells - 1);
    };
    for (size_t i = 1; i < intervals.size(); ++i)
        counts[cell_of(intervals[i].ms) * cells + cell_of(intervals[i - 1].ms)] += intervals[i].follows_one;
    painter.setPen(ink.rule);
    painter.setBrush(Qt::NoBrush);
    painter.drawRect(plot);
    painter.drawLine(plot.bottomLeft(), plot.topRight());
    const double most = std::ranges::max(counts);
    for (int cell = 0; cell < cells * cells; ++cell) {
        if (counts[cell] == 0) continue;
        QColor colour = ink.trace;
        colour.setAlphaF(static_cast<float>(0.3 + 0.7 * std::log1p(counts[cell]) / std::log1p(most)));
        const int row = cell / cells;
        painter.fillRect(
            QRectF(plot.left() + cell % cells * side / cells, plot.bottom() - (row + 1) * side / cells, 1.6, 1.6),
            colour);
    }
    set_type(painter, 10, ink.quiet);
    painter.drawText(plot.adjusted(-32, 0, -side - 4, 0), Qt::AlignRight | Qt::AlignTop, QString::number(highest));
    painter.drawText(plot.adjusted(-32, 0, -side - 4, 14), Qt::AlignRight | Qt::AlignBottom, QString::number(lowest));
    painter.drawText(plot.adjusted(0, 0, 0, 14), Qt::AlignRight | Qt::AlignBottom, QString::number(highest));
}

void draw_spectrum(QPainter& painter, const Ink& ink, const QRectF& rect, const Variability& variability) {
    const std::vector<double>& densities = variability.spectrum;
    const Bands& bands = variability.bands;
    const double step_hz = variability.spectrum_step_hz;
    const auto first_lf =
        densities.empty() ? 0 : std::min(std::lround(bands.lf_from_hz / step_hz), std::ssize(densities) - 1);
    const double top = densities.empty() ? 0 : 1.25 * *std::max_element(densities.begin() + first_lf, densities.end());
    const QRectF plot =
        draw_title(painter, ink, rect,
                   top > 0 ? QObject::tr("Spectrum, to %1 ms²/Hz").arg(top, 0, 'f', 0) : QObject::tr("Spectrum: ---"))
            .adjusted(0, 0, 0, -16);
    if (!(top > 0)) return;
    const double wide = plot.width() / static_cast<double>(densities.size());
    for (size_t bin = 0; bin < densities.size(); ++bin) {
        const double hz = static_cast<double>(bin) * step_hz;
        const bool is_outside = hz < bands.lf_from_hz || hz >= bands.hf_to_hz;
        const double tall = std::min(densities[bin] / top, 1.0) * plot.height();
        painter.fillRect(QRectF(plot.left() + static_cast<double>(bin) * wide, plot.bottom() - tall, wide + 0.3, tall),
                         is_outside              ? ink.rule
                         : hz < bands.hf_from_hz ? ink.atrial
                                                 : ink.recovery);
    }
    const auto write = [&](double hz, const QString& text, const QColor& colour) {
        set_type(painter, 10, colour);
        painter.drawText(QRectF(plot.left() + hz / step_hz * wide - 25, plot.bottom(), 50, 16), Qt::AlignCenter, text);
    };
    write(std::sqrt(bands.lf_from_hz * bands.hf_from_hz), "LF", ink.atrial);
    write(bands.hf_from_hz, QString::number(bands.hf_from_hz, 'g', 2), ink.quiet);
    write((bands.hf_from_hz + bands.hf_to_hz) / 2, "HF", ink.recovery);
    write(bands.hf_to_hz, QString::number(bands.hf_to_hz, 'g', 2) + " Hz", ink.quiet);
}

void draw_average_beat(QPainter& painter, const Ink& ink, const QRectF& rect, const AverageBeat* beat) {
    const QString title = beat ? QObject::tr("Average of %1 beats, %2").arg(beat->beats).arg(shown_name(beat->channel))
                               : QObject::tr("Average beat: ---");
    const int letter_px = rect.width() < 300 || rect.height() < 140 ? 12 : 15;
    QRectF paper = draw_title(painter, ink, rect, title).adjusted(2, 1.5 * letter_px, -2, -1.6 * letter_px - 2);
    if (!beat || paper.height() < 20) return;

    // A low one is narrowed too, so that it keeps the look of a beat.
    const double spare = std::max(0.0, paper.width() - std::max(3 * paper.height(), 14.0 * letter_px));
    paper.adjust(spare / 2, 0, -spare / 2, 0);
    const std::vector<float>& values = beat->values;
    const review::Extremes range{std::ranges::min(values), std::ranges::max(values)};
    const double gain =
        std::min(paper.height(), 1.2 * paper.width()) / std::max<double>(range.highest - range.lowest, 1e-12);
    const auto at = [&](double time_s, double value) {
        const double share = (time_s - beat->start_s) / AverageBeat::step_s / static_cast<double>(values.size() - 1);
        return QPointF(paper.left() + share * paper.width(),
                       paper.center().y() - (value - (range.lowest + range.highest) / 2) * gain);
    };
    painter.fillRect(QRectF(rect.left(), std::round(at(0, 0).y()), rect.width(), 1), ink.rule);
    for (const Point border : {Point::p_on, Point::qrs_on, Point::qrs_off, Point::t_off}) {
        if (const auto time_s = beat->marks_s[static_cast<size_t>(border)])
            painter.fillRect(QRectF(std::round(at(*time_s, 0).x()), std::round(at(0, 0).y()) - 7, 1, 15), ink.quiet);
    }
    QPolygonF curve;
    for (size_t i = 0; i < values.size(); ++i)
        curve << at(beat->start_s + static_cast<double>(i) * AverageBeat::step_s, values[i]);
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(ink.trace, 1.8, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    painter.drawPolyline(curve);
    set_type(painter, letter_px, ink.text, true);
    for (const Point peak : peak_points) {
        const auto time_s = beat->marks_s[static_cast<size_t>(peak)];
        const int64_t i = time_s ? std::llround((*time_s - beat->start_s) / AverageBeat::step_s) : -1;
        if (i >= 0 && i < curve.size())
            draw_peak_letter(painter, ink, point_name(peak), curve[i], points_up(peak, values[i]), rect.top(),
                             rect.bottom());
    }
    painter.restore();
}

}  // namespace tactus::ui
