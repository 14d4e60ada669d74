// Measures the lag between the nodes of a recording from their gyroscopes.
#pragma once

#include "core/record/record.h"

namespace tactus {

struct GyroscopeLag {
    size_t channel = 0;  ///< the first of its axes
    std::optional<double> lag_s;
};

struct RecordedTurn {
    double time_s = 0;
    std::vector<GyroscopeLag> lags;  ///< against the first gyroscope, which is listed too
};

/// The fastest turn of a record's first gyroscope within `during`, and how late the others show it. Throws InputError
/// if there are not two, or no turn.
RecordedTurn find_turn(Record& record, TimeSpan during);

}  // namespace tactus
