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
constexpr double most_interval_ratio = 1.28;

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

/// One lead's marks on one of the like beats.
struct Witness {
    double beat_s;
    const Waves* waves;

    double after_s(Point point) const { return (*waves)[point]->time_s - beat_s; }
};

bool are_like(const Beat& one, const Beat& other) {
    const bool are_unevenly_timed =
        one.rr_s && other.rr_s && std::max(*one.rr_s / *other.rr_s, *other.rr_s / *one.rr_s) > most_interval_ratio;
    return one.shape == other.shape && one.label == other.label && !are_unevenly_timed;
}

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
        if (!waves[Point::qrs_off] || !gather(Point::t, 0.5)) return;
        if (waves[Point::t] &&
            std::abs(waves[Point::t]->time_s - beat_.time_s - middle().after_s(Point::t)) <= most_t_difference_s)
            return;

        // With no T and no interval after it, the signal may have ended.
        if (waves[Point::t] || std::isfinite(next_s_))
            take({Point::t, Point::t_off}, {waves[Point::qrs_off]->time_s, next_s_}, waves);
    }

    /// Where the atria flutter or fibrillate there is no P wave, and one of their waves would pass for U.
    void on_u(bool has_calm_atria, Waves& waves) {
        if (!has_calm_atria || !waves[Point::t_off] || is_blocked_p(waves)) return waves[Point::u].reset();
        if (witnesses_.size() >= fewest_like_beats && !gather(Point::u, least_share_with_u))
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

    /// Those that have the point, in order of its time. False if they are too few.
    bool gather(Point point, double least_share) {
        having_.clear();
        std::ranges::copy_if(witnesses_, std::back_inserter(having_),
                             [&](const Witness& one) { return (*one.waves)[point].has_value(); });
        std::ranges::sort(having_, {}, [&](const Witness& one) { return one.after_s(point); });
        return witnesses_.size() >= fewest_like_beats &&
               static_cast<double>(having_.size()) >= least_share * static_cast<double>(witnesses_.size());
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

/// By all leads together, or by one that is sure of it: a P wave may be flat on the others.
bool has_p_wave(const Beat& beat, std::span<const size_t> like, std::span<const BeatSketch> sketches) {
    std::array<float, most_leads> sums{};
    for (const size_t other : like) {
        for (const LeadSketch& lead : sketches[other].leads) sums[lead.lead] += p_vote_of(beat, lead.p_logit);
    }
    return std::reduce(sums.begin(), sums.end()) > 0 ||
           std::ranges::max(sums) > sure_p_logit * static_cast<float>(like.size());
}

}  // namespace

void agree_on_waves(std::span<Beat> beats, std::span<const BeatSketch> sketches) {
    // A beat's marks are put in place once no later one has to look at them as they were.
    std::array<std::vector<Waves>, reach + 1> agreed;
    std::vector<size_t> like;
    std::vector<Witness> witnesses;
    std::vector<Witness> scratch;
    for (size_t i = 0; i < beats.size() + agreed.size(); ++i) {
        std::vector<Waves>& all = agreed[i % agreed.size()];
        if (i >= agreed.size()) beats[i - agreed.size()].waves.swap(all);
        if (i >= beats.size()) continue;
        like.clear();
        for (size_t other = i - std::min(i, reach); other < std::min(std::max(i, reach) + reach + 1, beats.size());
             ++other) {
            if (are_like(beats[i], beats[other])) like.push_back(other);
        }
        const bool has_p = has_p_wave(beats[i], like, sketches);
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
