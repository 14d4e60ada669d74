#include "core/ppd/classes/wave_agreement.h"

#include <algorithm>
#include <cmath>

#include "core/base/prefetch.h"
#include "core/base/statistics.h"
#include "core/model/features.h"
#include "core/ppd/classes/like_beats.h"
#include "core/signal/channel.h"

namespace tactus::ppd {
namespace {

/// One lead is sure of a P wave above this mean logit, and fibrillation counts against one.
constexpr float sure_p_logit = 1;
constexpr float p_logit_in_fibrillation = -2;

/// A beat that is this sure of having no P wave is believed, as is a wandering P wave that keeps no distance.
constexpr float least_doubting_p_logit = -3;
constexpr double most_p_scatter_s = 0.025;

/// Further than this from the others, T is on the other half of a two-phased wave.
constexpr double most_t_difference_s = 0.05;

constexpr float least_share_with_u = 0.4F;

/// Before a pause, a U wave that is this large beside the like beats' P waves is a P wave that was not conducted.
constexpr double least_pause_ratio = 1.4;
constexpr float least_blocked_p_share = 0.5F;

/// Fewer cannot outvote a beat.
constexpr float fewest_like_beats = 3;

float p_bias_of(const Beat& beat) {
    return beat.af_logit > 0 ? p_logit_in_fibrillation : 0;
}

/// By all leads together, or by one that is sure of it: a P wave may be flat on the others.
bool has_p_wave(const Beat& beat, const LikeBeats& like) {
    float total = 0;
    float surest = 0;
    for (size_t lead = 0; lead < like.lead_count(); ++lead) {
        const float sum = like.p_votes(lead) + like.p_voters(lead) * p_bias_of(beat);
        total += sum;
        surest = std::max(surest, sum);
    }
    return total > 0 || surest > sure_p_logit * like.count();
}

/// The like beats' say in one beat's marks on one lead.
class WaveVote {
public:
    /// `next_s` is the next beat's time.
    WaveVote(const Beat& beat, double next_s, LikeBeats& like, Waves& waves)
        : beat_(beat), next_s_(next_s), like_(like), waves_(waves), marked_(like.marked(waves.lead)) {}

    void on_p(bool has_p) {
        if (!has_p && !is_sure_of_p()) {
            for (const Point point : {Point::p_on, Point::p, Point::p_off}) waves_[point].reset();
            return;
        }
        if (waves_[Point::p] || !waves_[Point::qrs_on] || waves_.p_logit <= least_doubting_p_logit) return;
        const std::span<const Witness> having = in_order_of(Point::p, 0.5);
        if (having.empty()) return;
        if (having[3 * having.size() / 4].after_s(Point::p) - having[having.size() / 4].after_s(Point::p) <
            most_p_scatter_s)
            take(having, {Point::p_on, Point::p, Point::p_off}, {0, waves_[Point::qrs_on]->time_s});
    }

    void on_t() {
        const std::optional<Mark>& t = waves_[Point::t];
        if (!waves_[Point::qrs_off] ||
            (t && like_.has_middle_t_near(waves_.lead, t->time_s - beat_.time_s, most_t_difference_s)))
            return;

        // With no T and no interval after it, the signal may have ended.
        if (t || std::isfinite(next_s_))
            take(in_order_of(Point::t, 0.5), {Point::t, Point::t_off}, {waves_[Point::qrs_off]->time_s, next_s_});
    }

    /// Where the atria flutter or fibrillate there is no P wave, and one of their waves would pass for U.
    void on_u(bool has_calm_atria) {
        std::optional<Mark>& u = waves_[Point::u];
        if (!has_calm_atria || !waves_[Point::t_off] || is_blocked_p()) return u.reset();
        if (marked_ >= fewest_like_beats && like_.with_u(waves_.lead) < least_share_with_u * marked_) return u.reset();
        if (u && u->time_s <= waves_[Point::t_off]->time_s) u.reset();
        if (!u && std::isfinite(next_s_) && !pauses())
            take(in_order_of(Point::u, least_share_with_u), {Point::u}, {waves_[Point::t_off]->time_s, next_s_});
    }

private:
    bool pauses() const {
        return beat_.rr_s && std::isfinite(next_s_) && next_s_ - beat_.time_s > least_pause_ratio * *beat_.rr_s;
    }

    bool is_blocked_p() const {
        if (!pauses() || !waves_[Point::u]) return false;
        std::vector<float> heights;
        for (const Witness& one : like_.witnesses(waves_.lead)) {
            if ((*one.waves)[Point::p]) heights.push_back((*one.waves)[Point::p]->amplitude);
        }
        return heights.empty() || waves_[Point::u]->amplitude / median(heights) > least_blocked_p_share;
    }

    /// For a lead that had no say in the vote of all.
    bool is_sure_of_p() const {
        // has_p_wave() has asked this of a lead that voted on every beat.
        if (marked_ == like_.count() && marked_ == like_.p_voters(waves_.lead)) return false;
        float sum = 0;
        for (const Witness& one : like_.witnesses(waves_.lead))
            sum += bounded(one.waves->p_logit, LikeBeats::most_p_logit) + p_bias_of(beat_);
        return sum > sure_p_logit * marked_;
    }

    /// Those that have the point, in order of its time, or none if they are too few.
    std::span<const Witness> in_order_of(Point point, float least_share) const {
        std::vector<Witness>& having = like_.witnesses(waves_.lead);
        std::erase_if(having, [&](const Witness& one) { return !(*one.waves)[point]; });
        if (marked_ < fewest_like_beats || static_cast<float>(having.size()) < least_share * marked_) return {};
        std::ranges::sort(having, {}, [&](const Witness& one) { return one.after_s(point); });
        return having;
    }

    /// From the middle one. All the points or none, so that the marks stay in order.
    void take(std::span<const Witness> having, std::initializer_list<Point> points, TimeSpan room) const {
        if (having.empty()) return;
        const Witness& from = having[having.size() / 2];
        const auto fits = [&](Point point) {
            return (*from.waves)[point] && room.contains(beat_.time_s + from.after_s(point));
        };
        if (!std::ranges::all_of(points, fits)) return;
        for (const Point point : points)
            waves_[point] = Mark{beat_.time_s + from.after_s(point), (*from.waves)[point]->amplitude};
    }

    const Beat& beat_;
    double next_s_;
    LikeBeats& like_;
    Waves& waves_;
    float marked_;  ///< how many of the like beats have marks on this lead
};

}  // namespace

void agree_on_waves(std::span<Beat> beats, std::span<const BeatSketch> sketches) {
    // A beat's marks are put in place once no later one has to look at them as they were.
    std::array<std::vector<Waves>, LikeBeats::reach + 1> agreed;
    LikeBeats like(beats, sketches);
    for (size_t i = 0; i < beats.size() + agreed.size(); ++i) {
        std::vector<Waves>& all = agreed[i % agreed.size()];
        if (i >= agreed.size()) beats[i - agreed.size()].waves.swap(all);
        if (i >= beats.size()) continue;
        if (i + LikeBeats::reach < beats.size()) {
            for (const Waves& waves : beats[i + LikeBeats::reach].waves) prefetch(waves);
        }
        like.centre_on(i);
        const bool has_p = has_p_wave(beats[i], like);
        const bool fibrillates = 2 * like.fibrillating() > like.count();
        const double next_s = i + 1 < beats.size() && beats[i + 1].rr_s ? beats[i + 1].time_s : INFINITY;
        for (Waves& waves : all = beats[i].waves) {
            WaveVote vote(beats[i], next_s, like, waves);
            if (beats[i].rr_s || !has_p) vote.on_p(has_p);
            vote.on_t();
            vote.on_u(has_p && !fibrillates);
        }
    }
}

}  // namespace tactus::ppd
