#include "core/model/integer_network.h"

#include <algorithm>
#include <bit>

#include "core/base/statistics.h"
#include "core/kernels/kernels.h"

namespace tactus {
namespace {

/// An activation of 1. The networks' largest are about 30.
constexpr float one = 512;

/// A sum then overflows only where the activation would be sixteen times too large.
constexpr int most_shift = 12;

void to_floats(std::span<const int16_t> values, std::vector<float>& out) {
    out.resize(values.size());
    for (size_t i = 0; i < values.size(); ++i) out[i] = static_cast<float>(values[i]) * (1 / one);
}

/// The zeros before the first row, enough for any layer. Nothing writes to them.
constexpr size_t margin = kernels::integer_rows_at_once * kernels::widest_layer;

/// Gives the place of the first row.
int16_t* make_room(std::vector<int16_t>& values, size_t count) {
    if (values.size() < count + 2 * margin) values.resize(count + 2 * margin);
    return &values[margin];
}

}  // namespace

IntegerNetwork::IntegerNetwork(const Network& network) {
    const size_t group = kernels::inputs_side_by_side();
    for (const Layer& layer : network.layers) {
        IntegerLayer& copy = layers_.emplace_back(
            IntegerLayer{{layer.inputs, layer.outputs, layer.taps, layer.spacing, layer.is_causal}});
        const auto [lowest, highest] = kernels::range_of(layer.weights);
        copy.shift = most_shift;
        while (copy.shift > 1 && std::max(-lowest, highest) * static_cast<float>(1 << copy.shift) > INT16_MAX)
            --copy.shift;
        const auto scale = static_cast<float>(1 << copy.shift);

        std::vector<int16_t> plain(layer.bias_offset());
        kernels::to_integers(std::span(layer.weights).first(plain.size()), scale, plain.data());
        copy.weights.resize(plain.size());
        for (size_t first = 0; first < plain.size(); first += group * layer.outputs) {
            for (size_t input = 0; input < group; ++input) {
                for (size_t output = 0; output < layer.outputs; ++output)
                    copy.weights[first + group * output + input] = plain[first + input * layer.outputs + output];
            }
        }

        // Half a step more makes the shift round to the nearest.
        for (const float bias : std::span(layer.weights).last(layer.outputs))
            copy.biases.push_back(static_cast<int32_t>(nearest_integer((bias * one + 0.5F) * scale)));
    }
}

std::span<const float> IntegerNetwork::run(std::span<const float> input, Scratch& scratch) const {
    if (layers_.empty()) return input;
    const size_t rows = input.size() / layers_[0].shape.inputs;
    int16_t* in = make_room(scratch.in, input.size());
    kernels::to_integers(input, one, in);
    for (const IntegerLayer& layer : layers_) {
        const Layer& shape = layer.shape;
        const bool is_hidden = &layer != &layers_.back();
        if (rows > 1) std::fill_n(in + rows * shape.inputs, kernels::integer_rows_at_once * shape.inputs, 0);
        int16_t* out = make_room(scratch.out, rows * shape.outputs);
        kernels::apply_integer_layer({layer.weights.data(),
                                      layer.biases.data(),
                                      layer.shift,
                                      {nullptr, shape.inputs, shape.outputs, shape.taps, shape.spacing, is_hidden,
                                       is_hidden && shape.is_residual(), shape.own_tap()}},
                                     in, rows, out);
        scratch.in.swap(scratch.out);
        in = out;
    }
    to_floats({in, rows * layers_.back().shape.outputs}, scratch.result);
    return scratch.result;
}

RowByRow::RowByRow(const Network& network) : network_(network) {
    // A power of two, so that a place in the ring takes no division.
    for (const Layer& layer : network.layers)
        inputs_.emplace_back(std::bit_ceil((layer.taps - 1) * layer.spacing + 1) * layer.inputs);
    scratch_.in.resize(3 * kernels::widest_layer);
    scratch_.out.resize(kernels::widest_layer);
}

/// The taps side by side are the input of a plain layer with the same weights.
std::span<const float> RowByRow::next(std::span<const float> row) {
    int16_t* taps = scratch_.in.data();
    int16_t* output = scratch_.out.data();
    size_t outputs = row.size();
    kernels::to_integers(row, one, output);
    for (size_t index = 0; index < inputs_.size(); ++index) {
        const auto& [shape, weights, biases, shift] = network_.layers_[index];
        const size_t last = std::bit_ceil((shape.taps - 1) * shape.spacing + 1) - 1;
        int16_t* ring = inputs_[index].data();
        int16_t* newest = ring + (rows_ & last) * shape.inputs;
        std::copy_n(output, shape.inputs, newest);
        for (size_t tap = 0; tap < shape.taps; ++tap)
            std::copy_n(ring + ((rows_ - (shape.taps - 1 - tap) * shape.spacing) & last) * shape.inputs, shape.inputs,
                        taps + tap * shape.inputs);
        const bool is_hidden = index + 1 < inputs_.size();
        outputs = shape.outputs;
        kernels::apply_integer_layer({weights.data(),
                                      biases.data(),
                                      shift,
                                      {nullptr, shape.taps * shape.inputs, outputs, 1, 1, is_hidden, false, 0}},
                                     taps, 1, output);
        if (!is_hidden || !shape.is_residual()) continue;
        for (size_t i = 0; i < outputs; ++i)
            output[i] = static_cast<int16_t>(std::min<int>(output[i] + newest[i], INT16_MAX));
    }
    ++rows_;
    to_floats({output, outputs}, scratch_.result);
    return scratch_.result;
}

}  // namespace tactus
