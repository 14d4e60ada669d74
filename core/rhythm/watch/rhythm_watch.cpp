#include "core/rhythm/watch/rhythm_watch.h"

namespace tactus::rhythm {
namespace {

constexpr double step_s = 0.256;
constexpr size_t beats_kept = 40;

/// After so long without a beat, what the atria did before says nothing.
constexpr double longest_interruption_s = 8;

void keep(std::deque<Beat>& beats, Beat beat) {
    beats.push_back(std::move(beat));
    if (beats.size() > beats_kept) beats.pop_front();
}

}  // namespace

RhythmWatch::RhythmWatch(std::span<const ppd::Lead> leads, std::span<const Channel> channels, const Models& models,
                         double shortest_pause_s, ppd::Probe* probe)
    : contact_(leads.size()), pace_(shortest_pause_s), ventricles_(models, probe), atria_(models, probe) {
    for (size_t i = 0; i < leads.size(); ++i) scene_.leads.emplace_back(leads[i], channels[i]);
}

void RhythmWatch::advance(double settled_s, double arrived_s, std::vector<Event>& out) {
    log_.arrived_s = arrived_s;
    while (static_cast<double>(steps_ + 1) * step_s <= settled_s) step(static_cast<double>(++steps_) * step_s);
    std::ranges::copy(log_.take_news(), std::back_inserter(out));
}

void RhythmWatch::finish(double length_s, std::vector<Event>& out) {
    // The gap that follows the signal is none of its own.
    const double last_s = length_s - 0.01;
    advance(last_s - 0.1, length_s, out);
    if (last_s > scene_.now_s + 0.05) step(last_s);
    log_.end_all(length_s);
    std::ranges::copy(log_.take_news(), std::back_inserter(out));
}

void RhythmWatch::step(double to_s) {
    contact_.judge(scene_, std::exchange(scene_.now_s, to_s), log_);
    if (scene_.now_s - scene_.signal_since_s < step_s / 2 && !scene_.announced.empty() &&
        scene_.now_s - scene_.announced.back().time_s > longest_interruption_s) {
        // The leads may come back with other electrodes and another gain.
        for (LeadView& lead : scene_.leads) lead.forget_sizes();
    }
    for (; !announced_.empty() && announced_.front().first.time_s <= to_s; announced_.pop_front()) {
        scene_.doubt = announced_.front().second;
        take_announced(std::move(announced_.front().first));
    }
    for (; !described_.empty() && described_.front().time_s <= to_s; described_.pop_front())
        take_described(std::move(described_.front()));
    if (steps_ % 2 == 0) ventricles_.judge_stretch(scene_);
    ventricles_.judge_burst(scene_);
    ventricles_.report(scene_, log_);
    pace_.judge_silence(scene_, log_);
    judge_noise();

    const double last_beat_s = scene_.described.empty() ? 0 : scene_.described.back().time_s;
    const bool has_no_beats = log_.has(EventKind::vf) || to_s - last_beat_s > longest_interruption_s;
    if (has_no_beats) atria_.interrupt(last_beat_s);
    atria_.report(log_);
    if (has_no_beats || log_.has(EventKind::vt) || log_.has(EventKind::flutter) || log_.has(EventKind::af))
        blocks_.interrupt(last_beat_s);
    blocks_.report(log_);
}

void RhythmWatch::take_announced(Beat beat) {
    const TimeSpan complex{std::max(beat.time_s - 0.05, 0.0), beat.time_s + 0.05};
    chain_is_whole_ &= beat.rr_s.has_value();
    const bool counts = std::ranges::any_of(scene_.leads, [&](const LeadView& lead) {
        return lead.has_signal(complex) && lead.is_beat_sized(lead.size_at(beat.time_s));
    });
    if (!counts) return;
    beat.rr_s.reset();
    if (std::exchange(chain_is_whole_, true)) beat.rr_s = beat.time_s - scene_.announced.back().time_s;
    keep(scene_.announced, beat);
    pace_.judge_beat(scene_, log_);
    if (beat.confidence < 0.9F || log_.has(EventKind::vf)) return;
    for (LeadView& lead : scene_.leads) {
        if (lead.has_signal(complex)) lead.learn_size(beat.time_s);
    }
}

void RhythmWatch::take_described(Beat beat) {
    const auto counted = std::ranges::find(scene_.announced, beat.time_s, &Beat::time_s);
    if (counted == scene_.announced.end()) return;
    beat.rr_s = counted->rr_s;
    keep(scene_.described, beat);
    ventricles_.judge_run(scene_);
    if (log_.has(EventKind::vf)) return;
    atria_.judge(scene_);
    blocks_.judge(scene_);
    if (beat.confidence < 0.9F || (beat.label == 'V' && beat.rr_s.value_or(0) < 0.62)) return;
    for (LeadView& lead : scene_.leads) {
        if (lead.has_signal({beat.time_s - 0.15, beat.time_s + 0.15})) lead.learn_shape(beat.time_s);
    }
}

/// Noise is an event where it leaves no lead to go by. So is any lack of beats that nothing else explains.
void RhythmWatch::judge_noise() {
    for (; !qualities_.empty() && static_cast<double>(qualities_.front().second) + 1 < scene_.now_s;
         qualities_.pop_front()) {
        const std::vector<Quality>& leads = qualities_.front().leads;
        const bool is_noisy =
            std::ranges::count(leads, Quality::good) == 0 &&
            std::ranges::count(leads, Quality::noisy) + std::ranges::count(leads, Quality::clipped) > 0;
        const auto second_s = static_cast<double>(qualities_.front().second);
        const bool has_beat = std::ranges::any_of(
            scene_.announced, [&](const Beat& beat) { return std::abs(beat.time_s - second_s) < 2.5; });
        noise_.add((is_noisy && scene_.doubt > 0.3F) || !has_beat ? 1 : -1, second_s);
    }
    const bool is_explained = log_.has(EventKind::vf) || log_.has(EventKind::vt) || log_.has(EventKind::asystole);
    if (is_explained || scene_.signal_since_s == scene_.now_s) noise_.end(scene_.now_s);
    log_.set(EventKind::noise, noise_.is_on(), noise_.since_s());
}

}  // namespace tactus::rhythm
