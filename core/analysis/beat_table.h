// The numbers of a beat as the columns of a table, for the command line and for Python.
#pragma once

#include <string>

#include "core/signal/beat.h"

namespace tactus {

struct BeatColumn {
    std::string name;
    std::optional<int> decimals;  ///< empty for an amplitude, whose unit may be of any size
};

inline constexpr size_t beat_column_count = 30;

/// Those that follow `time_s` and `label`.
const std::array<BeatColumn, beat_column_count>& beat_columns();

/// On the beat's first lead. NaN where there is no value.
std::array<double, beat_column_count> beat_values(const Beat& beat);

}  // namespace tactus
