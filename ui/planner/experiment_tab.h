// The link planner's Experiment tab.
#pragma once

#include <QWidget>

#include <thread>

#include "core/experiment/experiment.h"

class QComboBox;
class QLabel;
class QScrollBar;
class QTreeWidget;

namespace tactus::ui {

class Strips;

/// The paper's experiment, on its own wave, a simulated rhythm or a record.
class ExperimentTab : public QWidget {
    Q_OBJECT

public:
    ExperimentTab();

private:
    struct Result {
        std::vector<double> analog;
        std::vector<experiment::Outcome> outcomes;
        QStringList leads;
        QString problem;
    };

    void choose_record();
    void start();
    void show_result(Result result);

    QString record_;
    int runs_ = 0;
    QComboBox* signal_;
    QComboBox* lead_;
    QLabel* note_;
    Strips* strips_;
    QScrollBar* place_;
    QTreeWidget* means_;
    QTreeWidget* worsts_;
    std::jthread worker_;
};

}  // namespace tactus::ui
