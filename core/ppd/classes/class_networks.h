// The two networks that classify beats, and how the first one's leads are pooled for the second.
#pragma once

#include "core/model/integer_network.h"
#include "core/ppd/classes/class_features.h"
#include "core/signal/beat.h"

namespace tactus::ppd {

/// `lead` sums up each lead of a beat. The summaries' mean and maximum, with the beat's own features, make one row for
/// `sequence`, which reads it among the rows of its neighbours.
struct ClassNetworks {
    static constexpr size_t summary_width = 24;
    static constexpr size_t row_width = 2 * summary_width + BeatFeatures::width;

    /// The outputs of `sequence`: the log-odds of S, V, F, Q and of no beat at all against N, and then those of atrial
    /// fibrillation.
    static constexpr size_t not_a_beat = 5;
    static constexpr size_t classes = 6;
    static constexpr size_t af_output = 5;
    static constexpr size_t outputs = 8;

    Network lead;
    Network sequence;

    bool is_empty() const { return lead.layers.empty() || sequence.layers.empty(); }
};

/// Makes the rows for `sequence`, beat after beat.
class ClassRows {
public:
    explicit ClassRows(const ClassNetworks& networks) : lead_(networks.lead) {}

    /// The row lasts until the next call.
    std::span<const float> next(const ClassFeatures& features);

private:
    IntegerNetwork lead_;
    IntegerNetwork::Scratch scratch_;
    std::array<float, ClassNetworks::row_width> row_{};
};

/// Writes the mean and then the maximum of the summaries, of which there is one for each share.
void pool_leads(const float* summaries, std::span<const float> shares, float* out);

/// What the networks say of one beat.
struct ClassVerdict {
    std::array<float, ClassNetworks::classes> logits{};  ///< in the order of beat_labels, and then no beat
    float af_logit = 0;

    static ClassVerdict of(std::span<const float> outputs);

    bool is_beat() const;

    /// Against the likelier of N and S, and bounded, so that a few sure beats do not speak for a whole cluster.
    float ventricular_evidence() const;

    /// Beats of one shape mostly have one origin, so this moves the verdict toward the mean evidence of so many.
    void lean_toward(float mean_evidence, float beats);

    /// Sets the label and the logits. What may be no beat is of unknown class. `is_in_af` tells of an episode
    /// around it, whatever its own verdict.
    void apply(const BeatSketch& sketch, bool is_in_af, Beat& beat) const;
};

}  // namespace tactus::ppd
