// Averages RR intervals into a heart rate.
#pragma once

#include <optional>

#include "core/base/statistics.h"
#include "core/signal/beat.h"
#include "core/signal/patient_type.h"

namespace tactus {

/// The rate a bedside monitor shows: over the last 12 intervals, or the last 4 once three in a row were long.
class HeartRate {
public:
    explicit HeartRate(PatientType type = PatientType::adult) : patient_(&patient_info(type)) {}

    void add(const Beat& beat);

    /// Empty unless recent, trustworthy beats give a rate from 15 to 300, or the same range for a smaller patient.
    std::optional<double> bpm(double now_s) const;

private:
    const PatientInfo* patient_;
    Recent<12> intervals_s_;
    Recent<6> confidences_;
    double last_beat_s_ = 0;
};

}  // namespace tactus
