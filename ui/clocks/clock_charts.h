// The charts of one clock.
#pragma once

#include <QWidget>

#include <bitset>

#include "core/sync/clock_history.h"

namespace tactus::ui {

struct ChartChoice {
    double origin_s = 0;  ///< what the time axis counts from
    double from_s = 0;
    double to_s = 0;
    std::bitset<sync_method_names.size()> methods;
    bool is_level = false;  ///< the offset's mean slope is taken off
};

QColor colour_of(SyncMethod method);

/// One clock's offset, and under it the round trip, the drift and the estimated error.
class ClockCharts : public QWidget {
public:
    ClockCharts();

    /// Null for none.
    void show_history(const ClockHistory* history, const ChartChoice& choice);

private:
    class Panel;

    Panel* offset_;
    Panel* trip_;
    Panel* drift_;
    Panel* error_;
};

}  // namespace tactus::ui
