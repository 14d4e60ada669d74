#include "core/model/network.h"

#include <algorithm>
#include <cmath>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/kernels/kernels.h"

namespace tactus {

Layer::Overlap Layer::overlap(size_t tap, size_t rows) const {
    const size_t distance = spacing * (std::max(tap, own_tap()) - std::min(tap, own_tap()));
    if (distance >= rows) return {0, 0, 0};
    return tap < own_tap() ? Overlap{distance, 0, rows - distance} : Overlap{0, distance, rows - distance};
}

std::span<const float> Network::run(std::span<const float> input, Activations& activations) const {
    activations.resize(layers.size());
    const size_t rows = layers.empty() ? 0 : input.size() / layers[0].inputs;
    for (size_t index = 0; index < layers.size(); ++index) {
        const Layer& layer = layers[index];
        std::vector<float>& out = activations[index];
        out.resize(rows * layer.outputs);
        const bool is_hidden = index + 1 < layers.size();
        kernels::apply_layer({layer.weights.data(), layer.inputs, layer.outputs, layer.taps, layer.spacing, is_hidden,
                              is_hidden && layer.is_residual(), layer.own_tap()},
                             input.data(), rows, out.data());
        input = out;
    }
    return input;
}

std::string Network::to_text() const {
    std::string text;
    for (const Layer& layer : layers) {
        text += fmt::format("{}layer {} {} {} {}\n", layer.is_causal ? "causal " : "", layer.inputs, layer.outputs,
                            layer.taps, layer.spacing);
        for (size_t i = 0; i < layer.weights.size(); ++i) {
            text += fmt::format("{:.4f}{}", layer.weights[i], (i + 1) % layer.outputs == 0 ? '\n' : ' ');
        }
    }
    return text;
}

Network Network::from_text(std::string_view text, std::string_view origin) {
    const std::vector<std::string_view> words = split_words(text, " \r\n");
    size_t next = 0;
    const auto take = [&](double low, double high) {
        if (next == words.size()) throw InputError("{}: cut short", origin);
        const auto value = parse_number(words[next++]);
        if (value && *value >= low && *value <= high) return *value;
        throw InputError("{}: word {}, '{}', does not belong there", origin, next, excerpt(words[next - 1]));
    };
    const auto take_size = [&](double high) { return static_cast<size_t>(take(1, high)); };

    Network network;
    while (next < words.size()) {
        const bool is_causal = words[next] == "causal";
        if (is_causal) ++next;
        if (next == words.size() || words[next++] != "layer")
            throw InputError("{}: word {} should begin a layer", origin, next);
        Layer layer{take_size(kernels::widest_layer), take_size(kernels::widest_layer), take_size(3), take_size(64),
                    is_causal};
        const bool joins = network.layers.empty() || network.layers.back().outputs == layer.inputs;
        if (!joins || layer.taps == 2 || layer.inputs % kernels::lanes != 0 || layer.outputs % kernels::lanes != 0) {
            throw InputError("{}: layer {} has an impossible shape", origin, network.layers.size() + 1);
        }
        layer.weights.resize(layer.bias_offset() + layer.outputs);
        for (float& weight : layer.weights) weight = static_cast<float>(take(-1e3, 1e3));
        network.layers.push_back(std::move(layer));
    }
    return network;
}

float softmax_against_zero(std::span<float> logits) {
    const float highest = std::max(0.0F, std::ranges::max(logits));
    const auto odds = [&](float logit) { return logit - highest < -30 ? 0 : std::exp(logit - highest); };
    float total = odds(0);
    for (float& logit : logits) total += logit = odds(logit);
    for (float& logit : logits) logit /= total;
    return odds(0) / total;
}

}  // namespace tactus
