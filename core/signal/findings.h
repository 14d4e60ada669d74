// What an analyzer gives back, and how long it may wait before it decides.
#pragma once

#include <vector>

#include "core/signal/beat.h"
#include "core/signal/event.h"
#include "core/signal/quality.h"

namespace tactus {

enum class Lookahead {
    live,      ///< announces a clear beat at once, and marks its waves when the next has come
    offline,   ///< waits on all but the surest verdicts, and for ten seconds of later beats before marking waves
    thorough,  ///< as offline, but waits on every verdict; fitting needs that
};

/// Something on the trace that is no wave of a beat.
struct LoneMark {
    enum class Kind : uint8_t { pacer_spike, blocked_p };

    Kind kind = Kind::pacer_spike;
    double time_s = 0;
};

struct Findings {
    std::vector<Beat> announced;  ///< just found: no waves and no class yet
    std::vector<Beat> beats;      ///< complete; each was announced before
    std::vector<QualitySecond> quality;
    std::vector<Event> events;
    double share_done = 0;             ///< of a record, from 0 to 1; analyze_record() sets it
    std::vector<LoneMark> lone_marks;  ///< from an Analyzer that names rhythms
};

}  // namespace tactus
