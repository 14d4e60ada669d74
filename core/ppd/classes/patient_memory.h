// What a patient's beats are like: each cluster's average and habits, which cluster is normal, and the P waves.
#pragma once

#include <map>

#include "core/ppd/classes/excerpt.h"
#include "core/ppd/classes/interval_memory.h"
#include "core/ppd/classes/shape_clusters.h"
#include "core/ppd/waves/beat_cluster.h"

namespace tactus::ppd {

/// The 250 ms before QRS begins, less the T wave of the beat before.
using PWindow = Excerpt<32>;
using QrsWindow = Excerpt<32>;

inline QrsWindow qrs_window(const float* centred) {
    return {centred - 28, 2};
}

/// A beat with what is known of its place.
struct PlacedBeat {
    const BeatSketch* sketch = nullptr;
    Membership member;
    Timing timing;
    std::optional<Timing> backwards;                     ///< in a record, the same from the beats after it
    std::array<PWindow, most_leads_classified> p_waves;  ///< learn() sets these

    const float* aligned(size_t rank) const { return sketch->leads[rank].centred() + member.shifts[rank]; }
    bool repeats(const PlacedBeat* previous) const {
        return sketch->repeats && previous && previous->member.cluster == member.cluster;
    }
    float after_s() const { return static_cast<float>(sketch->after_s.value_or(timing.usual_s)); }
};

struct PAverage {
    PWindow window;
    int count = 0;

    void add(const PWindow& beat);
};

/// A cluster's beats on one lead.
struct ClusterOnLead {
    static constexpr int64_t before = LeadSketch::before - Snippet::reach;
    static constexpr int64_t after = LeadSketch::after - Snippet::reach;

    size_t lead = 0;
    int count = 0;
    std::array<float, before + after> average{};
    RunningMean qrs_onset, qrs_s, p_belief, pr_s;
    PAverage p_wave;
    RunningMean scatter;  ///< of a beat's QRS complex around the average

    const float* centred() const { return &average[before]; }
};

/// Means over all of a cluster's beats.
struct Habits {
    float count = 0;
    float earliness = 0;  ///< log of the interval before, against the usual one
    float early_share = 0;
    float pause = 0;  ///< the same for the interval after
    float qrs_s = 0;
    float p_belief = 0;
    float repeat_share = 0;  ///< of beats that follow one of their own cluster
    float confidence = 0;
    float compensation = 0;  ///< how nearly the intervals on both sides make two usual ones
    float coupling_s = 0;
    float coupling_scatter_s = 0;
};

struct ClusterMemory {
    float support = 0;  ///< the number of recent beats, older ones counting for less
    Habits habits;
    std::vector<ClusterOnLead> leads;

    const ClusterOnLead* on(size_t lead) const;
};

/// The average P wave of normal-shaped beats on one lead, by how early they come. Where an atrial focus has taken over,
/// the usual one is the focus's, and only the late one the sinus node's.
struct PWaves {
    PAverage usual, late, early;
    RunningMean scatter;  ///< of a beat around the usual one
    RunningMean likeness;
};

class PatientMemory {
public:
    /// In order of time. `previous` is the beat before, if no gap lies between.
    void learn(PlacedBeat& beat, const PlacedBeat* previous);

    /// In place of learn(), for a beat that the averages would have forgotten by the time they are read.
    void learn_habits(const PlacedBeat& beat, const PlacedBeat* previous);

    /// After every beat of a record has been learned once: the habits are complete, and stay as they are.
    void settle_habits();

    void forget(uint32_t cluster);

    const ClusterMemory& cluster(uint32_t number) const { return clusters_.at(number); }

    /// The cluster of the patient's normal beats, at about the last beat learned.
    uint32_t normal() const { return normal_; }

    const PWaves& p_waves(size_t lead) const { return p_waves_.at(lead); }
    float total_support() const { return total_support_; }
    float total_count() const { return total_count_; }

private:
    void choose_normal(uint32_t latest);
    PWindow p_window(const PlacedBeat& beat, size_t rank, const PlacedBeat* previous) const;
    void learn_p_wave(const PlacedBeat& beat, size_t rank);

    std::map<uint32_t, ClusterMemory> clusters_;
    std::vector<uint32_t> recent_;  ///< the clusters that still have support
    std::array<PWaves, most_leads> p_waves_;
    uint32_t normal_ = 0;
    float total_support_ = 0;
    float total_count_ = 0;
    bool habits_are_settled_ = false;
};

}  // namespace tactus::ppd
