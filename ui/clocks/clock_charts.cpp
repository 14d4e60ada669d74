#include "ui/clocks/clock_charts.h"

#include <QGridLayout>
#include <QLabel>
#include <QLineSeries>
#include <QScatterSeries>
#include <QValueAxis>

#include "core/base/statistics.h"
#include "ui/shared/chart_style.h"
#include "ui/shared/trace.h"

namespace tactus::ui {
namespace {

using ClockPoint = ClockHistory::Point;

/// Qt Charts makes an item of every dot, and slows down beyond this.
constexpr size_t most_dots = 400;

struct TimeUnit {
    double seconds;
    const char* format;
};

TimeUnit unit_for(double span_s) {
    return span_s <= 200 ? TimeUnit{1, "%.0f s"} : span_s <= 3 * 3600 ? TimeUnit{60, "%g min"} : TimeUnit{3600, "%g h"};
}

std::vector<const ClockPoint*> thinned(const std::vector<const ClockPoint*>& points) {
    const size_t step = points.size() / most_dots + 1;
    std::vector<const ClockPoint*> kept;
    for (size_t i = (points.size() + step - 1) % step; i < points.size(); i += step) kept.push_back(points[i]);
    return kept;
}

/// The line through the means of the envelope's two halves.
OffsetLine trend_ms(const std::vector<const ClockPoint*>& points) {
    const size_t half = points.size() / 2;
    std::array<QPointF, 2> means;
    for (size_t i = 0; i < 2 * half; ++i) {
        means[i / half] += QPointF(points[i]->time_s, points[i]->estimates[0].offset_ms) / static_cast<double>(half);
    }
    const QPointF step = means[1] - means[0];
    return {means[0].x(), means[0].y(), step.x() > 0 ? step.y() / step.x() : 0};
}

}  // namespace

QColor colour_of(SyncMethod method) {
    return std::array{colour::ecg, colour::atrial, colour::recovery}[static_cast<size_t>(method)];
}

class ClockCharts::Panel : public QWidget {
public:
    /// The value axis covers at least `least_span`.
    Panel(const QString& title, const char* name, double least_span, bool starts_at_zero)
        : least_span_(least_span), starts_at_zero_(starts_at_zero), view_(make_chart_view(name, title)) {
        for (auto [axis, side] : {std::pair(x_, Qt::AlignBottom), std::pair(y_, Qt::AlignLeft)}) {
            add_axis(*view_->chart(), *axis, side);
            axis->setTickType(QValueAxis::TicksDynamic);
        }
        y_->setLabelFormat("%g");
        for (QScatterSeries* dots : {dots_, rejected_}) {
            attach(dots, dots == dots_ ? "polls" : "rejected");
            dots->setMarkerSize(dots == dots_ ? 3 : 5);
            follow_theme(dots, [dots, &ink = dots == dots_ ? colour::quiet_text : colour::warning] {
                dots->setBrush(ink);
                dots->setPen(QPen(ink, 0));
            });
        }
        for (size_t method = 0; method < lines_.size(); ++method) {
            attach(lines_[method] = new QLineSeries, qstring(sync_method_names[method]));
            follow_theme(this, [this, method] {
                lines_[method]->setPen(QPen(colour_of(static_cast<SyncMethod>(method)), 1.6));
            });
        }
        auto* column = new QVBoxLayout(this);
        column->setContentsMargins({});
        column->setSpacing(3);
        column->addWidget(make_label(title, "caption"));
        column->addWidget(view_, 1);
    }

    void set_dots(const QList<QPointF>& dots, const QList<QPointF>& rejected) {
        dots_->replace(dots);
        rejected_->replace(rejected);
    }

    void set_line(size_t method, const QList<QPointF>& points) { lines_[method]->replace(points); }

    /// A few stray points must not flatten the rest, so they may fall outside.
    void fit_axes(double from, double to, const char* format) {
        double lowest = starts_at_zero_ ? 0 : INFINITY;
        double highest = -INFINITY;
        for (const QXYSeries* series : std::array<QXYSeries*, 4>{dots_, lines_[0], lines_[1], lines_[2]}) {
            std::vector<double> values;
            for (const QPointF& point : series->points()) values.push_back(point.y());
            if (values.empty()) continue;
            lowest = std::min(lowest, quantile_in_place(values, 0.02));
            highest = std::max(highest, quantile_in_place(values, 0.98));
        }
        const bool is_empty = !std::isfinite(highest);
        x_->setVisible(!is_empty);
        y_->setVisible(!is_empty);
        if (is_empty) return;
        const double margin = std::max(0.12 * (highest - lowest), (least_span_ - (highest - lowest)) / 2);
        set_range(*y_, starts_at_zero_ ? 0 : lowest - margin, highest + margin, view_->height() / 50.0);
        set_range(*x_, from, to, view_->width() / 150.0);
        x_->setLabelFormat(format);
    }

private:
    void attach(QXYSeries* series, const QString& name) {
        series->setName(name);
        view_->chart()->addSeries(series);
        series->attachAxis(x_);
        series->attachAxis(y_);
    }

    /// In this order, so that a wide range never meets a fine step.
    static void set_range(QValueAxis& axis, double lowest, double highest, double ticks) {
        const double step = round_step_below((highest - lowest) / std::max(ticks, 2.0));
        axis.setTickInterval(std::max(step, axis.tickInterval()));
        axis.setRange(lowest, highest);
        axis.setTickInterval(step);
    }

    double least_span_;
    bool starts_at_zero_;
    QChartView* view_;
    QValueAxis* x_ = new QValueAxis;
    QValueAxis* y_ = new QValueAxis;
    QScatterSeries* dots_ = new QScatterSeries;
    QScatterSeries* rejected_ = new QScatterSeries;
    std::array<QLineSeries*, sync_method_names.size()> lines_{};
};

ClockCharts::ClockCharts()
    : offset_(new Panel(tr("Offset since the start, ms. Each dot is a poll; red ones were rejected."), "offset_chart",
                        4, false)),
      trip_(new Panel(tr("Round trip, ms"), "trip_chart", 10, true)),
      drift_(new Panel(tr("Drift, ppm"), "drift_chart", 40, false)),
      error_(new Panel(tr("Estimated error, ms"), "error_chart", 2, true)) {
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins({});
    grid->setSpacing(8);
    grid->addWidget(offset_, 0, 0, 1, 3);
    int column = 0;
    for (Panel* panel : {trip_, drift_, error_}) {
        grid->setColumnStretch(column, 1);
        grid->addWidget(panel, 1, column++);
    }
    grid->setRowStretch(0, 3);
    grid->setRowStretch(1, 2);
}

void ClockCharts::show_history(const ClockHistory* history, const ChartChoice& choice) {
    const size_t own = history ? static_cast<size_t>(history->method()) : 0;
    std::vector<const ClockPoint*> all;
    std::vector<const ClockPoint*> accepted;
    std::vector<const ClockPoint*> rejected;
    if (history) {
        const auto& points = history->points();
        for (auto point = std::ranges::lower_bound(points, choice.from_s, {}, &ClockPoint::time_s);
             point != points.end() && point->time_s <= choice.to_s; ++point) {
            if (std::isnan(point->raw_offset_ms)) continue;
            all.push_back(&*point);
            (point->estimates[own].accepted ? accepted : rejected).push_back(&*point);
        }
    }
    const OffsetLine trend = choice.is_level ? trend_ms(all) : OffsetLine{};
    const TimeUnit unit = unit_for(choice.to_s - choice.from_s);
    const auto on_axis = [&](double time_s) { return (time_s - choice.origin_s) / unit.seconds; };
    const auto levelled = [&](const ClockPoint& point, double offset_ms) { return offset_ms - trend.at(point.time_s); };
    const auto series = [&](const std::vector<const ClockPoint*>& points, const auto& value_of) {
        QList<QPointF> list;
        for (const ClockPoint* point : thinned(points)) {
            if (const double value = value_of(*point); std::isfinite(value))
                list.append({on_axis(point->time_s), value});
        }
        return list;
    };

    const auto raw = [&](const ClockPoint& point) { return levelled(point, point.raw_offset_ms); };
    const auto trip = [](const ClockPoint& point) { return point.trip_ms; };
    offset_->set_dots(series(accepted, raw), series(rejected, raw));
    trip_->set_dots(series(accepted, trip), series(rejected, trip));
    const std::vector<const ClockPoint*> none;
    for (size_t m = 0; m < sync_method_names.size(); ++m) {
        const auto& shown = choice.methods[m] ? all : none;
        offset_->set_line(
            m, series(shown, [&](const ClockPoint& point) { return levelled(point, point.estimates[m].offset_ms); }));
        drift_->set_line(m, series(shown, [&](const ClockPoint& point) { return point.estimates[m].drift_ppm; }));
        error_->set_line(m, series(shown, [&](const ClockPoint& point) { return point.estimates[m].error_ms; }));
    }
    for (Panel* panel : {offset_, trip_, drift_, error_})
        panel->fit_axes(on_axis(choice.from_s), on_axis(choice.to_s), unit.format);
}

}  // namespace tactus::ui
