// Raises, latches, acknowledges and silences alarms.
#pragma once

#include <span>
#include <vector>

#include "core/monitor/alarm.h"

namespace tactus {

/// Which alarms show and sound. A high one stays until it is both over and acknowledged; the others end with their
/// cause.
class AlarmBoard {
public:
    static constexpr double silence_s = 120;

    /// An alarm outlasts its cause by this long, so that a brief one can be read and a wavering one is raised once.
    static constexpr double lingering_s = 4;

    struct Changes {
        std::vector<Alarm> raised;
        std::vector<Alarm> ended;
        std::vector<Alarm> unknown;
    };

    /// How much can be told of the patient.
    enum class Sight : uint8_t { no_source, no_signal, signal, rhythm };

    /// A new high alarm breaks a silence. One that goes on sounds again two minutes after it was acknowledged.
    /// A patient's alarm that loses its signal is unknown, until a rhythm is seen again or it is acknowledged with no
    /// source open.
    Changes update(std::span<const Condition> conditions, double now_s, Sight sight = Sight::rhythm);

    /// Those up to that id, which leaves out what was raised after somebody looked.
    void acknowledge(double now_s, int64_t last_id = INT64_MAX);

    /// Drops every alarm and ends a silence. Gives those that were not over.
    std::vector<Alarm> clear();

    void set_silent(bool is_silent, double now_s) { silent_until_s_ = is_silent ? now_s + silence_s : 0; }
    double silence_left_s(double now_s) const { return std::max(0.0, silent_until_s_ - now_s); }

    /// The most urgent first: by priority, and then those that still go on.
    const std::vector<Alarm>& showing() const { return alarms_; }
    std::optional<Priority> sounding(double now_s) const;

private:
    bool has_ended(const Alarm& alarm, double now_s, Sight sight) const;
    void tidy();

    std::vector<Alarm> alarms_;
    int64_t last_id_ = 0;
    double silent_until_s_ = 0;
    double without_rhythm_s_ = 0;  ///< when none was last seen
};

}  // namespace tactus
