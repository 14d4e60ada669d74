// Names a ward's gravest alarm and its bed.
#pragma once

#include <QAbstractButton>

#include "device/network/ward.h"
#include "ui/shared/alarm_look.h"

namespace tactus::ui {

class WardBanner : public QAbstractButton {
public:
    WardBanner();

    /// The bed that is open in full has a line of its own for its alarms, and is left out.
    void show_alarms(const WardState& state, std::string_view left_out);

    /// The one that it names.
    const std::optional<BedReport>& bed() const { return bed_; }

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    std::optional<BedReport> bed_;
    QString words_;
    QString others_;
    AlarmGround ground_{*this};
};

}  // namespace tactus::ui
