// What goes into a recording, and what a new file must be told of the time before it.
#pragma once

#include <deque>
#include <map>
#include <variant>

#include "core/record/record.h"
#include "device/acquisition/delivery.h"

namespace tactus {

struct SourceLag {
    SourceId source;
    double lag_s;
};

/// A note's time is on the acquisition's clock.
using RecordingEntry = std::variant<Delivery, ClockPoll, Note, SourceLag>;

/// The memory that it takes, roughly.
size_t bytes_of(const RecordingEntry& entry);

struct DatedEntry {
    RecordingEntry entry;
    double utc_s = 0;  ///< when it was made
};

/// Keeps what still holds: the clocks, so that even a short file is as well aligned as the monitor, the patient, and
/// the phase and the alarms that are running.
class RecordingPrologue {
public:
    void follow(const RecordingEntry& entry);
    void forget(SourceId source) { clocks_.erase(source); }
    std::vector<RecordingEntry> entries() const;

private:
    struct Clock {
        std::deque<ClockPoll> polls;
        double lag_s = 0;
    };

    void follow_note(const Note& note);

    std::map<SourceId, Clock> clocks_;
    std::vector<Note> notes_;
};

}  // namespace tactus
