// The clock charts with their controls.
#pragma once

#include <QCoreApplication>
#include <QWidget>

#include "ui/clocks/clock_charts.h"

class QCheckBox;
class QComboBox;
class QLabel;
class QScrollBar;

namespace tactus::ui {

/// The charts, and the choice of what they show.
class ClockView : public QWidget {
    Q_DECLARE_TR_FUNCTIONS(ClockView)

public:
    ClockView();

    /// The history must last until the next call. Null for none.
    void show_history(const ClockHistory* history, double origin_s);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void redraw();

    const ClockHistory* history_ = nullptr;
    double origin_s_ = 0;
    std::optional<SyncMethod> own_method_;
    std::array<QCheckBox*, sync_method_names.size()> methods_{};
    QCheckBox* level_;
    QComboBox* span_;
    QScrollBar* place_;
    ClockCharts* charts_;
    QLabel* empty_;
};

}  // namespace tactus::ui
