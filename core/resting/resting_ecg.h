// A resting ECG with its measurements and findings.
#pragma once

#include "core/resting/measurements.h"

namespace tactus::resting {

/// It describes the trace, and diagnoses nothing.
struct Finding {
    std::string_view name;  ///< for programs
    std::string text;
    std::string because;  ///< the measurements that led to it
};

struct RestingEcg {
    TwelveLeads leads;        ///< without their wander
    std::vector<Beat> beats;  ///< from the start of the leads
    MedianBeat median;
    Finding rhythm;  ///< `sinus`, `af`, `flutter`, `paced` or `other`
    Measurements measurements;
    std::vector<Finding> findings;
    bool has_own_borders = false;  ///< a reader has moved them

    /// The measurements and findings follow.
    void set_borders(const Borders& borders);
};

/// The beats' marks name their leads by the usual order. `spikes_s` are a pacemaker's.
RestingEcg describe(TwelveLeads leads, std::vector<Beat> beats, std::span<const double> spikes_s);

}  // namespace tactus::resting
