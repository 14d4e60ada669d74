#include "core/rhythm/watch/ventricles.h"

#include "core/learning/trainer.h"
#include "core/rhythm/watch/stretch_features.h"

namespace tactus::rhythm {
namespace {

/// 100 a minute, with an allowance for the timing of wide beats.
constexpr double slowest_interval_s = 0.615;

/// Missing a run is worse than a false alarm, so the odds need not be even.
constexpr float least_run_evidence = -2.7F;
constexpr float least_burst_evidence = 5;

constexpr double run_ends_after_s = 3;

/// Five beats of a fast tachycardia, which may be too unlike QRS complexes to be found.
constexpr double burst_s = 1.536;

bool has_usual_beat(const Scene& scene, TimeSpan span) {
    return std::ranges::any_of(scene.announced, [&](const Beat& beat) {
        return span.contains(beat.time_s) && std::ranges::any_of(scene.leads, [&](const LeadView& lead) {
                   return lead.likeness_at(ppd::samples_in(beat.time_s)).value_or(1) > 0.9F;
               });
    });
}

bool is_as_large_as_beats(const Scene& scene, TimeSpan span) {
    return std::ranges::any_of(scene.leads, [&](const LeadView& lead) {
        return lead.usual_size() &&
               lead.size_at(span.start_s + 0.6) + lead.size_at(span.end_s - 0.6) > 0.6F * *lead.usual_size();
    });
}

bool may_be_a_run(const Scene& scene, std::span<const Beat> beats) {
    const auto is_usual = [&](const Beat& beat) {
        return beat.label == 'N' && beat.ventricular_logit < -3 &&
               std::ranges::all_of(scene.leads, [&](const LeadView& lead) {
                   return lead.likeness_at(ppd::samples_in(beat.time_s)) > 0.9F;
               });
    };
    const auto is_fast = [](const Beat& beat) { return beat.rr_s && *beat.rr_s < 1.3 * slowest_interval_s; };
    const auto is_odd = [](const Beat& beat) { return beat.ventricular_logit > -4; };
    return std::ranges::all_of(beats.subspan(1), is_fast) && std::ranges::count_if(beats, is_odd) >= 2 &&
           beats.back().time_s - beats[0].time_s <= slowest_interval_s * static_cast<double>(beats.size() - 1) &&
           std::ranges::none_of(beats.subspan(1, beats.size() - 2), is_usual);
}

}  // namespace

/// A lead with ordinary beats speaks against the others, and one that shows only noise has little to say.
/// Fibrillation hardly ever stops by itself, so once it has begun noise says less still.
VentricleWatch::Opinion VentricleWatch::ask(const Network& network, std::span<const float> features, size_t classes) {
    if (network.layers.empty()) return {.evidence = -1e3};
    std::array<float, 3> chances{};
    std::copy_n(network.run(features, activations_).begin(), classes - 1, chances.begin());
    const float logit = chances[2] - chances[1];
    const float ordinary = softmax_against_zero(std::span(chances).first(classes - 1));
    const auto [noise, tachycardia, fibrillation] = chances;
    const float benefit = sustained_.is_on() && is_fibrillation_ ? 0.15F : 0.01F;
    return {std::log((tachycardia + fibrillation + benefit * noise + 0.001F) / (ordinary + 0.3F * noise + 0.004F)),
            std::clamp(logit, -4.0F, 4.0F)};
}

VentricleWatch::Opinion VentricleWatch::ask_all_leads(const Scene& scene, TimeSpan span) {
    std::vector<float> evidence;
    std::vector<float> logits;
    bool any_signal = false;
    for (const LeadView& lead : scene.leads) {
        if (!lead.has_mostly_signal(span)) continue;
        any_signal = true;
        const Stretch stretch = describe_stretch(scene, lead, span);
        if (stretch.size <= lead.least_size(0.1, 0.06F)) continue;
        if (probe_) probe_->stretch(span, stretch.features.values(), stretch.shows_beats);
        const Opinion opinion = ask(models_.stretches, stretch.features.values(), 4);
        evidence.push_back(opinion.evidence);
        if (opinion.evidence > 0) logits.push_back(opinion.fibrillation_logit);
    }

    // A converter that overflows for a moment does not end an episode.
    if (evidence.empty()) return {any_signal ? -3.0F : -1.0F};
    return {static_cast<float>(mean(evidence)), logits.empty() ? 0 : static_cast<float>(mean(logits))};
}

void VentricleWatch::judge_stretch(const Scene& scene) {
    const TimeSpan span{scene.now_s - longest_stretch_s, scene.now_s};
    const Opinion opinion = ask_all_leads(scene, span);
    const double middle_s = scene.now_s - 0.6 * longest_stretch_s;
    const bool was_on = sustained_.is_on();
    sustained_.add(std::clamp(opinion.evidence, -3.0F, 3.0F), middle_s);

    // A tachycardia has beats.
    const auto beats =
        std::ranges::count_if(scene.announced, [&](const Beat& beat) { return span.contains(beat.time_s); });
    const float logit = opinion.fibrillation_logit + (beats < 3 ? 2.0F : 0.0F);
    if (opinion.evidence > 0) fibrillation_logit_ += 0.3F * (logit - fibrillation_logit_);
    if (opinion.evidence <= 0 && !sustained_.is_on()) fibrillation_logit_ *= 0.5F;

    const float margin = !was_on ? 0.5F : is_fibrillation_ ? -2.5F : 1;
    if (std::exchange(is_fibrillation_, fibrillation_logit_ > margin) != is_fibrillation_) kind_since_s_ = middle_s - 1;
    if (sustained_.is_on() != was_on) kind_since_s_ = sustained_.since_s();
}

void VentricleWatch::judge_burst(const Scene& scene) {
    const TimeSpan span{scene.now_s - burst_s, scene.now_s};
    const bool is_odd = !sustained_.is_on() && scene.described.size() > shortest_run && !has_usual_beat(scene, span) &&
                        is_as_large_as_beats(scene, span);
    burst_evidence_ = is_odd ? std::max(0.0F, burst_evidence_ + ask_all_leads(scene, span).evidence) : 0;
    if (burst_evidence_ < least_burst_evidence) return;
    burst_evidence_ = least_burst_evidence;
    run_ = {run_ ? run_->start_s : span.start_s, span.end_s};
}

void VentricleWatch::judge_run(const Scene& scene) {
    if (scene.described.size() < shortest_run) return;
    const std::vector<Beat> beats(scene.described.end() - shortest_run, scene.described.end());
    if (!may_be_a_run(scene, beats)) return;
    const TimeSpan span{beats[0].time_s - 0.12, beats.back().time_s + 0.2};
    std::vector<float> evidence;
    for (const LeadView& lead : scene.leads) {
        if (!lead.has_signal(span)) continue;
        const Stretch stretch = describe_stretch(scene, lead, span);
        if (stretch.size <= lead.least_size(0.1, 0.06F)) continue;
        const RunFeatures features = run_features(scene, lead, beats, stretch);
        if (probe_) probe_->run(span, features.values(), stretch.shows_beats);
        evidence.push_back(ask(models_.runs, features.values(), 3).evidence);
    }
    if (evidence.empty() || mean(evidence) < least_run_evidence) return;
    run_ = {run_ ? run_->start_s : span.start_s, span.end_s};
}

void VentricleWatch::report(const Scene& scene, EventLog& log) {
    const bool fibrillates = sustained_.is_on() && is_fibrillation_;
    double since_s = kind_since_s_;
    if (run_ && !sustained_.is_on()) since_s = run_->start_s;
    if (run_ && (scene.now_s > run_->end_s + run_ends_after_s || fibrillates)) {
        if (!sustained_.is_on()) since_s = std::max(run_->end_s, kind_since_s_);
        run_.reset();
    }
    log.set(EventKind::vf, fibrillates, kind_since_s_);
    log.set(EventKind::vt, !fibrillates && (run_ || sustained_.is_on()),
            std::max(since_s, fibrillates ? 0 : log.ended_s(EventKind::vf)));
}

}  // namespace tactus::rhythm
