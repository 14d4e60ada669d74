#include "core/training/fit/class_trainer.h"

#include "core/ppd/classes/live_classifier.h"
#include "core/ppd/classes/record_classifier.h"

namespace tactus::fit {
namespace {

using ppd::BeatFeatures;
using ppd::ClassNetworks;
using ppd::LeadFeatures;

constexpr size_t summary = ClassNetworks::summary_width;

/// Features lie within ±4.
constexpr float steps_per_unit = 31;

constexpr size_t stretch_beats = 64;
constexpr size_t beats_per_step = 512;
constexpr size_t noise_length = 65536;

/// Neighbouring beats share their atrial rhythm, so each says less of it than of its own class.
constexpr float af_weight = 0.4F;

void pack(std::span<const float> values, std::vector<int8_t>& out) {
    for (const float value : values) out.push_back(static_cast<int8_t>(std::lrint(value * steps_per_unit)));
}

std::vector<Layer> sequence_layers(bool is_live) {
    constexpr size_t hidden = 32;
    std::vector<Layer> layers{{ClassNetworks::row_width, hidden}};
    for (const size_t spacing : {1, 2, 4, 8, 1}) layers.push_back({hidden, hidden, 3, spacing, is_live});
    layers.push_back({hidden, ClassNetworks::outputs});
    return layers;
}

void add_loss_gradient(std::span<const float> outputs, const BeatTarget& target, std::span<float> gradient) {
    if (target.label) {
        std::copy_n(outputs.begin(), ClassNetworks::classes - 1, gradient.begin());
        cross_entropy_gradient(gradient.first(ClassNetworks::classes - 1), *target.label, 1);
    }
    if (target.is_af) {
        gradient[ClassNetworks::af_output] = outputs[ClassNetworks::af_output];
        cross_entropy_gradient(gradient.subspan(ClassNetworks::af_output, 1), *target.is_af ? 1 : 0, af_weight);
    }
}

}  // namespace

BeatSequence::BeatSequence(const SketchedStrip& strip, bool is_live) : targets(strip.targets) {
    const auto take = [&](const ppd::ClassFeatures& features) {
        pack(features.beat.values(), beats);
        for (const LeadFeatures& lead : features.leads) pack(lead.values(), leads);
        shares.insert(shares.end(), features.lead_shares.begin(), features.lead_shares.end());
        first_lead.push_back(shares.size());
    };
    if (is_live) {
        ppd::LiveFeatures features;
        for (const ppd::BeatSketch& sketch : strip.sketches) take(features.add(sketch));
    } else {
        ppd::record_features(strip.sketches, ppd::cluster_record(strip.sketches), take);
    }
}

ppd::ClassFeatures BeatSequence::features_of(size_t beat) const {
    const auto fill = [](auto& features, const std::vector<int8_t>& bytes, size_t row) {
        features.add_each(features.width, [&](size_t i) {
            return static_cast<float>(bytes[row * features.width + i]) / steps_per_unit;
        });
    };
    ppd::ClassFeatures features;
    fill(features.beat, beats, beat);
    for (size_t row = first_lead[beat]; row < first_lead[beat + 1]; ++row) {
        fill(features.leads.emplace_back(), leads, row);
        features.lead_shares.push_back(shares[row]);
    }
    return features;
}

ClassTrainer::ClassTrainer(const ClassPlan& plan, Random& random)
    : random_(random),
      lead_({{LeadFeatures::width, 48}, {48, summary}}, plan.weight_decay, random),
      sequence_(sequence_layers(plan.is_live), plan.weight_decay, random),
      noise_(noise_length + LeadFeatures::width) {
    for (float& value : noise_) value = static_cast<float>(random.normal(plan.input_noise));
}

void ClassTrainer::unpack(const int8_t* bytes, size_t count, float* out) {
    const float* noise = &noise_[random_.engine()() % noise_length];
    for (size_t i = 0; i < count; ++i) out[i] = static_cast<float>(bytes[i]) * (1 / steps_per_unit) + noise[i];
}

void ClassTrainer::show(const BeatSequence& sequence, size_t first, size_t end) {
    const size_t first_row = sequence.first_lead[first];
    const auto row_of = [&](size_t beat) { return sequence.first_lead[beat] - first_row; };
    const auto shares_of = [&](size_t beat) {
        return std::span(sequence.shares).subspan(sequence.first_lead[beat], row_of(beat + 1) - row_of(beat));
    };
    lead_rows_.resize(row_of(end) * LeadFeatures::width);
    for (size_t row = 0; row < row_of(end); ++row)
        unpack(&sequence.leads[(first_row + row) * LeadFeatures::width], LeadFeatures::width,
               &lead_rows_[row * LeadFeatures::width]);
    const std::span<const float> summaries = lead_.forward(lead_rows_);
    rows_.resize((end - first) * ClassNetworks::row_width);
    for (size_t beat = first; beat < end; ++beat) {
        float* row = &rows_[(beat - first) * ClassNetworks::row_width];
        ppd::pool_leads(&summaries[row_of(beat) * summary], shares_of(beat), row);
        unpack(&sequence.beats[beat * BeatFeatures::width], BeatFeatures::width, row + 2 * summary);
    }

    const std::span<const float> outputs = sequence_.forward(rows_);
    std::vector<float> gradient(outputs.size());
    for (size_t beat = first; beat < end; ++beat) {
        const size_t at = (beat - first) * ClassNetworks::outputs;
        add_loss_gradient(outputs.subspan(at), sequence.targets[beat], std::span(gradient).subspan(at));
    }
    const std::vector<float> at_rows = sequence_.backward(std::move(gradient), true);
    std::vector<float> at_summaries(summaries.size());
    for (size_t beat = first; beat < end; ++beat) {
        const float* pooled = &rows_[(beat - first) * ClassNetworks::row_width];
        const float* from_above = &at_rows[(beat - first) * ClassNetworks::row_width];
        size_t at = row_of(beat) * summary;
        for (const float share : shares_of(beat)) {
            for (size_t i = 0; i < summary; ++i, ++at)
                at_summaries[at] =
                    share * from_above[i] + (summaries[at] == pooled[summary + i] ? from_above[summary + i] : 0);
        }
    }
    lead_.backward(std::move(at_summaries));
}

void ClassTrainer::step(double progress) {
    lead_.step(progress);
    sequence_.step(progress);
}

ClassNetworks fit_class_networks(std::span<const BeatSequence* const> sequences, const ClassPlan& plan) {
    std::vector<std::pair<const BeatSequence*, size_t>> centres;
    std::vector<double> interest_so_far;
    double total = 0;
    for (const BeatSequence* sequence : sequences) {
        // A short strip gives fewer beats at a showing, so it is shown more often.
        const double brevity = std::max(1.0, stretch_beats / (static_cast<double>(sequence->targets.size()) + 8));
        for (size_t beat = 0; beat < sequence->targets.size(); ++beat) {
            centres.emplace_back(sequence, beat);
            interest_so_far.push_back(total += brevity * sequence->targets[beat].interest);
        }
    }
    Random random(plan.seed);
    ClassTrainer trainer(plan, random);
    for (size_t shown = 0, stepped = 0; shown < plan.beats_shown;) {
        const auto [sequence, centre] =
            centres[std::ranges::lower_bound(interest_so_far, random.uniform(0, total)) - interest_so_far.begin()];
        const size_t count = std::min(sequence->targets.size(), stretch_beats);
        const size_t first =
            std::min(centre - std::min(centre, random.below(stretch_beats)), sequence->targets.size() - count);
        trainer.show(*sequence, first, first + count);
        shown += count;
        if (shown - stepped < beats_per_step) continue;
        trainer.step(static_cast<double>(shown) / static_cast<double>(plan.beats_shown));
        stepped = shown;
    }
    return {trainer.lead().network(), trainer.sequence().network()};
}

}  // namespace tactus::fit
