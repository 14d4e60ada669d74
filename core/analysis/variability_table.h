// The columns of a variability study, which the command, the window, the PDF and Python all show.
#pragma once

#include "core/analysis/segment_variability.h"

namespace tactus {

struct VariabilityColumn {
    std::string_view name;
    std::string_view title;
    std::string_view unit;
    int shown_decimals;
    std::optional<double> (*value)(const SegmentVariability&);

    bool is_lomb() const { return name.starts_with("lomb_"); }
};

/// Those that hold numbers, from `start_s` on.
std::span<const VariabilityColumn> variability_columns();

/// `ecg`, `channel`, or empty.
std::string_view breathing_source(const SegmentVariability& row);

/// With the end of the line.
std::string variability_csv_titles();
std::string variability_csv_row(std::string_view record, const SegmentVariability& row);

}  // namespace tactus
