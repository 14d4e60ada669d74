// Joins the strips of a clinical file, each a stretch of one lead, into a record.
#pragma once

#include <functional>

#include "core/record/record.h"

namespace tactus::clinical {

/// UCUM's unit for values that have no calibration.
inline constexpr std::string_view arbitrary_unit = "[arb'U]";

/// For a voltage by its UCUM code or its English name.
std::optional<double> millivolts_in(std::string_view unit);

/// A channel whose value is count × step + origin, in mV if the unit is a voltage. `place` is for errors.
Channel calibrated_channel(std::string name, double rate_hz, double step, double origin, std::string_view unit,
                           std::string_view place);

struct Strip {
    Channel channel;
    size_t group = 0;  ///< strips of one group are different channels, even if their names are alike
    double start_s = 0;
    int64_t samples = 0;
    std::function<double(int64_t)> count_at;  ///< NaN for a missing sample
};

/// The earliest strip starts at 0, and the start time and the annotations move with it. Strips of one lead become one
/// channel with gaps; of two that overlap, the longer is kept. Throws InputError past a record's limits.
std::unique_ptr<Record> join_strips(RecordInfo info, std::vector<Strip> strips);

}  // namespace tactus::clinical
