#pragma once

#include <QFrame>

#include "core/live/stream_monitor.h"

class QLabel;

namespace tactus::ui {

/// The heart rate, large, and the intervals below it. What is not known is dashes.
class ReadingsPanel : public QFrame {
    Q_OBJECT

public:
    ReadingsPanel();

    void show_readings(const Readings& readings);

    /// Sizes the figures for a window this wide.
    void fit_to(int window_width);

private:
    QLabel* heart_rate_;
    std::vector<QLabel*> intervals_;
};

}  // namespace tactus::ui
