#include "core/ppd/beat_describer.h"

#include <utility>

#include "core/base/parallel.h"

namespace tactus::ppd {
namespace {

/// Beyond this the next beat has no bearing on a beat's waves or class.
constexpr double longest_wait_s = 2.2;

constexpr size_t most_leads_classified = 3;

/// Fewer take less time than starting a thread.
constexpr size_t fewest_beats_for_threads = 8;

/// The commonest cluster, unless its beats come early or are wide: in bigeminy either shape may be the commoner.
const BeatCluster& typical_group(const TemplateBank<BeatCluster>& bank) {
    const auto merit = [](const std::shared_ptr<BeatCluster>& cluster) {
        return std::log(cluster->support) + 5 * std::min(0.0F, cluster->earliness.value_or(0)) -
               14 * cluster->qrs_s.value_or(0.12) + cluster->p_belief.value_or(0.5);
    };
    return **std::ranges::max_element(bank.clusters(), {}, merit);
}

void absorb_waveform(BeatCluster& cluster, const History& smooth, int64_t anchor) {
    const float* samples = smooth.from(anchor - beat_before);
    const float level = smooth[anchor - 20];
    const float share = cluster.freshness();
    for (size_t i = 0; i < cluster.average.size(); ++i)
        cluster.average[i] += share * (samples[i] - level - cluster.average[i]);
}

void absorb_marks(BeatCluster& cluster, const DelineatedBeat& marked) {
    cluster.qrs_s.add(marked.qrs_s);
    cluster.p_belief.add(probability(marked.waves.p_logit));
    if (const auto pr_s = marked.waves.between_s(Point::p, Point::qrs_on)) cluster.pr_s.add(*pr_s);
}

}  // namespace

BeatDescriber::BeatDescriber(std::span<const Lead> leads, std::span<const Channel> channels, const Networks& networks,
                             Settings settings, Probe* probe)
    : leads_(leads), class_network_(networks.classes), settings_(settings), probe_(probe) {
    for (size_t i = 0; i < leads.size(); ++i) {
        on_leads_.push_back({TemplateBank<BeatCluster>(
                                 {.capacity = most_templates, .least_correlation = 0.92F, .support_kept = 0.992F}),
                             Delineator(leads[i].signal, channels[i], networks.waves, probe)});
    }
}

void BeatDescriber::add(FoundBeat found) {
    unclustered_.push_back(std::move(found));
}

void BeatDescriber::plan(double settled_s) {
    while (!unclustered_.empty()) {
        const double waited_s = settled_s - seconds_at(unclustered_.front().anchor);
        if (waited_s < (unclustered_.size() > 1 ? seconds_at(beat_after) - 0.1 : longest_wait_s)) break;
        plan_clustering();
    }
    while (planned_ < waiting_.size() && settled_s >= waiting_[planned_].found.beat.time_s + settings_.lookahead_s)
        plan_marking(waiting_[planned_++]);
}

void BeatDescriber::carry_out(size_t threads, std::vector<Beat>& out) {
    const auto take_steps = [&](size_t lead) {
        for (const Step& step : on_leads_[lead].steps) step.kind == Step::Kind::cluster ? cluster(step) : mark(step);
        on_leads_[lead].steps.clear();
    };
    if (threads > 1 && planned_ >= fewest_beats_for_threads) {
        for_each_in_parallel(on_leads_.size(), threads, take_steps);
    } else {
        for (size_t lead = 0; lead < on_leads_.size(); ++lead) take_steps(lead);
    }
    for (; planned_ > 0; --planned_, waiting_.pop_front()) out.push_back(join_shares(waiting_.front()));
}

void BeatDescriber::plan_clustering() {
    Waiting& waiting = waiting_.emplace_back(Waiting{std::move(unclustered_.front())});
    unclustered_.pop_front();
    const FoundBeat& found = waiting.found;
    const bool has_next = !unclustered_.empty() && unclustered_.front().beat.rr_s;
    const int64_t since =
        found.beat.rr_s ? std::min(found.anchor - previous_anchor_, BeatOnLead::far) : BeatOnLead::far;
    const int64_t until =
        has_next ? std::min(unclustered_.front().anchor - found.anchor, BeatOnLead::far) : BeatOnLead::far;
    previous_anchor_ = found.anchor;

    Timing& timing = waiting.timing = rhythm_.timing(found.beat.rr_s ? std::optional(seconds_at(since)) : std::nullopt);
    if (found.beat.rr_s) rhythm_.add(seconds_at(since));
    if (has_next) {
        timing.after_s = seconds_at(until);
    } else if (!leads_[found.leads[0]].signal.has_gap(found.beat.time_s, found.beat.time_s + longest_wait_s)) {
        timing.after_s = longest_wait_s;
    }

    for (const size_t lead : found.leads) waiting.shares.push_back({{lead, found.anchor, nullptr, since, until}});
    for (Share& share : waiting.shares)
        on_leads_[share.beat.lead].steps.push_back({Step::Kind::cluster, &waiting, &share});
}

size_t BeatDescriber::leads_described(const Waiting& waiting) const {
    return std::min(waiting.shares.size(), std::max(settings_.most_leads_marked, most_leads_classified));
}

void BeatDescriber::plan_marking(Waiting& waiting) {
    for (size_t rank = 0; rank < leads_described(waiting); ++rank) {
        Share& share = waiting.shares[rank];
        const Step::Kind kind = rank < most_leads_classified ? Step::Kind::mark_and_classify : Step::Kind::mark;
        on_leads_[share.beat.lead].steps.push_back({kind, &waiting, &share});
    }
}

void BeatDescriber::cluster(const Step& step) {
    BeatOnLead& beat = step.share->beat;
    const Timing& timing = step.waiting->timing;
    const History& smooth = leads_[beat.lead].signal.smooth();
    auto [joined, shift] = on_leads_[beat.lead].clusters.add(smooth, beat.anchor);
    beat.anchor += shift;
    beat.cluster = std::move(joined);
    absorb_waveform(*beat.cluster, smooth, beat.anchor);
    beat.cluster->earliness.add(std::log(timing.before_s / timing.usual_s));
    beat.cluster->pause.add(std::log(timing.after_s / timing.usual_s));
}

void BeatDescriber::mark(const Step& step) {
    const BeatOnLead& beat = step.share->beat;
    OnLead& state = on_leads_[beat.lead];
    const BeatCluster& typical = typical_group(state.clusters);
    const DelineatedBeat marked = state.delineator.mark(beat, beat.cluster.get() == &typical);
    absorb_marks(*beat.cluster, marked);
    step.share->waves = marked.waves;
    if (step.kind != Step::Kind::mark_and_classify) return;

    float total_support = 0;
    for (const auto& other : state.clusters.clusters()) total_support += other->support;
    const Beat& found = step.waiting->found.beat;
    const ClassFeatures features = class_features(
        {leads_[beat.lead].signal, beat, marked, typical, total_support, found.confidence}, step.waiting->timing);
    if (probe_) probe_->classes(found.time_s, features.values());
    if (class_network_.layers.empty()) return;
    const std::span<const float> logits = class_network_.run(features.values(), state.activations);
    std::copy_n(logits.begin(), beat_labels.size() - 1, step.share->class_logits.begin() + 1);
}

Beat BeatDescriber::join_shares(Waiting& waiting) {
    Beat& beat = waiting.found.beat;
    BeatCluster& clearest = *waiting.shares[0].beat.cluster;
    if (clearest.number == 0) clearest.number = ++clusters_numbered_;
    beat.shape = clearest.number;
    std::array<float, beat_labels.size()> class_logits{};
    for (const Share& share : std::span(waiting.shares).first(leads_described(waiting))) {
        for (size_t i = 0; i < class_logits.size(); ++i) class_logits[i] += share.class_logits[i];
        if (beat.waves.size() < settings_.most_leads_marked) beat.waves.push_back(share.waves);
    }
    beat.label = beat_labels[std::ranges::max_element(class_logits) - class_logits.begin()];
    const float ventricular = std::exchange(class_logits[beat_labels.find('V')], -INFINITY);
    beat.ventricular_logit = (ventricular - std::ranges::max(class_logits)) /
                             static_cast<float>(std::min(waiting.shares.size(), most_leads_classified));
    return std::move(beat);
}

}  // namespace tactus::ppd
