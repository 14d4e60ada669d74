#include "core/training/trainer.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/kernels/kernels.h"

namespace tactus {

Trainer::Trainer(std::vector<Layer> layers, double weight_decay, Random& random)
    : network_{std::move(layers)}, weight_decay_(weight_decay) {
    for (Layer& layer : network_.layers) {
        const double spread =
            std::sqrt((layer.is_residual() ? 0.3 : 1.5) / static_cast<double>(layer.inputs * layer.taps));
        layer.weights.assign(layer.bias_offset() + layer.outputs, 0);
        for (size_t i = 0; i < layer.bias_offset(); ++i) layer.weights[i] = static_cast<float>(random.normal(spread));
        const std::vector<float> zeros(layer.weights.size());
        states_.push_back({zeros, zeros, zeros, zeros});
    }
    transpose_weights();
}

std::span<const float> Trainer::forward(std::span<const float> input) {
    input_ = input;
    return network_.run(input, activations_);
}

std::vector<float> Trainer::backward(std::vector<float> gradient, bool reaches_input) {
    std::vector<float> earlier;
    for (size_t index = states_.size(); index-- > 0;) {
        const Layer& layer = network_.layers[index];
        LayerState& state = states_[index];
        const std::span<const float> in = index == 0 ? input_ : activations_[index - 1];
        const std::vector<float>& out = activations_[index];
        const size_t rows = out.size() / layer.outputs;
        if (layer.is_residual()) {
            earlier = gradient;
            for (size_t i = 0; i < out.size(); ++i) gradient[i] *= static_cast<float>(out[i] > in[i]);
        } else {
            earlier.assign(in.size(), 0);
            if (index + 1 < states_.size()) {
                for (size_t i = 0; i < out.size(); ++i) gradient[i] *= static_cast<float>(out[i] > 0);
            }
        }
        const float one = 1;
        kernels::multiply_add({&one, 0, 0}, gradient.data(), &state.gradient[layer.bias_offset()], 1, rows,
                              layer.outputs);
        for (size_t tap = 0; tap < layer.taps; ++tap) {
            const Layer::Overlap part = layer.overlap(tap, rows);
            const float* from_above = &gradient[part.first_output * layer.outputs];
            kernels::multiply_add({&in[part.first_input * layer.inputs], 1, layer.inputs}, from_above,
                                  &state.gradient[layer.tap_offset(tap)], layer.inputs, part.rows, layer.outputs);
            if (index == 0 && !reaches_input) continue;
            kernels::multiply_add({from_above, layer.outputs, 1}, &state.transposed[layer.tap_offset(tap)],
                                  &earlier[part.first_input * layer.inputs], part.rows, layer.outputs, layer.inputs);
        }
        std::swap(gradient, earlier);
    }
    return gradient;
}

void Trainer::step(double progress) {
    constexpr double largest_step = 4e-3;
    constexpr float momentum_kept = 0.9F;
    constexpr float variance_kept = 0.995F;
    ++steps_;
    const double size =
        largest_step * std::min(1.0, steps_ / 200.0) * (0.5 + 0.5 * std::cos(std::numbers::pi * progress));
    const auto corrected = static_cast<float>(size * std::sqrt(1 - std::pow(variance_kept, steps_)) /
                                              (1 - std::pow(momentum_kept, steps_)));
    const auto kept = static_cast<float>(1 - size * weight_decay_);
    for (size_t index = 0; index < states_.size(); ++index) {
        AlignedFloats& weights = network_.layers[index].weights;
        LayerState& state = states_[index];
        for (size_t i = 0; i < weights.size(); ++i) {
            // The small constant keeps the averages of unused weights from becoming denormal, which is slow.
            const float gradient = state.gradient[i] + 1e-15F;
            state.momentum[i] = momentum_kept * state.momentum[i] + (1 - momentum_kept) * gradient;
            state.variance[i] = variance_kept * state.variance[i] + (1 - variance_kept) * gradient * gradient;
            weights[i] = kept * weights[i] - corrected * state.momentum[i] / (std::sqrt(state.variance[i]) + 1e-6F);
        }
        std::ranges::fill(state.gradient, 0);
    }
    transpose_weights();
}

void Trainer::transpose_weights() {
    for (size_t index = 0; index < states_.size(); ++index) {
        const Layer& layer = network_.layers[index];
        for (size_t tap = 0; tap < layer.taps; ++tap) {
            const float* from = &layer.weights[layer.tap_offset(tap)];
            float* to = &states_[index].transposed[layer.tap_offset(tap)];
            for (size_t i = 0; i < layer.inputs; ++i) {
                for (size_t o = 0; o < layer.outputs; ++o) to[o * layer.inputs + i] = from[i * layer.outputs + o];
            }
        }
    }
}

void cross_entropy_gradient(std::span<float> logits, size_t label, float weight) {
    softmax_against_zero(logits);
    if (label > 0) logits[label - 1] -= 1;
    for (float& value : logits) value *= weight;
}

void LabelledRows::add(std::span<const float> row, int label, float weight) {
    width = row.size();
    features.insert(features.end(), row.begin(), row.end());
    labels.push_back(label);
    weights.push_back(weight);
}

void LabelledRows::append(const LabelledRows& other) {
    width = std::max(width, other.width);
    features.insert(features.end(), other.features.begin(), other.features.end());
    labels.insert(labels.end(), other.labels.begin(), other.labels.end());
    weights.insert(weights.end(), other.weights.begin(), other.weights.end());
}

Network fit_classifier(const LabelledRows& rows, const ClassifierPlan& plan) {
    constexpr size_t batch = 256;
    const size_t outputs = kernels::padded(plan.classes - 1);
    std::vector<Layer> layers;
    size_t width = rows.width;
    for (const size_t hidden : plan.hidden_widths) {
        layers.push_back({width, hidden});
        width = hidden;
    }
    layers.push_back({width, outputs});

    Random random(1);
    Trainer trainer(layers, plan.weight_decay, random);
    std::vector<float> noise(65536 + rows.width);
    for (float& value : noise) value = static_cast<float>(random.normal(plan.input_noise));
    std::vector<size_t> chosen(batch);
    std::vector<float> input(batch * rows.width);
    for (size_t shown = 0; shown < plan.rows_shown; shown += batch) {
        for (size_t& row : chosen) row = random.below(rows.labels.size());
        for (size_t i = 0; i < batch; ++i) {
            const float* row = &rows.features[chosen[i] * rows.width];
            std::transform(row, row + rows.width, &noise[random.below(65536)], &input[i * rows.width], std::plus());
        }
        const std::span<const float> logits = trainer.forward(input);
        std::vector<float> gradient(logits.size());
        for (size_t i = 0; i < batch; ++i) {
            const std::span row = std::span(gradient).subspan(i * outputs, plan.classes - 1);
            std::copy_n(&logits[i * outputs], row.size(), row.begin());
            cross_entropy_gradient(row, rows.labels[chosen[i]], rows.weights[chosen[i]]);
        }
        trainer.backward(std::move(gradient));
        trainer.step(static_cast<double>(shown) / static_cast<double>(plan.rows_shown));
    }
    return trainer.network();
}

}  // namespace tactus
