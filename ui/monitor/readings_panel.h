// The numbers beside the traces.
#pragma once

#include <QFrame>
#include <QTimer>

#include "core/monitor/patient_conditions.h"

class QLabel;

namespace tactus::ui {

class AverageView;

/// The heart rate, large, and below it the rhythm, the intervals and the average beat. What is not known is dashes.
class ReadingsPanel : public QFrame {
    Q_OBJECT

public:
    ReadingsPanel();

    void show_readings(const Readings& readings);
    void show_limits(const AlarmLimits& limits);
    void flash_beat();

    /// Sizes the figures for a window this wide.
    void fit_to(int window_width);

private:
    QLabel* title_;
    QLabel* heart_;
    QLabel* limits_;
    QLabel* heart_rate_;
    QLabel* rhythm_;
    std::vector<QLabel*> figures_;
    AverageView* average_;
    QTimer flash_;
};

}  // namespace tactus::ui
