// Reads which intensive-care alarms were true.
#pragma once

#include <filesystem>
#include <vector>

#include "core/signal/event.h"

namespace tactus {

/// A record that ends as a hospital's monitor alarmed, and whether the alarm was right.
struct AlarmLabel {
    std::filesystem::path header;
    EventKind kind = EventKind::asystole;
    bool is_true = false;

    /// Whether such an event is that alarm, or a graver one for the same cause.
    bool is_raised_by(EventKind event) const;
};

/// From the folder's `alarms.csv`, with the columns record, alarm and true.
std::vector<AlarmLabel> read_alarm_labels(const std::filesystem::path& folder);

}  // namespace tactus
