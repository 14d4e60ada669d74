// The link planner's Plan tab.
#pragma once

#include <QWidget>

#include "core/reconstruction/link_plan.h"

class QComboBox;
class QDoubleSpinBox;
class QLabel;
class QPushButton;
class QTreeWidget;

namespace tactus::ui {

class ErrorChart;

/// The rates and bit depths that fit a link, with their errors.
class PlanTab : public QWidget {
    Q_OBJECT

public:
    /// `node` names the node that a choice can be applied to; it is empty for none.
    PlanTab(const QString& node, const LinkNeeds& needs);

    void show_problem(const QString& text);

signals:
    void applied(int channels, const tactus::LinkChoice& choice);

private:
    LinkNeeds needs() const;
    const LinkChoice* chosen() const;
    void replan();
    void show_choice();

    bool has_node_;
    std::vector<LinkChoice> choices_;
    QDoubleSpinBox* channels_;
    QDoubleSpinBox* link_;
    QDoubleSpinBox* overhead_;
    QDoubleSpinBox* signal_;
    QDoubleSpinBox* wanted_;
    QComboBox* order_;
    QLabel* lowest_;
    QTreeWidget* table_;
    ErrorChart* chart_;
    QLabel* note_;
    QPushButton* apply_;
};

}  // namespace tactus::ui
