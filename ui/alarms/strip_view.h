// Draws the strip that was kept with an alarm or a mark.
#pragma once

#include <QWidget>

#include "device/bed/history.h"

namespace tactus::ui {

/// The traces around an alarm, with a line at the moment when it was raised.
class StripView : public QWidget {
public:
    /// `otherwise` is shown if the strip is empty.
    void show_strip(Strip strip, const QString& otherwise);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    Strip strip_;
    QString otherwise_;
};

}  // namespace tactus::ui
