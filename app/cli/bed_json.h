// Words a bed's snapshots as the JSON lines of `monitor`.
#pragma once

#include "device/bed/snapshot.h"

namespace tactus::cli {

struct JsonLine {
    std::string text;
    bool is_alarm = false;
};

/// A line for each beat and each change of an alarm, and for the readings if a second has passed.
std::vector<JsonLine> json_lines(const std::string& bed, const BedSnapshot& snapshot);

}  // namespace tactus::cli
