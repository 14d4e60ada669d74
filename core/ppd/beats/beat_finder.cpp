#include "core/ppd/beats/beat_finder.h"

#include <utility>

#include "core/kernels/kernels.h"

namespace tactus::ppd {
namespace {

constexpr double refractory_s = 0.185;

/// A candidate whose shape is this unlikely on every lead is not worth a second look.
constexpr float hopeless_logit = -7;

/// A long interval is not known if several peaks in it were steep enough to hide a beat. P waves are not, and T is one.
constexpr double shortest_hiding_s = 2.5;
constexpr float artefact_share = 0.3F;
constexpr int fewest_hiding_artefacts = 4;

/// In a steady rhythm, low peaks are P and T waves or noise if a tall one follows within this share of the usual
/// interval. A beat among them would have delayed it by more.
constexpr float low_height = 0.25F;
constexpr float tall_height = 0.5F;
constexpr double latest_share = 1.35;
constexpr double longest_steady_interval_s = 2;
constexpr float most_steady_uncertainty = 0.3F;
constexpr size_t fewest_steady_intervals = 5;

/// A complex that matches the commonest template borrows its verdict, if that was 150 to 1 or surer, unless it is
/// premature: an artefact can match as well, and only the next beat tells them apart. The networks are asked again
/// after about twenty seconds' beats.
constexpr float least_lent_logit = 5;
constexpr double earliest_plain_share = 0.8;
constexpr int most_loans = 24;

bool is_hopeless(std::span<const Vote> votes) {
    return std::ranges::all_of(votes, [](const Vote& vote) { return vote.weight == 0 || vote.logit < hopeless_logit; });
}

}  // namespace

BeatFinder::BeatFinder(std::span<const Lead> leads, const Networks& networks, Settings settings, Probe* probe)
    : leads_(leads),
      context_network_(networks.context),
      settings_(settings),
      probe_(probe),
      scanner_(leads, networks.shape, probe),
      timing_lead_(settings.preferred_lead) {
    memory_.leads.resize(leads.size());
}

void BeatFinder::finish_block() {
    scanner_.weigh_leads();
    if (std::ranges::all_of(leads_, &Lead::is_railed)) artefacts_since_last_ += fewest_hiding_artefacts;
    if (memory_.last_s && !gap_since_last_) {
        // Noted now, since the leads forget a gap before a long one is over.
        gap_since_last_ = std::ranges::all_of(
            leads_, [&](const Lead& lead) { return lead.signal.has_gap(*memory_.last_s, settled_s()); });
    }
}

/// A verdict changes the leads' say in the next candidate, so each is given as early as it can be. Only the backlog
/// from before the leads settled is taken whole.
void BeatFinder::advance(int64_t tick, std::vector<FoundBeat>& out) {
    const int64_t first_tick = std::exchange(next_tick_, tick + 1);
    while (scanner_.find_peak(tick)) {
        if (!queue_.empty() && scanner_.shown_at() > first_tick) judge_queue(out);
        take(scanner_.take_peak(), out);
    }
    if (scanner_.scanned_s() > next_due_by_s_) queue_low_peaks();
    judge_queue(out);
}

bool BeatFinder::is_steady() const {
    return settings_.takes_shortcuts && queue_.empty() && memory_.intervals_s.size() >= fewest_steady_intervals &&
           memory_.uncertainty < most_steady_uncertainty;
}

void BeatFinder::take(const Peak& peak, std::vector<FoundBeat>& out) {
    if (is_steady() && peak.time_s() < next_due_by_s_) {
        if (peak.height < low_height) return low_peaks_.push_back(peak);
        if (peak.height > tall_height) low_peaks_.clear();
    }
    if (!low_peaks_.empty()) {
        queue_low_peaks();
        judge_queue(out);
    }
    Candidate candidate{peak};
    if (!scanner_.weigh_votes(candidate) || (is_steady() && accept_if_plain(candidate, out))) return;
    collect_votes(candidate, false);
    queue_.push_back(candidate);
}

void BeatFinder::queue_low_peaks() {
    for (const Peak& peak : low_peaks_) {
        Candidate candidate{peak};
        if (!scanner_.weigh_votes(candidate)) continue;
        collect_votes(candidate, false);
        queue_.push_back(candidate);
    }
    low_peaks_.clear();
}

bool BeatFinder::accept_if_plain(Candidate& candidate, std::vector<FoundBeat>& out) {
    const double since_s = candidate.time_s() - *memory_.last_s;
    if (candidate.height < tall_height ||
        since_s < std::max(refractory_s, earliest_plain_share * memory_.intervals_s.median()))
        return false;
    JudgedTemplate* usual = memory_.leads[candidate.best_lead].templates.plain_match(
        leads_[candidate.best_lead].signal.slope(), candidate.sample);
    if (!usual || usual->loans == 0) return false;
    --usual->loans;
    collect_votes(candidate, true);
    settle(candidate, usual->verdict_logit, true, out);
    return true;
}

void BeatFinder::collect_votes(Candidate& candidate, bool may_borrow) {
    float total = 0;
    for (size_t lead = 0; lead < leads_.size(); ++lead) {
        Vote& vote = candidate.votes[lead];
        if (vote.weight == 0) continue;
        const JudgedTemplate* usual =
            may_borrow ? memory_.leads[lead].templates.plain_match(leads_[lead].signal.slope(), candidate.sample)
                       : nullptr;
        vote.logit = usual ? usual->vote_logit : scanner_.ask_shape(candidate, lead);
        total += vote.weight;
        candidate.logit += vote.weight * vote.logit;
    }
    candidate.logit /= total;
}

void BeatFinder::judge_queue(std::vector<FoundBeat>& out) {
    while (!queue_.empty()) {
        const std::optional<float> logit = judge_first();
        if (!logit) return;
        settle(queue_.front(), *logit, false, out);
        queue_.pop_front();
        waiting_features_.reset();
    }
}

void BeatFinder::settle(const Candidate& candidate, float logit, bool is_borrowed, std::vector<FoundBeat>& out) {
    scanner_.note_verdict(candidate, logit > 0);
    memory_.uncertainty *=
        std::exp(static_cast<float>(std::exchange(last_verdict_s_, candidate.time_s()) - candidate.time_s()) / 3);
    memory_.uncertainty += probability(-std::abs(candidate.logit));
    logit > 0 ? accept(candidate, logit, is_borrowed, out.emplace_back()) : reject(candidate, logit);
}

std::optional<float> BeatFinder::judge_first() {
    const Candidate& candidate = queue_.front();
    const Context context{leads_, scanner_, memory_};
    if (!waiting_features_) {
        if (is_hopeless(std::span(candidate.votes).first(leads_.size())) ||
            (memory_.last_s && candidate.time_s() - *memory_.last_s < refractory_s))
            return -10;
        waiting_features_ = context_features(context, candidate);
        if (const float logit = ask(*waiting_features_); std::abs(logit) >= settings_.sure_logit) return logit;
    }
    if (scanner_.scanned_s() < candidate.time_s() + context_lookahead_s) return std::nullopt;
    add_lookahead(*waiting_features_, context, queue_);
    return ask(*waiting_features_);
}

float BeatFinder::ask(const ContextFeatures& features) {
    if (probe_) probe_->context(queue_.front(), features.values());
    // Fitting starts without this network, from the templates alone.
    if (context_network_.layers.empty()) return queue_.front().logit;
    return context_network_.run(features.values(), activations_)[0];
}

void BeatFinder::reject(const Candidate& candidate, float logit) {
    memory_.best_rejected_logit = std::max(memory_.best_rejected_logit, logit);
    const auto& heights = memory_.leads[candidate.best_lead].heights;
    if (!heights.empty() && candidate.votes[candidate.best_lead].height > artefact_share * heights.median())
        ++artefacts_since_last_;
}

bool BeatFinder::may_hide_beats(double interval_s) const {
    return interval_s > shortest_hiding_s && artefacts_since_last_ >= fewest_hiding_artefacts;
}

void BeatFinder::accept(const Candidate& candidate, float logit, bool is_borrowed, FoundBeat& found) {
    found.anchor = candidate.sample;
    found.leads = rank_leads(candidate);
    found.votes = candidate.votes;
    found.uncertainty = memory_.uncertainty;
    bool like_the_last = false;
    bool unbroken = false;
    for (const size_t lead : found.leads) {
        BeatMemory::OnLead& seen = memory_.leads[lead];
        seen.heights.add(candidate.votes[lead].height);
        JudgedTemplate* shape = seen.templates.add(leads_[lead].signal.slope(), candidate.sample).cluster.get();
        shape->vote_logit = candidate.votes[lead].logit;
        if (!is_borrowed) {
            shape->verdict_logit = logit;
            shape->loans = logit >= least_lent_logit ? most_loans : 0;
        }
        if (lead == timing_lead_) like_the_last = std::exchange(last_template_, shape) == shape && shape->count() > 1;
        unbroken |= memory_.last_s && !leads_[lead].signal.has_gap(*memory_.last_s, candidate.time_s());
    }
    Beat& beat = found.beat;
    beat.time_s = main_deflection_s(timing_lead_, candidate.sample, like_the_last);
    beat.confidence = probability(logit);
    beat.period_s = leads_[timing_lead_].period().period_s();
    if (unbroken && !gap_since_last_ && !may_hide_beats(beat.time_s - *last_beat_s_)) {
        beat.rr_s = beat.time_s - *last_beat_s_;
        memory_.intervals_s.add(static_cast<float>(candidate.time_s() - *memory_.last_s));
    }
    gap_since_last_ = false;
    artefacts_since_last_ = 0;
    last_beat_s_ = beat.time_s;
    memory_.last_s = candidate.time_s();
    memory_.confidences.add(probability(candidate.logit));
    memory_.last_logit = candidate.logit;
    memory_.best_rejected_logit = -10;
    if (!memory_.intervals_s.empty())
        next_due_by_s_ =
            candidate.time_s() + std::min(latest_share * memory_.intervals_s.median(), longest_steady_interval_s);
}

/// The lead that times the beats changes reluctantly, since each change shifts an interval by a few milliseconds.
std::vector<size_t> BeatFinder::rank_leads(const Candidate& candidate) {
    std::vector<size_t> ranked;
    std::array<float, most_leads> merits{};
    for (size_t lead = 0; lead < leads_.size(); ++lead) {
        if (candidate.votes[lead].weight == 0) continue;
        ranked.push_back(lead);
        merits[lead] =
            scanner_.standing(lead) * (lead == timing_lead_ ? 1.8F : 1) * (lead == settings_.preferred_lead ? 2.5F : 1);
    }
    if (ranked.size() > 1) std::ranges::sort(ranked, {}, [&](size_t lead) { return std::pair(-merits[lead], lead); });
    timing_lead_ = ranked.front();
    return ranked;
}

double BeatFinder::main_deflection_s(size_t lead, int64_t anchor, bool like_the_last) {
    constexpr int64_t reach = samples_in(0.068);
    const float* smooth = leads_[lead].signal.smooth().from(anchor);
    const float base = (smooth[-34] + smooth[-26] + smooth[32]) / 3;
    const std::span<const float> around(smooth - reach, smooth + reach + 1);
    const auto [lowest, highest] = kernels::range_of(around);
    // Where R and S are about equal, the choice between them must not flicker from beat to beat.
    const float habit = like_the_last ? 0.25F * last_polarity_ : 0;
    last_polarity_ = (highest - base) * (1 + habit) >= (base - lowest) * (1 - habit) ? 1 : -1;

    const History& wide = leads_[lead].signal.wide();
    const int64_t rough =
        anchor - reach + (std::ranges::find(around, last_polarity_ > 0 ? highest : lowest) - around.begin());
    int64_t peak = rough;
    for (const int64_t near : {rough - 1, rough + 1}) {
        if (last_polarity_ * wide[near] > last_polarity_ * wide[peak]) peak = near;
    }
    return std::max(0.0, seconds_at(peak) + seconds_at(vertex_offset(wide[peak - 1], wide[peak], wide[peak + 1])));
}

}  // namespace tactus::ppd
