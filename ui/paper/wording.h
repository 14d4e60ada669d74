// Words times, events and results for the screen and the report.
#pragma once

#include <QString>

#include "core/review/results.h"

namespace tactus::ui {

/// `1:02:03`, or `2:03` within the first hour.
QString clock_text(double time_s, int decimals = 0);
QString length_text(double length_s);
QString event_title(EventKind kind);

struct ResultRow {
    QString name;
    QString value;  ///< empty for a heading
};

std::vector<ResultRow> result_rows(const review::Results& results, const RecordInfo& info);

}  // namespace tactus::ui
