#include "core/ppd/beats/context_features.h"

namespace tactus::ppd {
namespace {

const Period& period_for(const Context& context, const Candidate& candidate) {
    return context.leads[candidate.best_lead].period();
}

double usual_interval_s(const Context& context, const Candidate& candidate) {
    const auto& intervals = context.memory.intervals_s;
    return intervals.size() >= 3 ? intervals.median() : period_for(context, candidate).likeliest_s();
}

struct Familiarity {
    TemplateMatch with_commonest;
    TemplateMatch with_closest;
    float closest_support = 0;
};

Familiarity familiarity(const Context& context, const Candidate& candidate, size_t lead) {
    const TemplateBank<JudgedTemplate>& bank = context.memory.leads[lead].templates;
    const std::span<const TemplateMatch> matches = bank.compare(context.leads[lead].signal.slope(), candidate.sample);
    Familiarity result;
    float most_support = 0;
    for (size_t i = 0; i < matches.size(); ++i) {
        const Template* shape = bank.clusters()[i].get();
        const TemplateMatch& match = matches[i];
        if (shape->support > most_support) {
            most_support = shape->support;
            result.with_commonest = match;
        }
        if (shape->count() >= 2 && match.correlation > result.with_closest.correlation) {
            result.with_closest = match;
            result.closest_support = shape->support;
        }
    }
    // A flat line correlates with nothing, and must not pass for a new shape of the usual size.
    if (result.with_commonest.size_ratio == 0) return {result.with_commonest, result.with_commonest, most_support};
    return result;
}

/// Stretched near 1, where the differences matter.
void add_correlation(ContextFeatures& features, float correlation) {
    features.add_log_ratio(0.3, 1.02 - correlation, 0.8);
}

void add_lead(ContextFeatures& features, const Context& context, const Candidate& candidate, size_t lead) {
    const Vote& vote = candidate.votes[lead];
    features.add_logit(vote.logit);
    features.add_log_ratio(vote.weight + 0.5, 20, 0.5);
    features.add(2 * context.scanner.agreement(lead) - 1);
    features.add_log_ratio(vote.height, context.leads[lead].level());

    const auto& heights = context.memory.leads[lead].heights;
    if (heights.empty()) return features.skip(7);
    features.add_log_ratio(vote.height, heights.median());
    features.add_log_ratio(vote.height, heights.ago(0));
    const Familiarity known = familiarity(context, candidate, lead);
    add_correlation(features, known.with_commonest.correlation);
    features.add_log_ratio(known.with_commonest.size_ratio, 1);
    add_correlation(features, known.with_closest.correlation);
    features.add_log_ratio(known.with_closest.size_ratio, 1);
    features.add_log_ratio(known.closest_support + 1, 5, 0.6);
}

void add_rhythm(ContextFeatures& features, const Context& context, const Candidate& candidate) {
    const BeatMemory& memory = context.memory;
    const Period& period = period_for(context, candidate);
    features.add(2 * period.strength() - 1);
    features.add(memory.uncertainty);
    features.add(static_cast<double>(memory.intervals_s.size()) / 9);
    features.add_flag(memory.last_s.has_value());
    if (!memory.last_s) return features.skip(14);

    const double since_s = candidate.time_s() - *memory.last_s;
    const double usual_s = usual_interval_s(context, candidate);
    features.add_log_ratio(since_s, 0.6, 1.5);
    features.add_closeness(since_s, 0.2, 0.1);
    features.add_log_ratio(since_s, usual_s, 2);
    features.add_closeness(since_s / usual_s, 1, 0.08);
    features.add_closeness(since_s / usual_s, 2, 0.15);
    features.add(2 * period.correlation_at(since_s));
    features.add_closeness(since_s / period.likeliest_s(), 1, 0.08);
    features.add_logit(memory.last_logit);
    features.add_logit(memory.best_rejected_logit);
    features.add(5 * (1 - mean(memory.confidences.values())));

    const auto& intervals = memory.intervals_s;
    if (intervals.size() < 2) return features.skip(4);
    features.add_log_ratio(intervals.ago(0), usual_s, 2);
    features.add_closeness(since_s / intervals.ago(1), 1, 0.08);
    features.add_closeness((since_s + intervals.ago(0)) / usual_s, 2, 0.12);
    features.add_log_ratio(intervals.quantile(0.75) - intervals.quantile(0.25) + 0.02 * usual_s, 0.1 * usual_s, 0.7);
}

/// The later candidate that looks most like a beat, between two distances from the first.
const Candidate* strongest(const std::deque<Candidate>& queue, double from_s, double to_s) {
    const Candidate* best = nullptr;
    for (auto other = queue.begin() + 1; other != queue.end(); ++other) {
        const double ahead_s = other->time_s() - queue.front().time_s();
        if (ahead_s > std::min(to_s, context_lookahead_s)) break;
        if (ahead_s >= from_s && (!best || other->logit > best->logit)) best = &*other;
    }
    return best;
}

const Candidate* next_likely_beat(const std::deque<Candidate>& queue) {
    for (auto other = queue.begin() + 1; other != queue.end(); ++other) {
        const double ahead_s = other->time_s() - queue.front().time_s();
        if (ahead_s > context_lookahead_s) break;
        if (ahead_s > 0.2 && other->logit > 0) return strongest(queue, ahead_s, ahead_s + 0.2);
    }
    return nullptr;
}

}  // namespace

ContextFeatures context_features(const Context& context, const Candidate& candidate) {
    ContextFeatures features;
    features.add_logit(candidate.logit);
    add_lead(features, context, candidate, candidate.best_lead);
    add_rhythm(features, context, candidate);
    const bool alone = candidate.second_lead == candidate.best_lead;
    features.add_flag(alone);
    if (alone) {
        features.skip(11);
    } else {
        add_lead(features, context, candidate, candidate.second_lead);
    }
    return features;
}

void add_lookahead(ContextFeatures& features, const Context& context, const std::deque<Candidate>& queue) {
    const Candidate& candidate = queue.front();
    const size_t lead = candidate.best_lead;
    const double usual_s = usual_interval_s(context, candidate);
    const double since_s = candidate.time_s() - context.memory.last_s.value_or(candidate.time_s() - usual_s);
    const auto add_belief = [&](const Candidate* other) { features.add(other ? (other->logit + 10) / 8 : 0); };
    const auto add_fit = [&](const Candidate* other) {
        if (!other || other->logit < -5) return features.skip(3);
        add_correlation(features, familiarity(context, *other, lead).with_closest.correlation);
        features.add_log_ratio(other->votes[lead].height, candidate.votes[lead].height);
        features.add_closeness((since_s + other->time_s() - candidate.time_s()) / usual_s, 1, 0.1);
    };
    features.add_flag(true);

    // A rival this close cannot be a beat as well.
    const Candidate* rival = strongest(queue, 0, 0.26);
    add_belief(rival);
    add_fit(rival);
    features.add(rival ? 4 * (rival->time_s() - candidate.time_s()) : 0);
    add_belief(strongest(queue, 0.26, 0.42));

    // Would the rhythm go on from this candidate, or from the last beat as if this one were not there?
    add_belief(strongest(queue, 0.88 * usual_s, 1.12 * usual_s));
    add_belief(strongest(queue, 0.88 * usual_s - since_s, 1.12 * usual_s - since_s));
    add_belief(strongest(queue, 1.85 * usual_s - since_s, 2.15 * usual_s - since_s));

    double uncertainty = 0;
    for (const Candidate& other : queue) {
        if (other.time_s() - candidate.time_s() > context_lookahead_s) break;
        uncertainty += probability(-std::abs(other.logit));
    }
    features.add(uncertainty);

    const Candidate* next = next_likely_beat(queue);
    add_belief(next);
    if (!next) return;
    const double ahead_s = next->time_s() - candidate.time_s();
    add_fit(next);
    features.add_log_ratio(ahead_s, usual_s, 2);
    features.add_log_ratio(since_s + ahead_s, 2 * usual_s, 2);
    features.add_closeness(ahead_s / since_s, 1, 0.1);
    features.add(2 * period_for(context, candidate).correlation_at(ahead_s));
    features.add(2 * period_for(context, candidate).correlation_at(since_s + ahead_s));
}

}  // namespace tactus::ppd
