// Draws the outputs of the reconstruction experiment.
#pragma once

#include <QWidget>

#include "core/experiment/experiment.h"

namespace tactus::ui {

/// The six techniques' outputs one above the other, each over the analog signal.
class Strips : public QWidget {
public:
    static constexpr double shown_s = 2.5;

    Strips();

    void show_outcomes(std::vector<double> analog, std::vector<experiment::Outcome> outcomes);
    void scroll_to(double time_s);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    std::vector<double> analog_;
    std::vector<experiment::Outcome> outcomes_;
    int64_t first_ = 0;
};

}  // namespace tactus::ui
