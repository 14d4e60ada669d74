#include "ui/planner/error_chart.h"

#include <QChartView>
#include <QLabel>
#include <QLegendMarker>
#include <QLineSeries>
#include <QLogValueAxis>
#include <QScatterSeries>
#include <QVBoxLayout>

#include <cmath>

#include "core/reconstruction/errors.h"
#include "ui/shared/chart_style.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr double fewest_per_cycle = 2;
constexpr double most_per_cycle = 64;
constexpr double least_error = 0.01;

constexpr std::array order_colours{&colour::atrial, &colour::technical, &colour::recovery, &colour::ecg};

class Curves : public ErrorChart {
public:
    Curves() : view_(make_chart_view("error_curves", tr("Error against samples a cycle"))) {
        QChart& chart = *view_->chart();
        chart.legend()->show();
        chart.legend()->setLabelColor(colour::text);
        add_axis(chart, *x_, Qt::AlignBottom);
        add_axis(chart, *y_, Qt::AlignLeft);
        x_->setBase(2);
        for (QLogValueAxis* axis : {x_, y_}) axis->setLabelFormat("%g");
        for (const Order order : polynomial_orders) {
            add_curve(order, peak_error_percent, Qt::SolidLine);
            add_curve(order, baseline_error_percent, Qt::DotLine);
        }
        attach(chosen_, false);
        chosen_->setMarkerSize(10);
        chosen_->setBrush(Qt::transparent);
        chosen_->setPen(QPen(colour::text, 1.5));
        x_->setRange(fewest_per_cycle, most_per_cycle);
        y_->setRange(least_error, 100);

        auto* column = new QVBoxLayout(this);
        column->setContentsMargins({});
        QLabel* caption =
            make_label(tr("Error in percent, against samples a cycle: solid at a peak, dotted at the baseline. "
                          "At a peak, zero order equals first, and second equals third."),
                       "caption");
        caption->setWordWrap(true);
        column->addWidget(caption);
        column->addWidget(view_, 1);
    }

    void point_at(Order order, std::optional<double> per_cycle) override {
        chosen_->clear();
        for (const auto error : {peak_error_percent, baseline_error_percent}) {
            if (per_cycle && error(order, *per_cycle) > least_error)
                chosen_->append(*per_cycle, error(order, *per_cycle));
        }
    }

private:
    void attach(QXYSeries* series, bool is_in_legend) {
        view_->chart()->addSeries(series);
        series->attachAxis(x_);
        series->attachAxis(y_);
        view_->chart()->legend()->markers(series)[0]->setVisible(is_in_legend);
    }

    void add_curve(Order order, double (*error)(Order, double), Qt::PenStyle style) {
        constexpr int steps = 240;
        const auto index = static_cast<size_t>(order);
        auto* curve = new QLineSeries;
        curve->setName(qstring(order_titles[index]));
        for (int step = 0; step <= steps; ++step) {
            const double per_cycle =
                fewest_per_cycle * std::pow(most_per_cycle / fewest_per_cycle, static_cast<double>(step) / steps);
            curve->append(per_cycle, std::max(error(order, per_cycle), least_error / 10));
        }
        attach(curve, style == Qt::SolidLine);

        // Of two curves that coincide, the lower is drawn wider, so that both show.
        curve->setPen(QPen(*order_colours[index], style == Qt::SolidLine && index % 2 == 0 ? 5 : 2, style));
    }

    QChartView* view_;
    QLogValueAxis* x_ = new QLogValueAxis;
    QLogValueAxis* y_ = new QLogValueAxis;
    QScatterSeries* chosen_ = new QScatterSeries;
};

}  // namespace

ErrorChart* ErrorChart::make() {
    return new Curves;
}

}  // namespace tactus::ui
