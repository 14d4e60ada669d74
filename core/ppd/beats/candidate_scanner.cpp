#include "core/ppd/beats/candidate_scanner.h"

#include <bit>
#include <utility>

#include "core/kernels/kernels.h"
#include "core/ppd/beats/shape_features.h"

namespace tactus::ppd {
namespace {

/// Until some lead has settled, scanning stays this far behind, so that the first beats are judged as well as later
/// ones.
constexpr int64_t settling_ticks = ticks_in(3.2);

constexpr float lowest_height = 0.03F;
constexpr float clearest = 14;

}  // namespace

CandidateScanner::CandidateScanner(std::span<const Lead> leads, const Network& shape, Probe* probe)
    : leads_(leads),
      shape_(shape),
      probe_(probe),
      agreements_(leads.size(), 1),
      shares_(leads.size()),
      levels_(leads.size()) {}

int64_t CandidateScanner::lag_ticks() const {
    return any_settled_ ? shape_lookahead_ticks : settling_ticks;
}

bool CandidateScanner::find_peak(int64_t tick) {
    const int64_t last = tick - lag_ticks();
    scanned_end_ = last + 1;
    while (next_tick_ <= last) {
        if (next_tick_ >= window_end_) survey_until(std::min(last + 1, next_tick_ + window_ticks));
        if (const uint32_t ahead = peaks_ >> (next_tick_ - (window_end_ - window_ticks))) {
            next_tick_ += std::countr_zero(ahead);
            return true;
        }
        next_tick_ = window_end_;
    }
    return false;
}

Peak CandidateScanner::take_peak() {
    const int64_t tick = std::exchange(next_tick_, next_tick_ + 1 + dominance_ticks);
    const float* height = &heights_[tick - (window_end_ - window_ticks) + dominance_ticks];
    const float offset = vertex_offset(height[-1], height[0], height[1]);
    return {tick, tick * samples_per_tick + nearest_integer(offset * samples_per_tick), *height};
}

float CandidateScanner::weight_of(size_t lead, float floor) const {
    const float level = leads_[lead].level();
    if (level <= 0 || leads_[lead].is_railed() || (any_settled_ && !leads_[lead].is_settled())) return 0;
    const float clarity = level / (floor + level / clearest) * (agreements_[lead] + 0.05F);
    return clarity * clarity;
}

void CandidateScanner::weigh_leads() {
    seam_first_.reset();
    if (any_settled_ && leads_.size() > 1) add_leads(seam_first_.emplace(scanned_end_ - dominance_ticks), seam_);
    for (size_t lead = 0; lead < leads_.size(); ++lead) levels_[lead] = leads_[lead].level();
    any_settled_ = std::ranges::any_of(leads_, &Lead::is_settled);
    float total = 1e-30F;
    for (size_t lead = 0; lead < leads_.size(); ++lead) total += shares_[lead] = standing(lead);
    for (float& share : shares_) share /= total;
}

void CandidateScanner::add_leads(int64_t first_tick, std::span<float> heights) const {
    std::ranges::fill(heights, 0);
    for (size_t lead = 0; lead < leads_.size(); ++lead) {
        // Compressed, so that an artefact on one lead does not hide a beat on the others.
        if (shares_[lead] > 0)
            kernels::add_compressed(leads_[lead].signal.envelope().from(first_tick), levels_[lead], shares_[lead],
                                    heights);
    }
}

void CandidateScanner::survey_until(int64_t end_tick) {
    window_end_ = end_tick;
    const int64_t first_tick = end_tick - window_ticks - dominance_ticks;
    add_leads(first_tick, heights_);
    for (int64_t i = 0; seam_first_ && i < std::ssize(seam_); ++i) {
        const int64_t place = *seam_first_ + i - first_tick;
        if (place >= 0 && place < std::ssize(heights_)) heights_[place] = seam_[i];
    }
    peaks_ = kernels::peaks_among(&heights_[dominance_ticks], dominance_ticks, lowest_height);
}

float CandidateScanner::ask_shape(const Candidate& candidate, size_t lead) {
    const ShapeFeatures features =
        shape_features(leads_[lead], candidate.tick, candidate.sample, local_floor(leads_[lead], candidate.tick));
    if (probe_) probe_->shape(candidate, features.values());
    return shape_.layers.empty() ? 0 : std::clamp(shape_.run(features.values(), activations_)[0], -10.0F, 10.0F);
}

bool CandidateScanner::weigh_votes(Candidate& candidate) const {
    for (size_t index = 0; index < leads_.size(); ++index) {
        const Lead& lead = leads_[index];
        if (shares_[index] == 0 || lead.signal.has_gap(candidate.time_s(), candidate.time_s()) ||
            lead.signal.is_spike_remnant(candidate.sample))
            continue;
        Vote& vote = candidate.votes[index];
        vote.weight = weight_of(index, (local_floor(lead, candidate.tick) + lead.floor()) / 2);
        vote.height = lead.signal.envelope()[candidate.tick];
        if (vote.weight > candidate.votes[candidate.best_lead].weight) candidate.best_lead = index;
    }
    if (candidate.votes[candidate.best_lead].weight <= 0) return false;

    candidate.second_lead = candidate.best_lead;
    float second_weight = 0;
    for (size_t index = 0; index < leads_.size(); ++index) {
        if (index == candidate.best_lead || candidate.votes[index].weight <= second_weight) continue;
        second_weight = candidate.votes[index].weight;
        candidate.second_lead = index;
    }
    return true;
}

void CandidateScanner::note_verdict(const Candidate& candidate, bool is_beat) {
    for (size_t lead = 0; lead < leads_.size(); ++lead) {
        const Vote& vote = candidate.votes[lead];
        if (vote.weight == 0 || (!is_beat && vote.logit < -3)) continue;
        const float belief = probability(vote.logit);
        agreements_[lead] += is_beat ? 0.15F * (belief - agreements_[lead]) : -0.15F * belief * agreements_[lead];
    }
}

}  // namespace tactus::ppd
