// Delineation: finds the peaks and borders of each beat's waves.
#pragma once

#include "core/model/network.h"
#include "core/ppd/probe.h"
#include "core/ppd/waves/wave_window.h"

namespace tactus::ppd {

struct DelineatedBeat {
    Waves waves;
    double qrs_s = 0;
};

/// Marks the waves of one lead's beats.
class Delineator {
public:
    Delineator(const LeadSignal& signal, const Channel& channel, const Network& network, Probe* probe);

    /// `is_typical` says that the beat has the patient's usual shape, and so shows which way up the lead is.
    DelineatedBeat mark(const BeatOnLead& beat, bool is_typical);

private:
    struct Located {
        double time_s;
        float logit;
    };

    Located locate(Point point, double from_s, double to_s) const;
    std::optional<Mark> find_u(const BeatOnLead& beat, const Waves& waves, double end_s) const;
    DelineatedBeat find_borders(const BeatOnLead& beat) const;
    float lead_polarity(const Waves& waves, float main_deflection, bool is_typical);

    const LeadSignal& signal_;
    bool may_point_down_;
    std::optional<double> millivolts_per_unit_;
    const Network& network_;
    Probe* probe_;
    WaveWindow window_;
    Activations activations_;
    std::span<const float> logits_;
    RunningMean upside_down_;
};

}  // namespace tactus::ppd
