// Delineation: finds the peaks and borders of each beat's waves.
#pragma once

#include "core/model/integer_network.h"
#include "core/ppd/probe.h"
#include "core/ppd/waves/wave_window.h"

namespace tactus::ppd {

struct DelineatedBeat {
    Waves waves;
    double qrs_s = 0;
    bool is_lent = false;
};

/// Marks the waves of one lead's beats.
class Delineator {
public:
    /// With `lends_marks`, a beat that is just like its cluster's earlier ones takes their marks and spares the
    /// network.
    Delineator(const LeadSignal& signal, const Channel& channel, const IntegerNetwork& network, bool lends_marks,
               Probe* probe);

    /// `is_typical` says that the beat has the patient's usual shape, and so shows which way up the lead is.
    DelineatedBeat mark(const BeatOnLead& beat, bool is_typical);

private:
    struct Located {
        double time_s;
        float logit;
    };

    Located locate(Point point, double from_s, double to_s) const;
    std::optional<Mark> find_u(const BeatOnLead& beat, const Waves& waves, float logit) const;
    WavePlaces ask_network(const BeatOnLead& beat);
    WavePlaces find_places(const BeatOnLead& beat);
    float lead_polarity(const Waves& waves, float main_deflection, bool is_typical);

    const LeadSignal& signal_;
    bool may_point_down_;
    std::optional<double> millivolts_per_unit_;
    const IntegerNetwork& network_;
    bool lends_marks_;
    Probe* probe_;
    WaveWindow window_;
    IntegerNetwork::Scratch scratch_;
    std::span<const float> logits_;
    RunningMean upside_down_;
};

}  // namespace tactus::ppd
