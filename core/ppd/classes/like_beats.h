// Finds the neighbours of a beat that are like it, and counts what they have.
#pragma once

#include <span>

#include "core/ppd/classes/beat_sketch.h"
#include "core/signal/beat.h"

namespace tactus::ppd {

/// One lead's marks on one of the like beats.
struct Witness {
    double beat_s;
    const Waves* waves;

    double after_s(Point point) const { return (*waves)[point]->time_s - beat_s; }
};

/// The beats within `reach` of one that have its shape, its class and a similar interval, itself among them. What is
/// asked of every beat is kept in columns, so that a count is a dot product.
class LikeBeats {
public:
    static constexpr size_t reach = 20;

    /// No one lead or beat decides whether there is a P wave.
    static constexpr float most_p_logit = 4;

    LikeBeats(std::span<const Beat> beats, std::span<const BeatSketch> sketches);

    void centre_on(size_t beat);

    size_t lead_count() const { return leads_.size(); }
    float count() const;
    float fibrillating() const { return sum(fibrillates_); }

    /// Of those whose lead was among the classified: their number, and the sum of their bounded P logits.
    float p_voters(size_t lead) const { return sum(leads_[lead].votes_on_p); }
    float p_votes(size_t lead) const { return sum(leads_[lead].p_logit); }

    float marked(size_t lead) const { return sum(leads_[lead].is_marked); }
    float with_u(size_t lead) const { return sum(leads_[lead].has_u); }

    /// Whether the middle one of their T waves comes within `tolerance_s` of this long after its beat.
    bool has_middle_t_near(size_t lead, double after_s, double tolerance_s) const;

    /// It lasts until the next call.
    std::vector<Witness>& witnesses(size_t lead);

private:
    static constexpr size_t window = 48;  ///< whole vectors that hold 2 · reach + 1 beats
    using Column = std::vector<float>;

    struct OnLead {
        Column votes_on_p, p_logit, is_marked, has_u;
        Column t_after_s;  ///< NaN without a T wave
    };

    OnLead& on(size_t lead);
    float sum(const Column& column) const;

    std::span<const Beat> beats_;
    std::vector<uint32_t> shapes_and_labels_;
    Column rr_s_;  ///< NaN if unknown
    Column fibrillates_;
    std::vector<OnLead> leads_;
    size_t first_ = 0;
    std::array<float, window> is_like_{};  ///< 1 or 0, from the beat `first_` on
    std::vector<Witness> witnesses_;
};

}  // namespace tactus::ppd
