// Names the patterns in a series of beat labels: couplets, runs, bigeminy, trigeminy, R on T and pacing.
#pragma once

#include "core/base/statistics.h"
#include "core/rhythm/cusum.h"
#include "core/rhythm/event_log.h"
#include "core/signal/beat.h"

namespace tactus::rhythm {

/// An event runs from the first beat of its pattern to the last.
class PatternDetector {
public:
    void add(const Beat& beat, EventLog& log);

    /// The beats have stopped, or are not to be believed. What was running ends with the last of them.
    void interrupt(EventLog& log);

private:
    /// Single ventricular beats with the same number of others between them.
    struct Alternation {
        EventKind kind;
        int others_between;
        int beats = 0;
        double first_s = 0;
        double last_s = 0;
    };

    void end_run(EventLog& log);
    void extend_run(const Beat& beat, EventLog& log);
    void judge_r_on_t(const Beat& beat, EventLog& log);

    char run_label_ = ' ';
    int run_beats_ = 0;
    double run_start_s_ = 0;
    double last_s_ = 0;
    Recent<4> run_times_s_;  ///< from its start
    int since_ventricular_ = 0;
    int before_run_ = 0;  ///< how many other beats lay between the last two runs of ventricular ones
    std::array<Alternation, 2> alternations_{{{EventKind::bigeminy, 1}, {EventKind::trigeminy, 2}}};
    Recent<9> r_to_t_s_;

    /// In beats. A few of the heart's own do not end it.
    Cusum pacing_{{.to_start = 4, .to_end = 5}};
};

}  // namespace tactus::rhythm
