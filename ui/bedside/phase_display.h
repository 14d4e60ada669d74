// Shows the protocol's phase and what is left of it.
#pragma once

#include <QWidget>

#include "ui/shared/bed_view.h"

class QLabel;
class QPushButton;

namespace tactus::ui {

/// Hidden while there is no protocol.
class PhaseDisplay : public QWidget {
    Q_OBJECT

public:
    explicit PhaseDisplay(BedView& bed);

private:
    void show_progress();

    const BedView& bed_;
    QLabel* text_;
    QPushButton* next_;
};

}  // namespace tactus::ui
