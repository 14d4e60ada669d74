#include "core/ppd/beat_describer.h"

#include <utility>

#include "core/base/parallel.h"

namespace tactus::ppd {
namespace {

/// Beyond this the next beat has no bearing on a beat's waves or class.
constexpr double longest_wait_s = 2.2;

/// A classified lead keeps its place while it is among this many of the clearest, so that its averages stay fresh.
constexpr size_t most_rank_kept = 7;

/// A spike this near the centre of a complex paced it. One up to the second paced the atria.
constexpr TimeSpan ventricular_spike{-0.125, 0.02};
constexpr double earliest_atrial_spike_s = -0.35;
constexpr int64_t most_beats_between_spikes = 3;

/// A beat whose marks were lent is classified with the waves of an earlier one, while the interval stays within this
/// share of that one's. The limit on their number keeps one odd beat from passing for a run.
constexpr double most_repeated_change = 0.06;
constexpr int most_repeats = 8;

/// Fewer take less time than starting a thread.
constexpr size_t fewest_beats_for_threads = 8;

/// The commonest cluster, unless its beats come early or are wide: in bigeminy either shape may be the commoner.
const BeatCluster& typical_group(const TemplateBank<BeatCluster>& bank) {
    const auto merit = [](const std::shared_ptr<BeatCluster>& cluster) {
        return quick_log(cluster->support) + 5 * std::min(0.0F, cluster->earliness.value_or(0)) -
               14 * cluster->qrs_s.value_or(0.12) + cluster->p_belief.value_or(0.5);
    };
    const BeatCluster* typical = nullptr;
    for (float best = -INFINITY; const std::shared_ptr<BeatCluster>& cluster : bank.clusters()) {
        const float own = merit(cluster);
        if (typical && own <= best) continue;
        best = own;
        typical = cluster.get();
    }
    return *typical;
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

void sketch_lead(LeadSketch& sketch, const LeadSignal& signal, const FoundBeat& found, const DelineatedBeat& marked) {
    const float* samples = signal.smooth().from(found.anchor - LeadSketch::before);
    const float level = signal.smooth()[found.anchor - 26];
    for (size_t i = 0; i < sketch.wave.size(); ++i) sketch.wave[i] = samples[i] - level;
    sketch.lead = marked.waves.lead;
    sketch.clarity = found.votes[sketch.lead].weight;
    sketch.qrs_logit = found.votes[sketch.lead].logit;
    sketch.roughness = signal.roughness(found.anchor - 70, found.anchor - 22);
    const std::optional<Mark>& onset = marked.waves[Point::qrs_on];
    if (onset) sketch.qrs_onset = static_cast<float>(onset->time_s * work_rate_hz - static_cast<double>(found.anchor));
    sketch.qrs_s = static_cast<float>(marked.qrs_s);
    sketch.p_logit = marked.waves.p_logit;
    sketch.pr_s = marked.waves.between_s(Point::p, Point::qrs_on);
}

}  // namespace

BeatDescriber::BeatDescriber(std::span<const Lead> leads, std::span<const Channel> channels, const Networks& networks,
                             Settings settings, Probe* probe)
    : leads_(leads), settings_(settings), network_(networks.waves) {
    for (size_t i = 0; i < leads.size(); ++i) {
        on_leads_.push_back({TemplateBank<BeatCluster>(
                                 {.capacity = most_templates, .least_correlation = 0.92F, .support_kept = 0.992F}),
                             Delineator(leads[i].signal, channels[i], network_, settings.lends_marks, probe)});
    }
}

void BeatDescriber::add(FoundBeat&& found) {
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

void BeatDescriber::carry_out(size_t threads, std::vector<DescribedBeat>& out) {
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
    Waiting& waiting = waiting_.emplace_back(std::move(unclustered_.front()), settings_.sketch_memory);
    unclustered_.pop_front();
    FoundBeat& found = waiting.found;
    const bool has_next = !unclustered_.empty() && unclustered_.front().beat.rr_s;
    const int64_t since =
        found.beat.rr_s ? std::min(found.anchor - previous_anchor_, BeatOnLead::far) : BeatOnLead::far;
    const int64_t until =
        has_next ? std::min(unclustered_.front().anchor - found.anchor, BeatOnLead::far) : BeatOnLead::far;
    previous_anchor_ = found.anchor;

    BeatSketch& sketch = waiting.sketch;
    if (found.beat.rr_s) {
        sketch.before_s = seconds_at(since);
        if (!intervals_s_.empty()) {
            // Between the quartiles, so that in bigeminy it lies between the short and the long interval.
            const float usual_s = (intervals_s_.quantile(0.3) + intervals_s_.median() + intervals_s_.quantile(0.8)) / 3;
            waiting.earliness = std::log(*sketch.before_s / usual_s);
        }
        intervals_s_.add(static_cast<float>(*sketch.before_s));
    }
    if (has_next) {
        sketch.after_s = std::min(seconds_at(until), longest_wait_s);
    } else if (!leads_[found.leads[0]].signal.has_gap(found.beat.time_s, found.beat.time_s + longest_wait_s)) {
        sketch.after_s = longest_wait_s;
    }
    const double anchor_s = seconds_at(found.anchor);
    for (const Lead& lead : leads_) {
        const double end_s = anchor_s + ventricular_spike.end_s;
        sketch.follows_spike |= lead.signal.spike_in({anchor_s + ventricular_spike.start_s, end_s}).has_value();
        found.beat.is_paced |= lead.signal.spike_in({anchor_s + earliest_atrial_spike_s, end_s}).has_value();
    }

    // One spike alone may be a glitch, or a sharp Q wave.
    const bool is_pacing =
        std::exchange(beats_since_spike_, found.beat.is_paced ? 0 : beats_since_spike_ + 1) < most_beats_between_spikes;
    sketch.follows_spike &= is_pacing;

    keep_classified_leads(found.leads);
    waiting.shares.reserve(found.leads.size());
    for (const size_t lead : found.leads) waiting.shares.push_back({{lead, found.anchor, nullptr, since, until}});
    for (Share& share : waiting.shares)
        on_leads_[share.beat.lead].steps.push_back({Step::Kind::cluster, &waiting, &share});
}

size_t BeatDescriber::leads_described(const Waiting& waiting) const {
    return std::min(waiting.shares.size(), std::max(settings_.most_leads_marked, most_leads_classified));
}

void BeatDescriber::keep_classified_leads(std::vector<size_t>& leads) {
    if (leads.size() <= most_leads_classified) return;
    const std::span rivals = std::span(leads).first(std::min(leads.size(), most_rank_kept)).subspan(1);
    std::ranges::stable_partition(rivals, [&](size_t lead) { return std::ranges::count(classified_leads_, lead) > 0; });
    classified_leads_.assign(leads.begin(), leads.begin() + most_leads_classified);
}

void BeatDescriber::plan_marking(Waiting& waiting) {
    waiting.sketch.leads.resize(std::min(waiting.shares.size(), most_leads_classified));
    for (size_t rank = 0; rank < leads_described(waiting); ++rank) {
        Share& share = waiting.shares[rank];
        if (rank < most_leads_classified) share.sketch = &waiting.sketch.leads[rank];
        on_leads_[share.beat.lead].steps.push_back({Step::Kind::mark, &waiting, &share});
    }
}

void BeatDescriber::cluster(const Step& step) {
    BeatOnLead& beat = step.share->beat;
    const History& smooth = leads_[beat.lead].signal.smooth();
    auto [joined, shift] = on_leads_[beat.lead].clusters.add(smooth, beat.anchor);
    beat.anchor += shift;
    beat.cluster = std::move(joined);
    absorb_waveform(*beat.cluster, smooth, beat.anchor);
    beat.cluster->earliness.add(step.waiting->earliness);
    if (beat.until_next < BeatOnLead::far) beat.cluster->until_next_s.add(seconds_at(beat.until_next));
}

void BeatDescriber::mark(const Step& step) {
    const BeatOnLead& beat = step.share->beat;
    OnLead& state = on_leads_[beat.lead];
    const BeatCluster& typical = typical_group(state.clusters);
    const DelineatedBeat marked = state.delineator.mark(beat, beat.cluster.get() == &typical);
    absorb_marks(*beat.cluster, marked);
    step.share->waves = marked.waves;
    step.share->is_lent = marked.is_lent;
    if (step.share->sketch) sketch_lead(*step.share->sketch, leads_[beat.lead].signal, step.waiting->found, marked);
}

bool BeatDescriber::repeats(const Waiting& waiting) {
    const BeatSketch& sketch = waiting.sketch;
    if (!sketch.before_s ||
        !std::ranges::all_of(std::span(waiting.shares).first(sketch.leads.size()), &Share::is_lent)) {
        original_.reset();
        return false;
    }
    Original own{*sketch.before_s};
    own.leads.fill(most_leads);
    std::ranges::transform(sketch.leads, own.leads.begin(), &LeadSketch::lead);
    if (original_ && original_->leads == own.leads &&
        std::abs(own.before_s / original_->before_s - 1) < most_repeated_change && ++original_->repeats <= most_repeats)
        return true;
    original_ = own;
    return false;
}

DescribedBeat BeatDescriber::join_shares(Waiting& waiting) {
    waiting.sketch.repeats = repeats(waiting);
    Beat& beat = waiting.found.beat;
    beat.waves.reserve(std::min(waiting.shares.size(), settings_.most_leads_marked));
    for (const Share& share :
         std::span(waiting.shares).first(std::min(waiting.shares.size(), settings_.most_leads_marked)))
        beat.waves.push_back(share.waves);
    return {std::move(beat), std::move(waiting.sketch)};
}

}  // namespace tactus::ppd
