#include "core/ppd/classes/wave_agreement.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/statistics.h"
#include "core/ppd/lead/lead.h"
#include "core/signal/channel.h"

namespace tactus::ppd {
namespace {

constexpr size_t reach = 20;
constexpr float most_interval_ratio = 1.28F;

/// No one lead or beat decides whether there is a P wave, and fibrillation counts against one.
constexpr float most_p_logit = 4;
constexpr float sure_p_logit = 1;
constexpr float p_logit_in_fibrillation = -2;

/// A beat that is this sure of having no P wave is believed, as is a wandering P wave that keeps no distance.
constexpr float least_doubting_p_logit = -3;
constexpr double most_p_scatter_s = 0.025;

/// Further than this from the others, T is on the other half of a two-phased wave.
constexpr double most_t_difference_s = 0.05;

constexpr double least_share_with_u = 0.4;

/// Before a pause, a U wave that is this large beside the like beats' P waves is a P wave that was not conducted.
constexpr double least_pause_ratio = 1.4;
constexpr float least_blocked_p_share = 0.5F;

/// Fewer cannot outvote a beat.
constexpr size_t fewest_like_beats = 3;

/// What is compared to find the like beats, side by side in memory.
struct Kind {
    uint32_t shape_and_label;
    float rr_s;  ///< NaN if unknown

    explicit Kind(const Beat& beat)
        : shape_and_label(beat.shape << 8 | static_cast<uint8_t>(beat.label)),
          rr_s(static_cast<float>(beat.rr_s.value_or(NAN))) {}

    bool is_like(Kind other) const {
        return (shape_and_label == other.shape_and_label) & !(rr_s > most_interval_ratio * other.rr_s) &
               !(other.rr_s > most_interval_ratio * rr_s);
    }
};

/// One lead's marks on one of the like beats.
struct Witness {
    double beat_s;
    const Waves* waves;

    double after_s(Point point) const { return (*waves)[point]->time_s - beat_s; }
};

float p_vote_of(const Beat& beat, float logit) {
    return std::clamp(logit, -most_p_logit, most_p_logit) + (beat.af_logit > 0 ? p_logit_in_fibrillation : 0);
}

class Vote {
public:
    /// `next_s` is the next beat's time.
    Vote(const Beat& beat, double next_s, std::span<const Witness> witnesses, std::vector<Witness>& scratch)
        : beat_(beat), next_s_(next_s), witnesses_(witnesses), having_(scratch) {}

    void on_p(bool has_p, Waves& waves) {
        if (!has_p && !is_sure_of_p()) {
            for (const Point point : {Point::p_on, Point::p, Point::p_off}) waves[point].reset();
        } else if (!waves[Point::p] && waves[Point::qrs_on] && waves.p_logit > least_doubting_p_logit &&
                   gather(Point::p, 0.5) &&
                   having_[3 * having_.size() / 4].after_s(Point::p) - having_[having_.size() / 4].after_s(Point::p) <
                       most_p_scatter_s) {
            take({Point::p_on, Point::p, Point::p_off}, {0, waves[Point::qrs_on]->time_s}, waves);
        }
    }

    void on_t(Waves& waves) {
        if (!waves[Point::qrs_off] || (waves[Point::t] && is_near_middle(waves[Point::t]->time_s - beat_.time_s)) ||
            !gather(Point::t, 0.5))
            return;

        // With no T and no interval after it, the signal may have ended.
        if (waves[Point::t] || std::isfinite(next_s_))
            take({Point::t, Point::t_off}, {waves[Point::qrs_off]->time_s, next_s_}, waves);
    }

    /// Where the atria flutter or fibrillate there is no P wave, and one of their waves would pass for U.
    void on_u(bool has_calm_atria, Waves& waves) {
        if (!has_calm_atria || !waves[Point::t_off] || is_blocked_p(waves)) return waves[Point::u].reset();
        if (witnesses_.size() >= fewest_like_beats && !is_common(Point::u, least_share_with_u))
            return waves[Point::u].reset();
        if (waves[Point::u] && waves[Point::u]->time_s <= waves[Point::t_off]->time_s) waves[Point::u].reset();
        if (!waves[Point::u] && std::isfinite(next_s_) && !pauses() && gather(Point::u, least_share_with_u))
            take({Point::u}, {waves[Point::t_off]->time_s, next_s_}, waves);
    }

private:
    bool pauses() const {
        return beat_.rr_s && std::isfinite(next_s_) && next_s_ - beat_.time_s > least_pause_ratio * *beat_.rr_s;
    }

    bool is_blocked_p(const Waves& waves) const {
        if (!pauses() || !waves[Point::u]) return false;
        std::vector<float> heights;
        for (const Witness& one : witnesses_) {
            if ((*one.waves)[Point::p]) heights.push_back((*one.waves)[Point::p]->amplitude);
        }
        return heights.empty() || waves[Point::u]->amplitude / median(heights) > least_blocked_p_share;
    }

    /// For a lead that had no say in the vote of all.
    bool is_sure_of_p() const {
        float sum = 0;
        for (const Witness& one : witnesses_) sum += p_vote_of(beat_, one.waves->p_logit);
        return sum > sure_p_logit * static_cast<float>(witnesses_.size());
    }

    /// Whether the middle one of their T waves is near this time, which takes no sorting.
    bool is_near_middle(double t_s) const {
        size_t having = 0;
        size_t earlier = 0;
        size_t later = 0;
        for (const Witness& one : witnesses_) {
            if (!(*one.waves)[Point::t]) continue;
            ++having;
            earlier += one.after_s(Point::t) < t_s - most_t_difference_s ? 1 : 0;
            later += one.after_s(Point::t) > t_s + most_t_difference_s ? 1 : 0;
        }
        return earlier <= having / 2 && having / 2 < having - later;
    }

    bool is_common(Point point, double least_share) const {
        const auto having =
            std::ranges::count_if(witnesses_, [&](const Witness& one) { return (*one.waves)[point].has_value(); });
        return witnesses_.size() >= fewest_like_beats &&
               static_cast<double>(having) >= least_share * static_cast<double>(witnesses_.size());
    }

    /// Those that have the point, in order of its time. False if they are too few.
    bool gather(Point point, double least_share) {
        if (!is_common(point, least_share)) return false;
        having_.clear();
        std::ranges::copy_if(witnesses_, std::back_inserter(having_),
                             [&](const Witness& one) { return (*one.waves)[point].has_value(); });
        std::ranges::sort(having_, {}, [&](const Witness& one) { return one.after_s(point); });
        return true;
    }

    const Witness& middle() const { return having_[having_.size() / 2]; }

    /// All of them or none, so that the marks stay in order.
    void take(std::initializer_list<Point> points, TimeSpan room, Waves& waves) const {
        const Witness& from = middle();
        const auto fits = [&](Point point) {
            return (*from.waves)[point] && room.contains(beat_.time_s + from.after_s(point));
        };
        if (!std::ranges::all_of(points, fits)) return;
        for (const Point point : points)
            waves[point] = Mark{beat_.time_s + from.after_s(point), (*from.waves)[point]->amplitude};
    }

    const Beat& beat_;
    double next_s_;
    std::span<const Witness> witnesses_;
    std::vector<Witness>& having_;
};

/// Each beat's bounded P logit on each lead, and a count of 1 where it has one, side by side in memory.
class PVotes {
public:
    explicit PVotes(std::span<const BeatSketch> sketches) {
        for (const BeatSketch& sketch : sketches) {
            for (const LeadSketch& lead : sketch.leads) pairs_ = std::max(pairs_, lead.lead / 2 + 1);
        }
        votes_.resize(sketches.size() * pairs_);
        for (size_t i = 0; i < sketches.size(); ++i) {
            for (const LeadSketch& lead : sketches[i].leads) {
                FourFloats& votes = votes_[i * pairs_ + lead.lead / 2];
                votes[lead.lead % 2] = std::clamp(lead.p_logit, -most_p_logit, most_p_logit);
                votes[lead.lead % 2 + 2] = 1;
            }
        }
    }

    /// By all leads together, or by one that is sure of it: a P wave may be flat on the others.
    bool has_p_wave(const Beat& beat, std::span<const size_t> like) const {
        float total = 0;
        float surest = 0;
        for (size_t pair = 0; pair < pairs_; ++pair) {
            FourFloats sums{};
            for (const size_t other : like) sums += votes_[other * pairs_ + pair];
            for (const int lead : {0, 1}) {
                const float sum = sums[lead] + sums[lead + 2] * p_vote_of(beat, 0);
                total += sum;
                surest = std::max(surest, sum);
            }
        }
        return total > 0 || surest > sure_p_logit * static_cast<float>(like.size());
    }

private:
    size_t pairs_ = 0;  ///< of leads
    std::vector<FourFloats> votes_;
};

}  // namespace

void agree_on_waves(std::span<Beat> beats, std::span<const BeatSketch> sketches) {
    // A beat's marks are put in place once no later one has to look at them as they were.
    std::array<std::vector<Waves>, reach + 1> agreed;
    const std::vector<Kind> kinds(beats.begin(), beats.end());
    const PVotes p_votes(sketches);
    std::array<size_t, 2 * reach + 1> neighbours{};
    std::vector<Witness> witnesses;
    std::vector<Witness> scratch;
    for (size_t i = 0; i < beats.size() + agreed.size(); ++i) {
        std::vector<Waves>& all = agreed[i % agreed.size()];
        if (i >= agreed.size()) beats[i - agreed.size()].waves.swap(all);
        if (i >= beats.size()) continue;
        if (const size_t coming = i + reach + 2; coming < beats.size()) {
            for (const Waves& waves : beats[coming].waves) {
                __builtin_prefetch(&waves);
                __builtin_prefetch(&waves[Point::t]);
                __builtin_prefetch(&waves[Point::u]);
            }
        }
        size_t count = 0;
        for (size_t other = i - std::min(i, reach); other < std::min(std::max(i, reach) + reach + 1, beats.size());
             ++other) {
            neighbours[count] = other;
            count += kinds[i].is_like(kinds[other]) ? 1 : 0;
        }
        const std::span<const size_t> like(neighbours.data(), count);
        const bool has_p = p_votes.has_p_wave(beats[i], like);
        const bool fibrillates =
            2 * std::ranges::count_if(like, [&](size_t other) { return beats[other].af_logit > 0; }) > std::ssize(like);
        const double next_s = i + 1 < beats.size() && beats[i + 1].rr_s ? beats[i + 1].time_s : INFINITY;
        for (Waves& waves : all = beats[i].waves) {
            witnesses.clear();
            for (const size_t other : like) {
                const auto same = std::ranges::find(beats[other].waves, waves.lead, &Waves::lead);
                if (same != beats[other].waves.end()) witnesses.push_back({beats[other].time_s, &*same});
            }
            Vote vote(beats[i], next_s, witnesses, scratch);
            if (beats[i].rr_s || !has_p) vote.on_p(has_p, waves);
            vote.on_t(waves);
            vote.on_u(has_p && !fibrillates, waves);
        }
    }
}

}  // namespace tactus::ppd
