// Draws the average beat with its marks.
#pragma once

#include <QWidget>

#include "core/analysis/average_beat.h"

namespace tactus::ui {

/// The average beat, enlarged, with its letters.
class AverageView : public QWidget {
public:
    /// Null leaves it empty.
    void show_beat(std::shared_ptr<const AverageBeat> beat);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    std::shared_ptr<const AverageBeat> beat_;
};

}  // namespace tactus::ui
