// The numbers beside the traces.
#pragma once

#include <QFrame>

#include "ui/shared/bed_view.h"

class QLabel;

namespace tactus::ui {

class AverageView;
class Figure;
class RateTile;

/// The heart's numbers, and under them the pulse and the breathing, each as tall as its lane. What is not known is
/// dashes. It follows the bed by itself.
class ReadingsPanel : public QFrame {
    Q_OBJECT

public:
    explicit ReadingsPanel(const BedView& bed);

    /// A number shows while it has a lane or a channel.
    void show_bands(bool has_pulse_lane, bool has_breathing_lane, int band_px);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void add_small(VitalId id);
    void show_readings();
    void show_limits();
    void place_parts();

    const BedView& bed_;
    RateTile* heart_;
    Figure* rhythm_;
    std::map<VitalId, Figure*> small_;
    QWidget* alarms_off_;
    QLabel* alarms_off_text_;
    AverageView* average_;
    QLabel* disclaimer_;
    RateTile* pulse_;
    RateTile* breathing_;
    bool has_pulse_lane_ = false;
    bool has_breathing_lane_ = false;
    int band_px_ = 100;
};

}  // namespace tactus::ui
