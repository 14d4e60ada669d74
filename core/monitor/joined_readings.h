// Joins the pulse and breathing of one patient's streams, which may differ in rate and device.
#pragma once

#include <span>

#include "core/monitor/readings.h"
#include "core/sync/block.h"

namespace tactus {

/// One stream's readings, with what places its samples on the clock that all streams share.
struct TimedReadings {
    const Readings* readings = nullptr;
    SampleAtTime anchor;  ///< any recent sample
    double rate_hz = 0;
};

/// Sets all that `shown` says of pulse, oxygen and breathing from `streams`, which must be fresh. Each comes from the
/// first stream that has it. Breathing is the derived one only if no stream has a breathing channel.
void join_pulse_and_breathing(Readings& shown, std::span<const TimedReadings> streams, PatientType type);

/// From R in one stream to the pulse in the same or another.
std::optional<double> pulse_delay_ms(const TimedReadings& ecg, const TimedReadings& pulse, PatientType type);

}  // namespace tactus
