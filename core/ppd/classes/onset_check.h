// Holds S labels to their definition: a beat or a run that starts abruptly, or ends in a pause.
#pragma once

#include <span>

#include "core/ppd/classes/beat_sketch.h"

namespace tactus::ppd {

/// A network sees a few dozen beats, and there a fast sinus rhythm looks like the middle of a run.
class OnsetCheck {
public:
    /// Takes each beat in turn, and returns its label: N in place of an S that nothing abrupt has led up to, and S in
    /// place of a V that is narrow and in the middle of a run.
    char check(const BeatSketch& beat, char label);

private:
    std::optional<double> previous_s_;
    double run_interval_s_ = 0;
    int since_run_ = INT16_MAX;
    int escape_beats_ = 0;
    int ectopic_in_a_row_ = 0;
};

/// The same for a record's labels, where a run's abrupt end vouches for all of it.
void check_onsets(std::span<const BeatSketch> beats, std::span<char> labels);

}  // namespace tactus::ppd
