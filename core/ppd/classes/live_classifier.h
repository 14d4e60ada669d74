// Classifies each beat as it comes, by what has been learned of the patient so far.
#pragma once

#include "core/ppd/classes/class_networks.h"
#include "core/ppd/classes/onset_check.h"

namespace tactus::ppd {

/// Gives each beat's features, from it and those before it.
class LiveFeatures {
public:
    ClassFeatures add(const BeatSketch& sketch);

    /// The last beat's cluster, and the one that made way for it, or 0.
    uint32_t cluster() const { return last_.member.cluster; }
    uint32_t retired() const { return clusters_.retired(); }

private:
    LiveClusters clusters_;
    IntervalMemory intervals_;
    PatientMemory memory_;
    BeatSketch last_sketch_;
    PlacedBeat last_;
};

class LiveClassifier {
public:
    explicit LiveClassifier(const ClassNetworks& networks)
        : networks_(networks), rows_(networks), sequence_(networks.sequence) {}

    /// Sets the beat's label, shape and logits.
    void classify(const BeatSketch& sketch, Beat& beat);

private:
    struct Evidence {
        float mean = 0;
        float beats = 0;
    };

    const ClassNetworks& networks_;
    std::map<uint32_t, Evidence> ventricular_;  ///< by cluster
    LiveFeatures features_;
    ClassRows rows_;
    RowByRow sequence_;
    OnsetCheck onsets_;
};

}  // namespace tactus::ppd
