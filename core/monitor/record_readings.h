// Plays a record through the bedside path, for the numbers that the monitor would have shown.
#pragma once

#include <functional>

#include "core/monitor/readings.h"
#include "core/record/record.h"

namespace tactus {

/// A channel of a record, and what it is taken to hold.
struct ChannelInUse {
    size_t index = 0;
    ChannelKind kind = ChannelKind::ecg;
};

/// Calls visit(time_s, readings) at the end of each whole second. Channels of one rate are one stream. The memory
/// does not grow with the record's length.
void for_each_second(Record& record, std::span<const ChannelInUse> channels, PatientType type,
                     const std::function<void(int64_t, const Readings&)>& visit);

}  // namespace tactus
