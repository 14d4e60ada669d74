// Gives charts the theme's look.
#pragma once

#include <QChartView>
#include <QGraphicsLayout>

#include "ui/shared/theme.h"

namespace tactus::ui {

/// An empty chart in the theme's colours, with no legend.
inline QChartView* make_chart_view(const char* name, const QString& title) {
    auto* view = new QChartView;
    view->setObjectName(name);
    view->setAccessibleName(title);
    view->setRenderHint(QPainter::Antialiasing);
    view->setFrameShape(QFrame::NoFrame);
    view->setFocusPolicy(Qt::NoFocus);
    view->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    QChart& chart = *view->chart();
    chart.legend()->hide();
    follow_theme(view, [&chart] { chart.setBackgroundBrush(colour::screen); });
    chart.setBackgroundRoundness(0);
    chart.layout()->setContentsMargins(0, 0, 0, 0);
    chart.setMargins({2, 6, 10, 0});
    return view;
}

inline void add_axis(QChart& chart, QAbstractAxis& axis, Qt::Alignment side) {
    QFont small = chart.font();
    small.setPixelSize(11);
    chart.addAxis(&axis, side);
    axis.setTruncateLabels(false);
    axis.setLabelsFont(small);
    follow_theme(&axis, [&axis] {
        axis.setLabelsColor(colour::quiet_text);
        axis.setGridLineColor(colour::rule);
    });
    axis.setLineVisible(false);
}

}  // namespace tactus::ui
