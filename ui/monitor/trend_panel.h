// Charts one reading over time.
#pragma once

#include <QFrame>

#include "core/monitor/trend.h"

class QChartView;
class QComboBox;
class QDateTimeAxis;
class QValueAxis;

namespace tactus::ui {

/// One figure over the last minutes or hours.
class TrendPanel : public QFrame {
    Q_OBJECT

public:
    TrendPanel();

    /// It is drawn again only once it has moved by a column.
    void show_trend(std::shared_ptr<const Trend> trend);

protected:
    void showEvent(QShowEvent* event) override;

private:
    void redraw();

    std::shared_ptr<const Trend> trend_ = std::make_shared<Trend>();
    int64_t drawn_ms_ = 0;
    QComboBox* figure_;
    QComboBox* span_;
    QChartView* view_;
    QDateTimeAxis* times_;
    QValueAxis* values_;
};

}  // namespace tactus::ui
