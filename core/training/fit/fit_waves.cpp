#include "core/training/fit/fit.h"
#include "core/training/fit/wave_examples.h"
#include "core/training/trainer.h"

namespace tactus::fit {
namespace {

constexpr size_t outputs = ppd::network_points.size();
constexpr size_t hidden = 24;
constexpr size_t examples_shown = 1'500'000;
constexpr size_t batch = 24;

/// Cross-entropy over the rows and "absent". A true place is shared between the two rows around it.
std::vector<float> gradient_of(std::span<const float> logits, const WaveExample& example) {
    const size_t rows = logits.size() / outputs;
    std::vector<float> gradient(logits.size());
    std::vector<float> column(rows);
    for (size_t output = 0; output < outputs; ++output) {
        const PointLabel label = example.labels[output];
        if (label.kind == PointLabel::Kind::unknown) continue;
        for (size_t row = 0; row < rows; ++row) column[row] = logits[row * outputs + output];
        softmax_against_zero(column);
        if (label.kind == PointLabel::Kind::present) {
            const size_t before = std::min(static_cast<size_t>(label.row), rows - 2);
            const float beyond = label.row - static_cast<float>(before);
            column[before] -= 1 - beyond;
            column[before + 1] -= beyond;
        }
        for (size_t row = 0; row < rows; ++row) gradient[row * outputs + output] = column[row];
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
