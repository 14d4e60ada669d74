// Charts one reading over time.
#pragma once

#include <QFrame>

#include <deque>

#include "ui/monitor/vitals.h"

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

    /// About once a second. A day is kept.
    void add(const Readings& readings);

protected:
    void showEvent(QShowEvent* event) override;

private:
    struct Moment {
        int64_t utc_ms;
        std::array<float, vitals.size()> values;
    };

    void redraw();

    std::deque<Moment> moments_;
    int64_t drawn_ms_ = 0;
    QComboBox* figure_;
    QComboBox* span_;
    QChartView* view_;
    QDateTimeAxis* times_;
    QValueAxis* values_;
};

}  // namespace tactus::ui
