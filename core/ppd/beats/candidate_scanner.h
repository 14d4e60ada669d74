// Finds the peaks that may be QRS complexes.
#pragma once

#include <deque>
#include <optional>

#include "core/model/network.h"
#include "core/ppd/beats/candidate.h"
#include "core/ppd/probe.h"

namespace tactus::ppd {

/// Finds the candidates, and asks each lead how much they look like QRS complexes.
class CandidateScanner {
public:
    CandidateScanner(std::span<const Lead> leads, const Network& shape, Probe* probe);

    /// After the leads have finished a block.
    void weigh_leads();

    /// Moves on to the next peak that the signal up to `tick` shows. If there is one, take_peak() must follow.
    bool find_peak(int64_t tick);

    /// The first tick that could show that peak.
    int64_t shown_at() const { return next_tick_ + lag_ticks(); }

    Peak take_peak();

    /// Gives the leads their weights and heights. False if none has a say.
    bool weigh_votes(Candidate& candidate) const;

    /// The shape network's logit, on a lead that has a say.
    float ask_shape(const Candidate& candidate, size_t lead);

    /// Every candidate before this time has been given out.
    double scanned_s() const { return static_cast<double>(next_tick_ - 1) * tick_s; }

    /// Lowers the say of leads whose votes differ from the verdicts.
    void note_verdict(const Candidate& candidate, bool is_beat);

    float agreement(size_t lead) const { return agreements_[lead]; }

    /// A lead's quality over the last seconds.
    float standing(size_t lead) const { return weight_of(lead, leads_[lead].floor()); }

private:
    static constexpr int64_t window_ticks = 32;
    static constexpr int64_t dominance_ticks = 4;

    int64_t lag_ticks() const;
    float weight_of(size_t lead, float floor) const;
    void add_leads(int64_t first_tick, std::span<float> heights) const;
    void survey_until(int64_t end_tick);

    std::span<const Lead> leads_;
    const Network& shape_;
    Probe* probe_;
    Activations activations_;
    std::vector<float> agreements_;
    std::vector<float> shares_;
    std::vector<float> levels_;  ///< as they were when the shares were set
    bool any_settled_ = false;
    int64_t next_tick_ = 0;
    int64_t window_end_ = 0;
    std::array<float, window_ticks + 2 * dominance_ticks> heights_{};  ///< the leads' joint envelope
    int64_t scanned_end_ = 0;

    /// The heights around the tick at which the shares last changed, by the old ones. Otherwise a peak could move from
    /// just ahead of the scan to just behind it, and its beat would be lost.
    std::array<float, 2 * dominance_ticks> seam_{};
    std::optional<int64_t> seam_first_;
    uint32_t peaks_ = 0;  ///< a bit for each tick of the window
};

}  // namespace tactus::ppd
