// Groups a patient's beats by the shape of their QRS complex, on all leads together.
#pragma once

#include <span>

#include "core/ppd/classes/beat_sketch.h"
#include "core/ppd/lead/lead.h"
#include "core/ppd/lead/template_bank.h"

namespace tactus::ppd {

/// How far each lead of a beat must move to lie on its cluster's average.
using LeadShifts = std::array<int64_t, most_leads_classified>;

struct Membership {
    uint32_t cluster = 0;  ///< from 1
    LeadShifts shifts{};
};

/// A QRS complex as each lead shows it.
class Shape {
public:
    /// Under this distance, two averages are one shape.
    static constexpr float same = 0.06F;

    struct Match {
        float distance = 2;  ///< 0 for the same; about 1 less the correlation
        LeadShifts shifts{};
    };

    Match compare(const BeatSketch& beat, std::span<const Snippet> snippets) const;

    /// `snippets` are the other's, made once for all the shapes that it is held against.
    float distance_to(const Shape& other, std::span<const Snippet> snippets) const;
    std::vector<Snippet> snippets() const;

    /// The average follows about the last `memory` beats.
    void absorb(const BeatSketch& beat, std::span<const Snippet> snippets, const LeadShifts& shifts, int64_t memory);

    int64_t count() const { return count_; }

private:
    struct OnLead {
        size_t lead;
        float clarity;
        Template average;
    };

    const OnLead* on(size_t lead) const;

    std::vector<OnLead> leads_;
    int64_t count_ = 0;
};

/// Clusters beats as they come. A cluster follows slow changes, and a rare one makes way for a new one.
class LiveClusters {
public:
    Membership add(const BeatSketch& beat);

    /// The cluster that the last add() gave up, or 0.
    uint32_t retired() const { return retired_; }

    /// Of the last beat's leads.
    std::span<const Snippet> snippets() const { return snippets_; }

private:
    struct Cluster {
        uint32_t number;
        float support;
        Shape shape;
    };

    std::vector<Cluster> clusters_;  ///< roughly the commonest first
    std::vector<Snippet> snippets_;
    uint32_t numbered_ = 0;
    uint32_t retired_ = 0;
};

struct RecordClusters {
    std::vector<Membership> members;  ///< one a beat
    std::vector<Shape> shapes;        ///< of cluster 1 and on, the commonest first
};

/// Clusters all beats together, so that a shape has one number however long it stays away.
RecordClusters cluster_record(std::span<const BeatSketch> beats);

}  // namespace tactus::ppd
