// Keeps the last minutes of an acquisition, so that a recording can begin before it was asked for.
#pragma once

#include "device/acquisition/recording_entry.h"

namespace tactus {

class LeadIn {
public:
    static constexpr double length_s = 300;

    /// Five minutes of twelve leads at 1000 Hz, and well under what would congest a recording's queue.
    static constexpr size_t most_bytes = 48 << 20;

    /// It keeps no samples until this is called.
    void enable() { is_enabled_ = true; }

    void add(const DatedEntry& dated);

    /// A simulation that a device has replaced must not be in that person's recording.
    void forget(SourceId source);
    void clear();

    /// What held when it began, and all that has come since.
    std::vector<DatedEntry> entries() const;

private:
    void drop_oldest();
    void trim(const DatedEntry* latest);

    bool is_enabled_ = false;
    RecordingPrologue before_;
    std::deque<DatedEntry> kept_;  ///< the first is a delivery
    size_t bytes_ = 0;
};

}  // namespace tactus
