#include "core/rhythm/rate_detector.h"

namespace tactus::rhythm {
namespace {

constexpr double asystole_s = shortest_asystole_s;

struct Extreme {
    EventKind kind;
    size_t beats;
    size_t latest_beats;
    double RateDetector::Settings::*bpm;
    double direction;
    double most_shortfall;
};

/// The numbers of beats are those by which the PhysioNet Challenge of 2015 defines its alarms.
/// Fewer beats past the limit will do: the thirteen that the heart rate on the screen rests on, or three slow ones if
/// all five are at most a tenth short of it.
constexpr std::array<Extreme, 2> extremes{
    {{EventKind::extreme_brady, 5, 3, &RateDetector::Settings::extreme_low_bpm, -1, 0.1},
     {EventKind::extreme_tachy, 17, 13, &RateDetector::Settings::extreme_high_bpm, 1, 1}}};

/// A rate must also come back by this share before its event ends.
constexpr double margin = 0.06;

/// A rate that has just fallen by 30%, over three intervals, is extreme already within that margin of the limit.
constexpr size_t collapse_intervals = 3;
constexpr size_t intervals_before_collapse = 6;
constexpr double collapse_factor = 1.4;

/// Past this the beats may be noise, and raise no high alarm.
constexpr float most_uncertainty = 2;

/// From a beat to where its T wave is over.
constexpr double recovery_s = 0.55;

/// A quiet span ends before the P wave of the next beat, or before a complex that has only just begun.
constexpr double before_beat_s = 0.25;
constexpr double before_now_s = 0.1;

/// A shorter interval is never called slow, so it need not be searched for a missed beat.
constexpr double longest_unchecked_rr_s = 1.1;

/// The first beat after a gap may lie within the step in which the gap ended.
constexpr double gap_end_tolerance_s = 0.3;

/// Half of the window that an amplitude is measured in, so that the windows overlap.
constexpr double scan_step_s = 0.08;

/// On a quiet lead, as shares of the usual QRS: waves no taller than a P wave, slopes well short of a complex's, and
/// too little hum to hide one.
constexpr float quiet_amplitude_share = 0.3F;
constexpr float quiet_slope_share = 0.4F;
constexpr float quiet_hum_share = 0.15F;

/// The same for hum before any beat has been seen. An uncalibrated lead is then never quiet.
constexpr AmplitudeFloor quiet_hum{0.1, 0};

/// Fibrillation is recognized about this late, and an asystole ends where it began.
constexpr double vf_detection_delay_s = 3;

/// Where noise came first, an asystole is dated back no further than the span that was seen to be quiet, and this.
constexpr double asystole_backdating_s = 1;

/// Whether the lead is so quiet that a beat would have shown. Mains hum is what a loose lead picks up.
bool is_quiet(const LeadView& lead, TimeSpan span) {
    const float hum = lead.signal.roughness(ppd::samples_in(span.start_s), ppd::samples_in(span.end_s));
    const std::optional<float> usual = lead.usual_amplitude();
    for (int step = 0; span.start_s + scan_step_s * step < span.end_s; ++step) {
        const float amplitude = lead.amplitude_at(span.start_s + scan_step_s * step);
        if (lead.is_qrs_amplitude(amplitude) && amplitude > quiet_amplitude_share * usual.value_or(0)) return false;
    }
    return usual ? hum < quiet_hum_share * *usual && lead.peak_slope(span) < quiet_slope_share * lead.usual_slope()
                 : hum < lead.amplitude_floor(quiet_hum);
}

bool has_collapsed(const std::deque<double>& beats_s, double limit_bpm) {
    if (beats_s.size() <= collapse_intervals + intervals_before_collapse) return false;
    const auto fall = beats_s.end() - 1 - collapse_intervals;
    const double now_s = (beats_s.back() - *fall) / collapse_intervals;
    const double before_s = (*fall - *(fall - intervals_before_collapse)) / intervals_before_collapse;
    return 60 / now_s < limit_bpm * (1 + margin) && now_s > collapse_factor * before_s;
}

/// Most of the leads with signal must agree.
bool has_no_complex(const RhythmContext& context, TimeSpan span) {
    int votes = 0;
    bool any_quiet = false;
    for (const LeadView& lead : context.leads) {
        if (!lead.has_signal(span) || lead.is_foreign) continue;
        const bool quiet = is_quiet(lead, span);
        any_quiet |= quiet;
        votes += quiet ? 1 : -1;
    }
    return any_quiet && votes >= 0;
}

}  // namespace

RateDetector::Settings RateDetector::Settings::of(PatientType type, double shortest_pause_s) {
    const PatientInfo& patient = patient_info(type);
    return {shortest_pause_s, patient.limits.extreme_low / patient.speed, patient.limits.low / patient.speed,
            patient.limits.high / patient.speed, patient.limits.extreme_high / patient.speed};
}

void RateDetector::judge_beat(const RhythmContext& context, EventLog& log) {
    const Beat& beat = context.announced.back();
    const bool was_asystole = log.has(EventKind::asystole);
    log.set(EventKind::asystole, false, beat.time_s);
    if (log.has(EventKind::vf)) return;

    const double interval_s = beat.rr_s.value_or(0);
    const double before_s = beat.time_s - interval_s;
    const bool is_trusted = beat.rr_s && before_s >= context.signal_since_s - gap_end_tolerance_s &&
                            (interval_s < longest_unchecked_rr_s || was_asystole ||
                             has_no_complex(context, {std::max(before_s + recovery_s, beat.time_s - asystole_s),
                                                      beat.time_s - before_beat_s}));
    if (is_trusted && !was_asystole && interval_s >= settings_.shortest_pause_s) {
        log.add(interval_s >= asystole_s ? EventKind::asystole : EventKind::pause, {before_s, beat.time_s});
    }
    judge_rate(beat, is_trusted, context.uncertainty, log);
}

void RateDetector::judge_rate(const Beat& beat, bool is_trusted, float uncertainty, EventLog& log) {
    const double before_s = beat.time_s - beat.rr_s.value_or(0);
    if (!is_trusted) trusted_s_.clear();
    trusted_s_.push_back(beat.time_s);
    if (trusted_s_.size() > extremes[1].beats) trusted_s_.pop_front();
    judge_extremes(uncertainty, log);

    Beat counted = beat;
    if (!is_trusted) counted.rr_s.reset();
    rate_.add(counted);
    const std::optional<double> bpm = rate_.bpm(beat.time_s);
    if (!bpm || !is_trusted) return;
    slow_.add(*bpm < settings_.low_bpm * (1 + (slow_.is_on() ? margin : 0)) ? 1 : -1, before_s);
    fast_.add(*bpm > settings_.high_bpm * (1 - (fast_.is_on() ? margin : 0)) ? 1 : -1, before_s);
    log.set(EventKind::brady, slow_.is_on(), slow_.since_s());
    log.set(EventKind::tachy, fast_.is_on(), fast_.since_s());
}

void RateDetector::judge_extremes(float uncertainty, EventLog& log) {
    for (const Extreme& extreme : extremes) {
        if (trusted_s_.size() < extreme.beats) continue;
        const auto first_s = [&](size_t beats) { return trusted_s_[trusted_s_.size() - beats]; };
        const auto excess = [&](size_t beats) {
            const double bpm = 60 * static_cast<double>(beats - 1) / (trusted_s_.back() - first_s(beats));
            return extreme.direction * (bpm / settings_.*extreme.bpm - 1);
        };
        const double whole = excess(extreme.beats);
        if (extreme.kind == EventKind::extreme_brady && has_collapsed(trusted_s_, settings_.extreme_low_bpm)) {
            if (uncertainty < most_uncertainty) log.set(extreme.kind, true, first_s(collapse_intervals + 1));
        } else if (whole > 0 || (whole > -extreme.most_shortfall && excess(extreme.latest_beats) > 0)) {
            if (uncertainty < most_uncertainty)
                log.set(extreme.kind, true, first_s(whole > 0 ? extreme.beats : extreme.latest_beats));
        } else if (whole < -margin) {
            log.set(extreme.kind, false, trusted_s_.back());
        }
    }
}

void RateDetector::judge_asystole(const RhythmContext& context, EventLog& log) {
    const double last_beat_s = context.announced.empty() ? 0 : context.announced.back().time_s;
    const double since_s = std::max({last_beat_s, context.signal_since_s, log.ended_s(EventKind::vf)});
    const bool is_over = log.has(EventKind::vf) || context.signal_since_s == context.now_s;
    if (is_over || context.now_s - last_beat_s > 2 * asystole_s) forget_rate(last_beat_s, log);
    if (is_over)
        return log.set(EventKind::asystole, false, context.now_s - (log.has(EventKind::vf) ? vf_detection_delay_s : 0));
    if (context.now_s - since_s < asystole_s || log.has(EventKind::vt)) return;
    if (has_no_complex(context, {context.now_s - asystole_s + recovery_s, context.now_s - before_now_s})) {
        log.set(EventKind::asystole, true, std::max(since_s, context.now_s - asystole_s - asystole_backdating_s));
    }
}

void RateDetector::forget_rate(double time_s, EventLog& log) {
    rate_ = HeartRate();
    trusted_s_.clear();
    slow_.end(time_s);
    fast_.end(time_s);
    for (const EventKind kind :
         {EventKind::brady, EventKind::tachy, EventKind::extreme_brady, EventKind::extreme_tachy})
        log.set(kind, false, time_s);
}

}  // namespace tactus::rhythm
