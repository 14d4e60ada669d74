#include "core/ppd/beat_describer.h"

#include <utility>

namespace tactus::ppd {
namespace {

/// Beyond this the next beat has no bearing on a beat's waves or class.
constexpr double longest_wait_s = 2.2;

constexpr size_t most_leads_classified = 3;

/// The commonest group, unless its beats come early or are wide: in bigeminy either shape may be the commoner.
const BeatGroup& typical_group(const ShapeBank<BeatGroup>& bank) {
    const auto merit = [](const std::shared_ptr<BeatGroup>& group) {
        return std::log(group->support) + 5 * std::min(0.0F, group->earliness.value_or(0)) -
               14 * group->qrs_s.value_or(0.12) + group->p_belief.value_or(0.5);
    };
    return **std::ranges::max_element(bank.groups(), {}, merit);
}

void absorb_waveform(BeatGroup& group, const History& smooth, int64_t anchor) {
    const float* samples = smooth.from(anchor - beat_before);
    const float level = smooth[anchor - 20];
    const float share = group.freshness();
    for (size_t i = 0; i < group.average.size(); ++i)
        group.average[i] += share * (samples[i] - level - group.average[i]);
}

void absorb_marks(BeatGroup& group, const MarkedBeat& marked) {
    group.qrs_s.add(marked.qrs_s);
    group.p_belief.add(probability(marked.waves.p_logit));
    if (const auto pr_s = marked.waves.between_s(Point::p, Point::qrs_on)) group.pr_s.add(*pr_s);
}

}  // namespace

BeatDescriber::BeatDescriber(std::span<const Lead> leads, std::span<const Channel> channels, const Models& models,
                             Settings settings, Probe* probe)
    : leads_(leads), class_network_(models.classes), settings_(settings), probe_(probe) {
    for (size_t i = 0; i < leads.size(); ++i) {
        on_leads_.push_back({ShapeBank<BeatGroup>({.capacity = 10, .least_correlation = 0.92F, .support_kept = 0.992F}),
                             WaveMarker(leads[i].signal, channels[i], models.waves, probe)});
    }
}

void BeatDescriber::add(FoundBeat found) {
    ungrouped_.push_back(std::move(found));
}

void BeatDescriber::advance(double settled_s, std::vector<Beat>& out) {
    while (!ungrouped_.empty()) {
        const double waited_s = settled_s - seconds_at(ungrouped_.front().anchor);
        if (waited_s < (ungrouped_.size() > 1 ? seconds_at(beat_after) - 0.1 : longest_wait_s)) break;
        group_next();
    }
    while (!waiting_.empty() && settled_s >= waiting_.front().found.beat.time_s + settings_.hindsight_s) {
        out.push_back(describe(waiting_.front()));
        waiting_.pop_front();
    }
}

void BeatDescriber::flush(std::vector<Beat>& out) {
    advance(std::numeric_limits<double>::infinity(), out);
}

void BeatDescriber::group_next() {
    Waiting waiting{std::move(ungrouped_.front())};
    ungrouped_.pop_front();
    const FoundBeat& found = waiting.found;
    const bool has_next = !ungrouped_.empty() && ungrouped_.front().beat.rr_s;
    const int64_t since =
        found.beat.rr_s ? std::min(found.anchor - previous_anchor_, BeatOnLead::far) : BeatOnLead::far;
    const int64_t until =
        has_next ? std::min(ungrouped_.front().anchor - found.anchor, BeatOnLead::far) : BeatOnLead::far;
    previous_anchor_ = found.anchor;

    Timing& timing = waiting.timing = rhythm_.timing(found.beat.rr_s ? std::optional(seconds_at(since)) : std::nullopt);
    if (found.beat.rr_s) rhythm_.add(seconds_at(since));
    if (has_next) {
        timing.after_s = seconds_at(until);
    } else if (!leads_[found.leads[0]].signal.has_gap(found.beat.time_s, found.beat.time_s + longest_wait_s)) {
        timing.after_s = longest_wait_s;
    }

    for (const size_t lead : found.leads) {
        const History& smooth = leads_[lead].signal.smooth();
        const auto [group, shift] = on_leads_[lead].groups.add(Snippet(smooth, found.anchor));
        absorb_waveform(*group, smooth, found.anchor + shift);
        group->earliness.add(std::log(timing.before_s / timing.usual_s));
        group->pause.add(std::log(timing.after_s / timing.usual_s));
        waiting.on_leads.push_back({lead, found.anchor + shift, group, since, until});
    }
    waiting_.push_back(std::move(waiting));
}

Beat BeatDescriber::describe(Waiting& waiting) {
    Beat& beat = waiting.found.beat;
    BeatGroup& clearest = *waiting.on_leads[0].group;
    if (clearest.number == 0) clearest.number = ++groups_numbered_;
    beat.shape = clearest.number;
    std::array<float, beat_labels.size()> class_logits{};
    const size_t count =
        std::min(waiting.on_leads.size(), std::max(settings_.most_leads_marked, most_leads_classified));
    for (const BeatOnLead& on_lead : std::span(waiting.on_leads).first(count)) {
        OnLead& state = on_leads_[on_lead.lead];
        const BeatGroup& typical = typical_group(state.groups);
        const MarkedBeat marked = state.marker.mark(on_lead, on_lead.group.get() == &typical);
        absorb_marks(*on_lead.group, marked);
        if (beat.waves.size() < most_leads_classified) {
            float total_support = 0;
            for (const auto& group : state.groups.groups()) total_support += group->support;
            add_class_logits({leads_[on_lead.lead].signal, on_lead, marked, typical, total_support, beat.confidence},
                             waiting, class_logits);
        }
        beat.waves.push_back(marked.waves);
    }
    beat.waves.resize(std::min(beat.waves.size(), settings_.most_leads_marked));
    beat.label = beat_labels[std::ranges::max_element(class_logits) - class_logits.begin()];
    const float ventricular = std::exchange(class_logits[beat_labels.find('V')], -INFINITY);
    beat.ventricular_logit =
        (ventricular - std::ranges::max(class_logits)) / static_cast<float>(std::min(count, most_leads_classified));
    return std::move(beat);
}

void BeatDescriber::add_class_logits(const BeatToClassify& subject, const Waiting& waiting, std::span<float> sums) {
    const ClassFeatures features = class_features(subject, waiting.timing);
    if (probe_) probe_->classes(waiting.found.beat.time_s, features.values());
    if (class_network_.layers.empty()) return;
    const std::span<const float> logits = class_network_.run(features.values(), activations_);
    for (size_t i = 1; i < sums.size(); ++i) sums[i] += logits[i - 1];
}

}  // namespace tactus::ppd
