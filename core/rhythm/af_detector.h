// Detects atrial fibrillation and flutter.
#pragma once

#include "core/rhythm/context.h"
#include "core/rhythm/cusum.h"
#include "core/rhythm/event_log.h"

namespace tactus::rhythm {

/// Adds up what the classifier says of each beat's atria, and looks for flutter waves.
class AfDetector {
public:
    /// After each described beat.
    void judge(const RhythmContext& context);

    /// The beats have stopped, or are no longer the atria's doing.
    void interrupt(double time_s);

    void report(EventLog& log) const;

private:
    size_t beats_judged_ = 0;
    size_t beats_without_flutter_ = 0;
    double first_beat_s_ = 0;
    double next_look_under_beats_s_ = 0;
    bool flutters_under_beats_ = false;

    /// Fibrillation takes five clear beats to start and seven to end; flutter takes six either way.
    Cusum fibrillation_{{.to_start = 14, .to_end = 20}};
    Cusum flutter_{{.to_start = 6, .to_end = 6}};
};

/// The same for a record, whose beats have been judged from both sides.
std::vector<TimeSpan> find_fibrillation(std::span<const Beat> beats);

}  // namespace tactus::rhythm
