#include "core/rhythm/watch/pace.h"

namespace tactus::rhythm {
namespace {

constexpr double asystole_s = 4;
constexpr double brady_bpm = 50;
constexpr double tachy_bpm = 120;

struct Extreme {
    EventKind kind;
    size_t beats;
    size_t latest_beats;
    double bpm;
    double direction;
};

/// The latest beats must be past the limit, and all of them together at most the margin short of it.
constexpr std::array<Extreme, 2> extremes{
    {{EventKind::extreme_brady, 5, 3, 40, -1}, {EventKind::extreme_tachy, 17, 13, 140, 1}}};

/// A rate must also come back by this share before its event ends.
constexpr double margin = 0.06;

constexpr float most_doubt = 2;

/// From a beat to where its T wave is over.
constexpr double recovery_s = 0.55;

/// Whether the lead is so calm that a beat would have shown. Mains hum is what a loose lead picks up.
bool is_calm(const LeadView& lead, TimeSpan span) {
    const float hum = lead.signal.roughness(ppd::samples_in(span.start_s), ppd::samples_in(span.end_s));
    const std::optional<float> usual = lead.usual_size();
    for (int step = 0; span.start_s + 0.08 * step < span.end_s; ++step) {
        const float size = lead.size_at(span.start_s + 0.08 * step);
        if (lead.is_beat_sized(size) && size > 0.3F * usual.value_or(0)) return false;
    }
    return usual ? hum < 0.15F * *usual && lead.steepness(span) < 0.4F * lead.usual_steepness()
                 : hum < lead.least_size(0.1, 0);
}

/// Most of the leads with signal must agree.
bool is_still(const Scene& scene, TimeSpan span) {
    int votes = 0;
    bool any_calm = false;
    for (const LeadView& lead : scene.leads) {
        if (!lead.has_signal(span)) continue;
        const bool calm = is_calm(lead, span);
        any_calm |= calm;
        votes += calm ? 1 : -1;
    }
    return any_calm && votes >= 0;
}

}  // namespace

void PaceWatch::judge_beat(const Scene& scene, EventLog& log) {
    const Beat& beat = scene.announced.back();
    const bool was_still = log.has(EventKind::asystole);
    log.set(EventKind::asystole, false, beat.time_s);
    if (log.has(EventKind::vf)) return;

    const double interval_s = beat.rr_s.value_or(0);
    const double before_s = beat.time_s - interval_s;
    const bool is_trusted =
        beat.rr_s && before_s >= scene.signal_since_s - 0.3 &&
        (interval_s < 1.1 || was_still ||
         is_still(scene, {std::max(before_s + recovery_s, beat.time_s - asystole_s), beat.time_s - 0.25}));
    if (is_trusted && !was_still && interval_s >= shortest_pause_s_) {
        const EventKind kind = interval_s >= asystole_s ? EventKind::asystole : EventKind::pause;
        log.set(kind, true, before_s);
        log.set(kind, false, beat.time_s);
    }
    if (!is_trusted) trusted_s_.clear();
    trusted_s_.push_back(beat.time_s);
    if (trusted_s_.size() > extremes[1].beats) trusted_s_.pop_front();
    judge_extremes(scene, log);

    Beat counted = beat;
    if (!is_trusted) counted.rr_s.reset();
    rate_.add(counted);
    const std::optional<double> bpm = rate_.bpm(beat.time_s);
    if (!bpm || !is_trusted) return;
    slow_.add(*bpm < brady_bpm * (1 + (slow_.is_on() ? margin : 0)) ? 1 : -1, before_s);
    fast_.add(*bpm > tachy_bpm * (1 - (fast_.is_on() ? margin : 0)) ? 1 : -1, before_s);
    log.set(EventKind::brady, slow_.is_on(), slow_.since_s());
    log.set(EventKind::tachy, fast_.is_on(), fast_.since_s());
}

void PaceWatch::judge_extremes(const Scene& scene, EventLog& log) {
    for (const Extreme& extreme : extremes) {
        if (trusted_s_.size() < extreme.beats) continue;
        const auto first_s = [&](size_t beats) { return trusted_s_[trusted_s_.size() - beats]; };
        const auto excess = [&](size_t beats) {
            const double bpm = 60 * static_cast<double>(beats - 1) / (trusted_s_.back() - first_s(beats));
            return extreme.direction * (bpm / extreme.bpm - 1);
        };
        const double whole = excess(extreme.beats);
        if (whole > 0 || (whole > -margin && excess(extreme.latest_beats) > 0)) {
            if (scene.doubt < most_doubt) log.set(extreme.kind, true, first_s(extreme.beats));
        } else if (whole < -margin) {
            log.set(extreme.kind, false, trusted_s_.back());
        }
    }
}

void PaceWatch::judge_silence(const Scene& scene, EventLog& log) {
    const double last_beat_s = scene.announced.empty() ? 0 : scene.announced.back().time_s;
    const double since_s = std::max({last_beat_s, scene.signal_since_s, log.ended_s(EventKind::vf)});
    const bool is_over = log.has(EventKind::vf) || scene.signal_since_s == scene.now_s;
    if (is_over || scene.now_s - last_beat_s > 2 * asystole_s) forget_rate(last_beat_s, log);
    if (is_over) return log.set(EventKind::asystole, false, scene.now_s - (log.has(EventKind::vf) ? 3 : 0));
    if (scene.now_s - since_s < asystole_s || log.has(EventKind::vt)) return;
    if (is_still(scene, {scene.now_s - asystole_s + recovery_s, scene.now_s - 0.1})) {
        log.set(EventKind::asystole, true, std::max(since_s, scene.now_s - asystole_s - 1));
    }
}

void PaceWatch::forget_rate(double time_s, EventLog& log) {
    rate_ = {};
    trusted_s_.clear();
    slow_.end(time_s);
    fast_.end(time_s);
    for (const EventKind kind :
         {EventKind::brady, EventKind::tachy, EventKind::extreme_brady, EventKind::extreme_tachy})
        log.set(kind, false, time_s);
}

}  // namespace tactus::rhythm
