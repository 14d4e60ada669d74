// Runs a small neural network, and reads and writes its weights.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/kernels/aligned_floats.h"
#include "core/kernels/kernels.h"

namespace tactus {

/// One layer of a network over rows of features. With one tap the rows are independent; with three, each row also
/// sees the rows `spacing` before and after it, or if it is causal two such steps before it. Widths are multiples of
/// kernels::lanes.
struct Layer {
    size_t inputs = 0;
    size_t outputs = 0;
    size_t taps = 1;
    size_t spacing = 1;
    bool is_causal = false;
    AlignedFloats weights;  ///< taps × inputs × outputs, then a bias an output

    /// The rows for which a tap stays inside the signal.
    struct Overlap {
        size_t first_output, first_input, rows;
    };
    Overlap overlap(size_t tap, size_t rows) const;

    size_t own_tap() const { return is_causal ? taps - 1 : taps / 2; }
    size_t tap_offset(size_t tap) const { return tap * inputs * outputs; }
    size_t bias_offset() const { return tap_offset(taps); }

    /// Such a layer adds to its input rather than replacing it.
    bool is_residual() const { return taps > 1 && inputs == outputs; }
};

/// Each layer's output. Kept by the caller so that a network can be shared, and running it allocates nothing.
using Activations = std::vector<std::vector<float>>;

/// A small feed-forward network, rectified between its layers.
struct Network {
    std::vector<Layer> layers;

    /// `input` is whole rows. The result, a row for each, lives in `activations`.
    std::span<const float> run(std::span<const float> input, Activations& activations) const;

    std::string to_text() const;
    static Network from_text(std::string_view text, std::string_view origin);
};

/// Turns logits into probabilities, against one more outcome whose logit is 0. Returns that outcome's probability.
float softmax_against_zero(std::span<float> logits);

}  // namespace tactus
