// The trends under the traces, with the choice of readings and of the span.
#pragma once

#include <QFrame>

#include "device/bed/settings_file.h"
#include "ui/shared/bed_view.h"

class QMenu;

namespace tactus::ui {

class TrendChart;

/// Until readings are chosen, it shows the heart rate and those of PVCs, pulse and breathing that have had a value.
class TrendPanel : public QFrame {
    Q_OBJECT

public:
    TrendPanel(const BedView& bed, SettingsFile& settings);

    int row_count() const { return static_cast<int>(rows_.size()); }

signals:
    void rows_changed();

private:
    void follow_bed();
    void show_rows(const std::vector<VitalId>& rows);
    void fill_menu(QMenu& menu);

    const BedView& bed_;
    SettingsFile& settings_;
    TrendChart* chart_;
    std::vector<VitalId> rows_;
    std::set<VitalId> seen_{VitalId::heart_rate};
};

}  // namespace tactus::ui
