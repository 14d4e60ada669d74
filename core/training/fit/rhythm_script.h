// When each beat of a made-up or a recorded rhythm comes, and where it starts.
#pragma once

#include "core/training/fit/corpus.h"

namespace tactus::fit {

struct ScriptedBeat {
    enum class Origin : uint8_t { sinus, atrial, junctional, ventricular, paced, blocked };

    double time_s = 0;  ///< of its R wave; for a blocked P wave, of where that would have been
    Origin origin = Origin::sinus;
    size_t focus = 0;
    double pr_delay_s = 0;
};

struct RhythmScript {
    double duration_s = 0;
    std::vector<ScriptedBeat> beats;
    std::vector<TimeSpan> atrial_fibrillation;
    double flutter_cycle_s = 0;  ///< of the atria, where they flutter throughout
};

/// What a made-up patient has, beside a sinus rhythm.
enum class Disorder : uint8_t {
    none,
    exercise,
    atrial_beats,
    atrial_runs,
    sick_sinus,
    ventricular_beats,
    ventricular_runs,
    block,
    flutter,
    pacing,
    very_fast,
    wide_from_the_start,
};

inline constexpr size_t disorder_count = static_cast<size_t>(Disorder::wide_from_the_start) + 1;

RhythmScript invent_rhythm(Disorder disorder, double duration_s, Random& random);

/// A span of a record's beat labels, chosen where something happens.
RhythmScript recorded_rhythm(const Reference& reference, double duration_s, Random& random);

}  // namespace tactus::fit
