// The segments side by side: a column each, and a row for each measure.
#pragma once

#include <QTableView>

#include "ui/variability/study_state.h"

namespace tactus::ui {

class SegmentTable : public QTableView {
public:
    explicit SegmentTable(StudyState& state);

    /// The bands' rows are those of one method.
    void show_lomb(bool by_lomb);

private:
    class Model;

    void refill();
    void follow_current();

    StudyState& state_;
    Model* model_;
    bool by_lomb_ = false;
};

}  // namespace tactus::ui
