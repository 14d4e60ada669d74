// Guides through measuring and correcting the lag between nodes.
#pragma once

#include <QWidget>

#include "ui/shared/session.h"

class QLabel;
class QPushButton;

namespace tactus::ui {

/// The check that the clocks agree: all nodes are turned together, and the lag between their gyroscopes is shown.
class LagPanel : public QWidget {
    Q_OBJECT

public:
    explicit LagPanel(Session& session);

private:
    void start();
    void reset();
    void follow();
    void store();

    Session& session_;
    std::shared_ptr<RotationLagMeter> watch_;
    QElapsedTimer waiting_;
    std::vector<RotationLagMeter::Lag> lags_;
    QLabel* text_;
    QPushButton* measure_;
    QPushButton* store_;
};

}  // namespace tactus::ui
