// One person's time on a bed: who it is, the phases of their protocol, and the moments that were marked.
#pragma once

#include <functional>

#include "device/bed/snapshot.h"

namespace tactus {

using WriteNote = std::function<void(const std::string& kind, const std::string& text)>;

/// Keeps each change in the history and the recording. `now_s` is the signal's time, which a fast replay hurries.
class Stay {
public:
    Stay(AlarmHistory& history, WriteNote write_note) : history_(history), write_note_(std::move(write_note)) {}

    void set_patient(const PatientDetails& patient);

    /// Ends a protocol that is running. The new one waits for next_phase().
    void set_protocol(std::vector<Phase> phases, BedNews& news);
    void next_phase(double now_s, BedNews& news);
    void update(double now_s, BedNews& news);

    /// Without a name it is numbered.
    void mark(const std::string& name, BedNews& news);

    void end(BedNews& news);

    const PatientDetails& patient() const { return patient_; }
    const PhaseProgress& protocol() const { return timer_.progress(); }

private:
    void announce_phase(BedNews& news);

    AlarmHistory& history_;
    WriteNote write_note_;
    PatientDetails patient_;
    PhaseTimer timer_;
    int marks_ = 0;
};

}  // namespace tactus
