// One of the large numbers, with its name and its limits.
#pragma once

#include "ui/shared/figure.h"

namespace tactus::ui {

class RateTile : public QWidget {
public:
    struct Kind {
        const char* name;  ///< of the number's widget; the tile's has `_tile` after it
        VitalId vital;
        Watched watched;
        LimitPair limits;
        ChannelKind channel;
        const char* icon_name;
    };

    explicit RateTile(const Kind& kind);

    void show_readings(const Readings& readings, std::span<const Alarm> alarms);
    void show_limits(const AlarmLimits& limits);

    /// Small lines under the name; the first has a crossed bell if `is_first_off`.
    void set_remarks(const QStringList& remarks, bool is_first_off = false);

    /// Lights the icon for a moment.
    void flash_icon();

protected:
    void resizeEvent(QResizeEvent* event) override;
    void paintEvent(QPaintEvent* event) override;

private:
    int title_px() const;

    Kind kind_;
    Figure* number_;
    std::array<AlarmRule, 2> rules_;  ///< high and low
    QStringList remarks_;
    bool is_first_off_ = false;
    QTimer flash_;
};

}  // namespace tactus::ui
