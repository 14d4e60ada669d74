#include <numeric>

#include "core/training/fit/fit.h"
#include "core/training/fit/wave_examples.h"
#include "core/training/trainer.h"

namespace tactus::fit {
namespace {

constexpr size_t outputs = ppd::network_points.size();
constexpr size_t hidden = 24;
constexpr size_t examples_shown = 1'500'000;
constexpr size_t batch = 24;

/// In rows, for each output: about how far one cardiologist's marks scatter. Those of QRS stay within a row.
constexpr std::array<float, outputs> label_scatter{0.65F, 0.57F, 0.65F, 0, 0, 0.73F, 0.9F, 1.08F};

/// A rhythm's label does not promise a P wave on every lead.
constexpr float weight_of_somewhere = 0.5F;

/// Shares a true place among the rows around it, and takes that from their probabilities.
void subtract_label(float place, float scatter, std::span<float> column) {
    std::vector<float> shares(column.size());
    for (size_t row = 0; row < shares.size(); ++row) {
        const float distance = std::abs(static_cast<float>(row) - place);
        shares[row] = scatter == 0             ? std::max(1 - distance, 0.0F)
                      : distance > 3 * scatter ? 0
                                               : std::exp(-distance * distance / (2 * scatter * scatter));
    }
    const float total = std::reduce(shares.begin(), shares.end());
    for (size_t row = 0; row < shares.size(); ++row) column[row] -= shares[row] / total;
}

/// Cross-entropy over the rows and "absent".
std::vector<float> gradient_of(std::span<const float> logits, const WaveExample& example) {
    const size_t rows = logits.size() / outputs;
    std::vector<float> gradient(logits.size());
    std::vector<float> column(rows);
    for (size_t output = 0; output < outputs; ++output) {
        const PointLabel label = example.labels[output];
        if (label.kind == PointLabel::Kind::unknown) continue;
        for (size_t row = 0; row < rows; ++row) column[row] = logits[row * outputs + output];
        const float absent = softmax_against_zero(column);
        if (label.kind == PointLabel::Kind::present) subtract_label(label.row, label_scatter[output], column);
        const float factor =
            label.kind == PointLabel::Kind::somewhere ? weight_of_somewhere * (1 - 1 / std::max(1 - absent, 1e-6F)) : 1;
        for (size_t row = 0; row < rows; ++row) gradient[row * outputs + output] = factor * column[row];
    }
    return gradient;
}

}  // namespace

void fit_waves(const Corpus& corpus, Models& models) {
    Random random(1);
    const std::vector<WaveExample> examples = collect_wave_examples(corpus, models, random);

    std::vector<Layer> layers{{ppd::WaveWindow::width, hidden, 3, 1}};
    for (const size_t spacing : {2, 4, 8, 16, 1}) layers.push_back({hidden, hidden, 3, spacing});
    layers.push_back({hidden, outputs});
    Trainer trainer(layers, 0.12, random);
    const size_t showings = corpus.scaled(examples_shown);
    for (size_t shown = 1; shown <= showings; ++shown) {
        const WaveExample& example = examples[random.below(examples.size())];
        trainer.backward(gradient_of(trainer.forward(example.rows), example));
        if (shown % batch == 0) trainer.step(static_cast<double>(shown) / static_cast<double>(showings));
    }
    models.waves = trainer.network();
}

}  // namespace tactus::fit
