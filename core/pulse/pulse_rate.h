// Judges whether the last upstrokes are a pulse, and gives its rate.
#pragma once

#include <deque>

#include "core/pulse/pulse_detector.h"

namespace tactus {

/// `now_s` is always the detector's decided_s().
class PulseRate {
public:
    explicit PulseRate(PatientType type = PatientType::adult) : speed_(patient_info(type).speed) {}

    void add(const Pulse& pulse);

    /// Over the last eight seconds or so. Empty on noise, and three seconds after the last pulse.
    std::optional<double> bpm(double now_s) const;

    /// Only while the last pulses are regular, alike, shaped as a pulse is, and the next is not overdue. An alarm may
    /// rest on this.
    std::optional<double> steady_bpm(double now_s) const;

    /// The times of the feet of the last well-formed pulses, the oldest first.
    std::vector<double> feet_s() const;

private:
    std::optional<double> judge_interval_s() const;
    std::optional<double> judge_steady_interval_s() const;

    double speed_;
    std::deque<Pulse> pulses_;
    std::optional<double> interval_s_;
    std::optional<double> steady_interval_s_;
    double confirmed_s_ = 0;
};

}  // namespace tactus
