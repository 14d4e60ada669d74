// Fits the two networks of a beat classifier together, on stretches of consecutive beats.
#pragma once

#include "core/ppd/classes/class_networks.h"
#include "core/training/fit/class_strips.h"
#include "core/training/trainer.h"

namespace tactus::fit {

/// One strip's features, a byte each, since there are millions of rows.
struct BeatSequence {
    BeatSequence(const SketchedStrip& strip, bool is_live);

    /// As the trainer sees them.
    ppd::ClassFeatures features_of(size_t beat) const;

    std::vector<int8_t> beats;
    std::vector<int8_t> leads;
    std::vector<float> shares;          ///< one for each row of `leads`
    std::vector<size_t> first_lead{0};  ///< each beat's first row of `leads`, and the end
    std::vector<BeatTarget> targets;
};

struct ClassPlan {
    bool is_live = false;
    size_t beats_shown = 0;
    double weight_decay = 0.1;
    double input_noise = 0.25;
    uint64_t seed = 1;
};

class ClassTrainer {
public:
    ClassTrainer(const ClassPlan& plan, Random& random);

    /// Accumulates the gradient of the loss over these beats.
    void show(const BeatSequence& sequence, size_t first, size_t end);
    void step(double progress);

    const Trainer& lead() const { return lead_; }
    const Trainer& sequence() const { return sequence_; }

private:
    void unpack(const int8_t* bytes, size_t count, float* out);

    Random& random_;
    Trainer lead_, sequence_;
    std::vector<float> noise_, lead_rows_, rows_;
};

ppd::ClassNetworks fit_class_networks(std::span<const BeatSequence* const> sequences, const ClassPlan& plan);

}  // namespace tactus::fit
