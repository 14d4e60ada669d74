// The median beat of the dominant shape, and its borders over all leads together.
#pragma once

#include "core/resting/twelve_leads.h"
#include "core/signal/beat.h"

namespace tactus::resting {

/// From the beat's time.
struct Borders {
    std::optional<double> p_on_s;
    std::optional<double> p_off_s;
    double qrs_on_s = 0;
    double qrs_off_s = 0;
    std::optional<double> t_off_s;
};

struct MedianBeat {
    static constexpr TimeSpan span{-0.5, 0.75};

    Traces traces;
    int beats = 0;
    Borders borders;

    /// How sure the leads are of a P wave, as a mean of logits.
    double p_evidence = 0;

    static size_t place_of(double time_s) {
        return samples_in(std::clamp(time_s, span.start_s, span.end_s) - span.start_s);
    }

    /// Of a lead that is there, less its level just before the QRS complex.
    std::vector<float> above_baseline(size_t place, TimeSpan part, double qrs_on_s) const;
};

/// Takes the wander out of the traces, by lines through the level before each beat. That leaves ST as it is.
void level_baseline(Traces& traces, std::span<const Beat> beats, double qrs_on_s);

/// Those of the commonest shape that is not ventricular, and not cut by an end of the traces.
std::vector<Beat> dominant_beats(std::span<const Beat> beats, double duration_s);

/// The beats' marks name their leads by the usual order. There must be at least one beat.
MedianBeat median_beat_of(const Traces& traces, std::span<const Beat> dominant);

/// From -1 to 1, over all leads: 1 if the beat's QRS complex has the median's shape and size.
double likeness_to(const MedianBeat& median, const Traces& traces, double beat_s);

}  // namespace tactus::resting
