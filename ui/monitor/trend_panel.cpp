#include "ui/monitor/trend_panel.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QDateTime>
#include <QDateTimeAxis>
#include <QLabel>
#include <QLineSeries>
#include <QValueAxis>

#include "ui/shared/chart_style.h"
#include "ui/shared/trace.h"

namespace tactus::ui {
namespace {

constexpr int64_t columns = 300;
constexpr int64_t ms_a_minute = 60'000;

/// A figure that was absent for longer breaks the line.
constexpr int64_t longest_step_ms = 3000;

}  // namespace

TrendPanel::TrendPanel()
    : figure_(new QComboBox),
      span_(new QComboBox),
      view_(make_chart_view("trend", tr("Trend"))),
      times_(new QDateTimeAxis),
      values_(new QValueAxis) {
    setObjectName("trends");
    for (const Vital& figure : vitals) figure_->addItem(QString("%1, %2").arg(figure.name, figure.unit));
    for (const int minutes : {2, 10, 60, 480, 1440})
        span_->addItem(minutes < 60 ? tr("%1 min").arg(minutes) : tr("%1 h").arg(minutes / 60), minutes);
    span_->setCurrentIndex(1);
    figure_->setObjectName("trend_figure");
    figure_->setAccessibleName(tr("Figure"));
    span_->setObjectName("trend_span");
    span_->setAccessibleName(tr("Span"));
    add_axis(*view_->chart(), *times_, Qt::AlignBottom);
    add_axis(*view_->chart(), *values_, Qt::AlignLeft);
    values_->setTickType(QValueAxis::TicksDynamic);
    values_->setLabelFormat("%g");

    auto* choices = new QVBoxLayout;
    choices->addWidget(make_label(tr("Trend"), "caption"));
    for (QComboBox* box : {figure_, span_}) {
        box->setFocusPolicy(Qt::TabFocus);
        choices->addWidget(box);
        connect(box, &QComboBox::currentIndexChanged, this, &TrendPanel::redraw);
    }
    choices->addStretch();
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(14, 8, 8, 6);
    row->addLayout(choices);
    row->addWidget(view_, 1);
    follow_theme(this, [this] { redraw(); });
}

void TrendPanel::show_trend(std::shared_ptr<const Trend> trend) {
    if (trend == trend_) return;
    trend_ = std::move(trend);
    const int64_t column_ms = span_->currentData().toInt() * ms_a_minute / columns;
    if (std::abs(QDateTime::currentMSecsSinceEpoch() - drawn_ms_) >= column_ms) redraw();
}

void TrendPanel::showEvent(QShowEvent* /*event*/) {
    redraw();
}

/// Each column keeps its two extremes, so that a brief swing shows in a whole day.
void TrendPanel::redraw() {
    if (!isVisible()) return;
    drawn_ms_ = QDateTime::currentMSecsSinceEpoch();
    const int64_t span_ms = span_->currentData().toInt() * ms_a_minute;
    const int64_t column_ms = span_ms / columns;
    std::vector<QList<QPointF>> lines;
    double lowest = INFINITY;
    double highest = -lowest;
    int64_t last_ms = 0;
    trend_->for_each_since(drawn_ms_ - span_ms, [&](const Trend::Point& moment) {
        const double value = moment.values[figure_->currentIndex()];
        if (std::isnan(value)) return;
        const int64_t column = moment.utc_ms / column_ms;
        const auto x = static_cast<double>(column * column_ms);
        if (moment.utc_ms - std::exchange(last_ms, moment.utc_ms) > std::max(longest_step_ms, 2 * column_ms))
            lines.emplace_back();
        QList<QPointF>& line = lines.back();
        if (line.isEmpty() || line.back().x() != x) line << QPointF(x, value) << QPointF(x, value);
        line.end()[-2].setY(std::min(line.end()[-2].y(), value));
        line.back().setY(std::max(line.back().y(), value));
        lowest = std::min(lowest, value);
        highest = std::max(highest, value);
    });
    view_->chart()->removeAllSeries();
    for (const QList<QPointF>& line : lines) {
        auto* series = new QLineSeries;
        series->replace(line);
        view_->chart()->addSeries(series);
        series->setPen(QPen(colour::ecg, 1.6));
        series->attachAxis(times_);
        series->attachAxis(values_);
    }
    times_->setFormat(span_ms <= 10 * ms_a_minute ? "HH:mm:ss" : "HH:mm");
    times_->setRange(QDateTime::fromMSecsSinceEpoch(drawn_ms_ - span_ms), QDateTime::fromMSecsSinceEpoch(drawn_ms_));
    values_->setVisible(!lines.empty());
    if (lines.empty()) return;
    const double margin =
        std::max(0.1 * (highest - lowest), 10 * std::pow(10, -vitals[figure_->currentIndex()].decimals));
    values_->setTickInterval(round_step_below((highest - lowest + 2 * margin) / 2));
    values_->setRange(lowest - margin, highest + margin);
}

}  // namespace tactus::ui
