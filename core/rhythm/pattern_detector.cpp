#include "core/rhythm/pattern_detector.h"

namespace tactus::rhythm {
namespace {

/// By convention two beats are a couplet, three a run, and three alternations a bigeminy.
constexpr int shortest_run = 3;
constexpr int fewest_alternations = 3;

/// 150 a minute. A tachycardia must slow by a tenth to end.
constexpr double slowest_svt_interval_s = 0.4;
constexpr double svt_end_factor = 1.1;

/// A wide beat begins about 60 ms before its peak, and the ventricles are vulnerable until 30 ms after the peak of T.
constexpr double r_on_t_margin_s = 0.09;

}  // namespace

void PatternDetector::add(const Beat& beat, EventLog& log) {
    if (!beat.rr_s) interrupt(log);
    judge_r_on_t(beat, log);
    if (beat.label != run_label_) end_run(log);
    extend_run(beat, log);
    since_ventricular_ = beat.label == 'V' ? 0 : since_ventricular_ + 1;
    for (Alternation& alternation : alternations_) {
        if (since_ventricular_ <= alternation.others_between) continue;
        log.set(alternation.kind, false, alternation.last_s);
        alternation.beats = 0;
    }
    pacing_.add(beat.is_paced ? 1 : -1, beat.time_s);
    log.set(EventKind::paced, pacing_.is_on(), pacing_.since_s());
    last_s_ = beat.time_s;
}

void PatternDetector::interrupt(EventLog& log) {
    end_run(log);
    for (Alternation& alternation : alternations_) {
        log.set(alternation.kind, false, alternation.last_s);
        alternation.beats = 0;
    }
    pacing_.end(last_s_);
    log.set(EventKind::paced, false, pacing_.since_s());
}

void PatternDetector::extend_run(const Beat& beat, EventLog& log) {
    if (run_beats_++ == 0) {
        run_label_ = beat.label;
        run_start_s_ = beat.time_s;
        before_run_ = since_ventricular_;
    }
    run_times_s_.add(static_cast<float>(beat.time_s - run_start_s_));
    if (run_beats_ < shortest_run) return;
    if (run_label_ == 'V') log.set(EventKind::v_run, true, run_start_s_);
    if (run_label_ != 'S') return;
    log.set(EventKind::s_run, true, run_start_s_);
    const size_t intervals = run_times_s_.size() - 1;
    const double mean_s = (run_times_s_.ago(0) - run_times_s_.ago(intervals)) / static_cast<double>(intervals);
    if (mean_s <= slowest_svt_interval_s) log.set(EventKind::svt, true, run_start_s_ + run_times_s_.ago(intervals));
    if (mean_s > svt_end_factor * slowest_svt_interval_s) log.set(EventKind::svt, false, last_s_);
}

void PatternDetector::end_run(EventLog& log) {
    if (run_label_ == 'V' && run_beats_ == 2) log.add(EventKind::couplet, {run_start_s_, last_s_});
    for (const EventKind kind : {EventKind::v_run, EventKind::s_run, EventKind::svt}) log.set(kind, false, last_s_);
    for (Alternation& alternation : alternations_) {
        if (run_label_ != 'V') continue;
        if (run_beats_ > 1 || before_run_ != alternation.others_between || alternation.beats == 0) {
            log.set(alternation.kind, false, alternation.last_s);
            alternation.beats = 0;
            alternation.first_s = last_s_;
        }
        alternation.last_s = last_s_;
        if (++alternation.beats >= fewest_alternations) log.set(alternation.kind, true, alternation.first_s);
    }
    run_label_ = ' ';
    run_beats_ = 0;
    run_times_s_.clear();
}

/// The T wave that is hit cannot be measured, so those before it stand in.
void PatternDetector::judge_r_on_t(const Beat& beat, EventLog& log) {
    const bool follows_conducted = beat.rr_s && (run_label_ == 'N' || run_label_ == 'S');
    if (beat.label == 'V' && follows_conducted && !r_to_t_s_.empty() &&
        *beat.rr_s < r_to_t_s_.median() + r_on_t_margin_s)
        log.add(EventKind::r_on_t, {last_s_, beat.time_s});
    if (beat.label == 'N' && !beat.waves.empty() && beat.waves[0][Point::t])
        r_to_t_s_.add(static_cast<float>(beat.waves[0][Point::t]->time_s - beat.time_s));
}

}  // namespace tactus::rhythm
