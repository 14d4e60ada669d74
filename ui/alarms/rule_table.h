// A table of alarms, in which each is switched, limited, delayed and ranked.
#pragma once

#include <QFrame>

#include "ui/shared/bed_view.h"

class QCheckBox;
class QComboBox;
class QDoubleSpinBox;
class QGridLayout;
class QLabel;

namespace tactus::ui {

/// It follows the bed, since a profile or another patient type changes many at once.
class RuleTable : public QFrame {
    Q_OBJECT

public:
    RuleTable(BedView& bed, const QString& title, std::span<const RuleInfo> rules);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    /// An alarm has only the fields that can be set; the others are null.
    struct Row {
        const RuleInfo* info;
        QCheckBox* is_on = nullptr;
        QLabel* bell = nullptr;
        QLabel* meaning = nullptr;
        QDoubleSpinBox* limit = nullptr;
        QDoubleSpinBox* delay = nullptr;
        QComboBox* priority = nullptr;
    };

    void add_row(QGridLayout& grid, const RuleInfo& info);
    void show_limits();
    void apply(const Row& row);

    BedView& bed_;
    std::deque<Row> rows_;
    bool is_showing_ = false;
};

}  // namespace tactus::ui
