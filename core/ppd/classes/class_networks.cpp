#include "core/ppd/classes/class_networks.h"

#include <utility>

namespace tactus::ppd {
namespace {

constexpr size_t normal = beat_labels.find('N');
constexpr size_t supraventricular = beat_labels.find('S');
constexpr size_t ventricular = beat_labels.find('V');

/// The fit is shown irregular sinus rhythms far more often than a monitor meets them, which makes it slow to call AF.
constexpr float af_prior_logit = 0.5F;

/// Nearly all fusion beats in the fit are two patients', which makes it too ready to call one.
constexpr float fusion_prior_logit = -1;

/// Odds of 400 to 1.
constexpr float most_ventricular_evidence = 6;

/// A cluster counts a little less than the beat itself, and half as much as that while it has only three beats.
constexpr float cluster_share = 0.35F;
constexpr float beats_for_half_share = 3;

}  // namespace

void pool_leads(const float* summaries, std::span<const float> shares, float* out) {
    constexpr size_t width = ClassNetworks::summary_width;
    std::fill_n(out, width, 0);
    std::copy_n(summaries, width, out + width);
    for (const float share : shares) {
        for (size_t i = 0; i < width; ++i) {
            out[i] += share * summaries[i];
            out[width + i] = std::max(out[width + i], summaries[i]);
        }
        summaries += width;
    }
}

std::span<const float> ClassRows::next(const ClassFeatures& features) {
    constexpr size_t width = ClassNetworks::summary_width;
    if (!features.leads.empty()) {
        std::array<float, most_leads_classified * width> summaries{};
        for (size_t i = 0; i < features.leads.size(); ++i)
            std::ranges::copy(lead_.run(features.leads[i].values(), scratch_), &summaries.at(i * width));
        pool_leads(summaries.data(), features.lead_shares, row_.data());
    }
    std::ranges::copy(features.beat.values(), &row_[2 * width]);
    return row_;
}

ClassVerdict ClassVerdict::of(std::span<const float> outputs) {
    ClassVerdict verdict{.af_logit = outputs[ClassNetworks::af_output] + af_prior_logit};
    std::copy_n(outputs.begin(), verdict.logits.size() - 1, verdict.logits.begin() + 1);
    verdict.logits[beat_labels.find('F')] += fusion_prior_logit;
    return verdict;
}

bool ClassVerdict::is_beat() const {
    float odds = 0;
    for (size_t i = 0; i < ClassNetworks::not_a_beat; ++i)
        odds += std::exp(logits[i] - logits[ClassNetworks::not_a_beat]);
    return odds > 1;
}

float ClassVerdict::ventricular_evidence() const {
    return bounded(logits[ventricular] - std::max(logits[normal], logits[supraventricular]), most_ventricular_evidence);
}

void ClassVerdict::lean_toward(float mean_evidence, float beats) {
    logits[ventricular] +=
        cluster_share * beats / (beats + beats_for_half_share) * (mean_evidence - ventricular_evidence());
}

void ClassVerdict::apply(const BeatSketch& sketch, bool is_in_af, Beat& beat) const {
    std::array<float, beat_labels.size()> own{};
    std::copy_n(logits.begin(), own.size(), own.begin());

    // In fibrillation no beat is due at any time, so none is early.
    if (is_in_af || af_logit > 0) own[normal] = std::max(own[normal], std::exchange(own[supraventricular], -INFINITY));
    const char likeliest = beat_labels[std::ranges::max_element(own) - own.begin()];
    beat.is_paced |= likeliest == 'Q' && is_beat();
    beat.label = sketch.follows_spike || !is_beat() ? 'Q' : likeliest;
    own[ventricular] = -INFINITY;
    beat.ventricular_logit = logits[ventricular] - std::max(std::ranges::max(own), logits[ClassNetworks::not_a_beat]);
    beat.af_logit = af_logit;
}

}  // namespace tactus::ppd
