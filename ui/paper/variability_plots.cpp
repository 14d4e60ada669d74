#include "ui/paper/variability_plots.h"

#include <QObject>

#include <set>

#include "core/base/statistics.h"
#include "ui/paper/plot_frame.h"
#include "ui/paper/wording.h"

namespace tactus::ui {
namespace {

/// Paints in the box alone, and smoothly, for as long as it lives.
class Clipped {
public:
    Clipped(QPainter& painter, const QRectF& box) : painter_(painter) {
        painter.save();
        painter.setClipRect(box, Qt::IntersectClip);
        painter.setRenderHint(QPainter::Antialiasing);
    }
    ~Clipped() { painter_.restore(); }
    Clipped(const Clipped&) = delete;
    Clipped& operator=(const Clipped&) = delete;

private:
    QPainter& painter_;
};

QColor faded(QColor colour, float opacity) {
    colour.setAlphaF(opacity);
    return colour;
}

/// A day has far more points than a plot has room for dots.
class Dots {
public:
    void add(QPointF at) { cells_.emplace(qRound(at.x()), qRound(at.y())); }

    void draw(QPainter& painter, const QColor& colour, double size) const {
        for (const auto& [x, y] : cells_) painter.fillRect(QRectF(x - size / 2, y - size / 2, size, size), colour);
    }

private:
    std::set<std::pair<int, int>> cells_;
};

/// With a margin, and without the rarest.
PlotAxis axis_around(std::vector<float> lengths_ms) {
    constexpr double rarest = 0.0005;
    const double lowest = quantile_in_place(lengths_ms, rarest);
    const double highest = quantile_in_place(lengths_ms, 1 - rarest);
    const double margin = std::max((highest - lowest) / 8, highest / 50);
    return {std::max(lowest - margin, 0.0), highest + margin};
}

template <typename Item>
std::span<const Item> shown_of(const std::vector<Item>& items, TimeSpan span, double Item::*time_s) {
    const auto first = std::ranges::lower_bound(items, span.start_s, {}, time_s);
    const auto end = std::ranges::upper_bound(first, items.end(), span.end_s, {}, time_s);
    return {first - (first != items.begin()), end + (end != items.end())};
}

void draw_interval_line(QPainter& painter, const TimeAxis& axis, std::span<const NormalInterval> intervals,
                        const auto& y_of) {
    QPolygonF line;
    for (const NormalInterval& interval : intervals) {
        const QPointF point(axis.x_of(interval.end_s), y_of(interval.ms));
        const bool is_new_column = line.isEmpty() || point.x() - line.back().x() >= 1;
        if (!interval.follows_one && is_new_column) painter.drawPolyline(std::exchange(line, {}));
        if (is_new_column) line << point << point;
        line.end()[-2].setY(std::min(line.end()[-2].y(), point.y()));
        line.back().setY(std::max(line.back().y(), point.y()));

        // A long smooth line takes Qt the square of its length.
        if (line.size() > 16 && is_new_column) painter.drawPolyline(std::exchange(line, line.last(2)));
    }
    painter.drawPolyline(line);
}

void draw_interval_spectrum(QPainter& painter, const Ink& ink, const QRectF& rect, const SegmentVariability& row,
                            bool by_lomb) {
    const Variability& measures = row.measures;
    const Bands& bands = measures.bands;
    const Spectrum spectrum = by_lomb ? measures.lomb_spectrum : Spectrum{measures.spectrum_step_hz, measures.spectrum};
    const QString title = by_lomb ? QObject::tr("Lomb–Scargle, ms²/Hz over Hz") : QObject::tr("Welch, ms²/Hz over Hz");
    const std::optional<double> peak_hz =
        spectrum.densities.empty() ? std::nullopt : spectrum.peak_hz(bands.lf_from_hz, bands.hf_to_hz);
    if (!peak_hz) return draw_missing_plot(painter, ink, rect, title);
    const double top = 1.3 * spectrum.densities[std::lround(*peak_hz / spectrum.step_hz)];
    const PlotFrame frame(painter, ink, rect, title,
                          {0, spectrum.step_hz * static_cast<double>(spectrum.densities.size() - 1)}, {0, top});
    QPolygonF curve{frame.rect.bottomLeft()};
    for (size_t bin = 0; bin < spectrum.densities.size(); ++bin)
        curve << frame.at(spectrum.step_hz * static_cast<double>(bin), std::min(spectrum.densities[bin], 1.1 * top));
    curve << frame.rect.bottomRight();
    for (const auto& [from_hz, to_hz, colour, name] : {std::tuple(0.0, bands.lf_from_hz, ink.quiet, ""),
                                                       {bands.lf_from_hz, bands.hf_from_hz, ink.atrial, "LF"},
                                                       {bands.hf_from_hz, bands.hf_to_hz, ink.recovery, "HF"},
                                                       {bands.hf_to_hz, 2 * bands.hf_to_hz, ink.quiet, ""}}) {
        const QRectF band = QRectF(frame.at(from_hz, top), frame.at(to_hz, 0)) & frame.rect;
        const Clipped clipped(painter, band);
        set_type(painter, 11, colour, true);
        painter.drawText(band, Qt::AlignTop | Qt::AlignHCenter, name);
        painter.setBrush(faded(colour, 0.45F));
        painter.drawPolygon(curve);
    }
    if (!row.breaths_per_min) return;
    const Clipped clipped(painter, frame.rect);
    const double x = frame.at(*row.breaths_per_min / 60, 0).x();
    set_type(painter, 10, ink.technical);
    painter.drawText(QPointF(x + 4, frame.rect.top() + 28), QObject::tr("Breathing"));
    painter.setPen(QPen(ink.technical, 1, Qt::DashLine));
    painter.drawLine(QPointF(x, frame.rect.top() + 17), QPointF(x, frame.rect.bottom()));
}

void draw_poincare_with_ellipse(QPainter& painter, const Ink& ink, const QRectF& rect, const Variability& measures,
                                std::span<const NormalInterval> intervals) {
    const QString title = QObject::tr("Poincaré, ms");
    if (!measures.sd1_ms) return draw_missing_plot(painter, ink, rect, title);
    std::vector<float> lengths_ms(intervals.size());
    std::ranges::transform(intervals, lengths_ms.begin(), &NormalInterval::ms);
    const PlotAxis axis = axis_around(lengths_ms);
    const PlotFrame frame(painter, ink, rect, title, axis, axis, true);
    Dots dots;
    for (size_t i = 1; i < intervals.size(); ++i) {
        if (intervals[i].follows_one && !intervals[i].is_estimated && !intervals[i - 1].is_estimated)
            dots.add(frame.at(intervals[i - 1].ms, intervals[i].ms));
    }
    const Clipped clipped(painter, frame.rect);
    dots.draw(painter, faded(ink.trace, 0.6F), intervals.size() > 3000 ? 1 : 2.4);
    const double px_a_ms = frame.rect.width() / (axis.highest - axis.lowest);
    painter.translate(frame.at(*measures.mean_nn_ms, *measures.mean_nn_ms));
    painter.rotate(-45);
    painter.setPen(QPen(ink.atrial, 1.6));
    painter.setBrush(Qt::NoBrush);
    painter.drawEllipse(QPointF(), *measures.sd2_ms * px_a_ms, *measures.sd1_ms * px_a_ms);
}

void draw_fluctuations(QPainter& painter, const Ink& ink, const QRectF& rect, const Variability& measures) {
    constexpr double margin = 1.3;
    const QString title = QObject::tr("DFA, ms over beats");
    if (!measures.dfa_alpha1) return draw_missing_plot(painter, ink, rect, title);
    const Fluctuations& sizes = measures.fluctuations;
    const auto [lowest, highest] = std::ranges::minmax(sizes.ms);
    const PlotFrame frame(painter, ink, rect, title,
                          {Fluctuations::shortest / margin, Fluctuations::longest * margin, true},
                          {std::max(lowest, highest / 1000) / margin, highest * margin, true});
    const Clipped clipped(painter, frame.rect);
    Dots dots;
    for (size_t i = 0; i < sizes.ms.size(); ++i)
        dots.add(frame.at(static_cast<double>(Fluctuations::shortest + i), std::max(sizes.ms[i], highest / 1000)));
    dots.draw(painter, ink.trace, 3);
    for (int number = 0;
         const auto& [from, to, colour] : {std::tuple(Fluctuations::shortest, Fluctuations::middle, ink.atrial),
                                           {Fluctuations::middle, Fluctuations::longest, ink.recovery}}) {
        const std::optional<Fluctuations::Line> line = sizes.line(from, to);
        if (!line) continue;
        const auto at = [&](size_t beats) {
            return frame.at(static_cast<double>(beats), std::exp(line->intercept) * std::pow(beats, line->slope));
        };
        ++number;
        set_type(painter, 11, colour, true);
        painter.drawText(frame.rect.topLeft() + QPointF(6, 15 * number),
                         QString("α%1 %2").arg(number).arg(line->slope, 0, 'f', 2));
        painter.setPen(QPen(colour, 1.6));
        painter.drawLine(at(from), at(to));
    }
}

}  // namespace

void draw_tachogram(QPainter& painter, const Ink& ink, const TimeAxis& axis, const Tachogram& tachogram) {
    const std::span<const NormalInterval> intervals = shown_of(tachogram.intervals, axis.span, &NormalInterval::end_s);
    const std::span<const ForeignInterval> foreign = shown_of(tachogram.foreign, axis.span, &ForeignInterval::end_s);
    std::vector<float> lengths_ms;
    std::ranges::transform(intervals, std::back_inserter(lengths_ms), &NormalInterval::ms);
    std::ranges::transform(foreign, std::back_inserter(lengths_ms), &ForeignInterval::ms);
    set_type(painter, 10, ink.quiet);
    if (lengths_ms.empty()) return painter.drawText(axis.rect, Qt::AlignCenter, "---");
    const PlotAxis scale = axis_around(std::move(lengths_ms));

    // What lies beyond the scale stays in sight at its edge.
    const auto y_of = [&](double ms) {
        return axis.rect.bottom() - std::clamp(scale.share_of(ms), 0.015, 0.985) * axis.rect.height();
    };
    for (const double ms : scale.ticks(axis.rect.height() / 36)) {
        const double y = axis.rect.bottom() - scale.share_of(ms) * axis.rect.height();
        painter.fillRect(QRectF(axis.rect.left(), std::round(y), axis.rect.width(), 1), ink.rule);
        painter.drawText(QRectF(axis.rect.left() - 44, y - 8, 39, 16), Qt::AlignRight | Qt::AlignVCenter,
                         QString::number(ms));
    }
    const Clipped clipped(painter, axis.rect);
    Dots left_out;
    for (const ForeignInterval& interval : foreign) left_out.add({axis.x_of(interval.end_s), y_of(interval.ms)});
    left_out.draw(painter, ink.quiet, 2);
    painter.setPen(QPen(ink.trace, 1));
    draw_interval_line(painter, axis, intervals, y_of);
    std::array<Dots, 2> repairs;
    for (const Repair& repair : shown_of(tachogram.repairs, axis.span, &Repair::time_s))
        repairs.at(repair.artefact == Artefact::ectopic ? 0 : 1)
            .add({axis.x_of(repair.time_s), y_of(repair.measured_ms)});
    const double size = axis.px_a_second() > 0.1 ? 5 : 2.5;
    repairs[0].draw(painter, ink.atrial, size);
    repairs[1].draw(painter, ink.warning, size);
}

void draw_tachogram_legend(QPainter& painter, const Ink& ink, const QRectF& rect) {
    set_type(painter, 11, ink.quiet);
    QRectF rest = rect;
    for (const auto& [colour, text] : {std::pair(ink.quiet, QObject::tr("Not sinus rhythm")),
                                       {ink.warning, QObject::tr("Artefact")},
                                       {ink.atrial, QObject::tr("Ectopic")}}) {
        painter.drawText(rest, Qt::AlignRight | Qt::AlignVCenter, text);
        rest.setRight(rest.right() - painter.fontMetrics().horizontalAdvance(text) - 24);
        painter.fillRect(QRectF(rest.right() + 14, rest.center().y() - 2.5, 5, 5), colour);
    }
}

void draw_segment(QPainter& painter, const Ink& ink, const TimeAxis& tabs, double bottom, const StudySegment& segment,
                  bool is_current) {
    const double left = std::max(tabs.x_of(segment.span.start_s), tabs.rect.left());
    const double right = std::min(tabs.x_of(segment.span.end_s), tabs.rect.right());
    if (right <= left) return;
    const QRectF tab(left, tabs.rect.top(), std::max(right - left - 1, 1.0), tabs.rect.height());
    painter.fillRect(tab, faded(ink.technical, is_current ? 0.5F : 0.18F));
    if (is_current)
        painter.fillRect(QRectF(tab.bottomLeft(), QPointF(tab.right(), bottom)), faded(ink.technical, 0.1F));
    if (tab.width() < 12) return;
    for (const double x : {left, right - 1})
        painter.fillRect(QRectF(x, tab.bottom(), 1, bottom - tab.bottom()), faded(ink.technical, 0.5F));
    set_type(painter, 11, ink.text, is_current);
    painter.drawText(tab, Qt::AlignCenter,
                     painter.fontMetrics().elidedText(QString::fromStdString(segment.name).simplified(), Qt::ElideRight,
                                                      qRound(tab.width()) - 2));
}

void draw_segment_plots(QPainter& painter, const Ink& ink, const QRectF& rect, const SegmentVariability& row,
                        const Tachogram& tachogram, bool by_lomb) {
    const double square = std::min(0.3 * rect.width(), rect.height() + 10);
    const double wide = 0.58 * (rect.width() - square);
    draw_interval_spectrum(painter, ink, {rect.left(), rect.top(), wide, rect.height()}, row, by_lomb);
    draw_poincare_with_ellipse(painter, ink, {rect.left() + wide, rect.top(), square, rect.height()}, row.measures,
                               tachogram.intervals_in(row.segment.span));
    draw_fluctuations(painter, ink, rect.adjusted(wide + square, 0, 0, 0), row.measures);
}

QString column_title(const VariabilityColumn& column, const SegmentVariability& example) {
    QString title = QString::fromUtf8(column.title);
    if (column.name == "breaths_per_min" && example.is_breathing_derived) title = QObject::tr("Breathing by ECG");
    return column.unit.empty() || column.unit == "s" ? title : title + ", " + QString::fromUtf8(column.unit);
}

QString cell_text(const VariabilityColumn& column, const SegmentVariability& row,
                  const std::optional<StartTime>& start) {
    const std::optional<double> value = column.value(row);
    return !value               ? "---"
           : column.unit == "s" ? moment_text(*value, start)
                                : QString::number(*value, 'f', column.shown_decimals);
}

}  // namespace tactus::ui
