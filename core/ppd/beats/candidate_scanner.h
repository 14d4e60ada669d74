#pragma once

#include <deque>
#include <optional>

#include "core/learning/network.h"
#include "core/ppd/beats/candidate.h"
#include "core/ppd/probe.h"

namespace tactus::ppd {

/// Finds the candidates, and asks each lead how much they look like QRS complexes.
class CandidateScanner {
public:
    CandidateScanner(std::span<const Lead> leads, const Network& shape, Probe* probe);

    /// Appends the candidates that the signal up to `tick` shows.
    void scan(int64_t tick, std::deque<Candidate>& out);

    /// Every candidate before this time has been given out.
    double scanned_s() const { return static_cast<double>(next_tick_ - 1) * tick_s; }

    /// Lowers the say of leads whose votes differ from the verdicts.
    void note_verdict(const Candidate& candidate, bool is_beat);

    float agreement(size_t lead) const { return agreements_[lead]; }

    /// A lead's quality over the last seconds.
    float standing(size_t lead) const { return weight_of(lead, leads_[lead].floor()); }

private:
    float weight_of(size_t lead, float floor) const;
    void weigh_leads();
    float joint_envelope(int64_t tick) const;
    std::optional<Candidate> candidate_at(int64_t tick);
    bool collect_votes(Candidate& candidate, int64_t tick);

    std::span<const Lead> leads_;
    const Network& shape_;
    Probe* probe_;
    Activations activations_;
    std::vector<float> agreements_;
    std::vector<float> shares_;
    bool any_settled_ = false;
    int64_t next_tick_ = 0;
};

}  // namespace tactus::ppd
