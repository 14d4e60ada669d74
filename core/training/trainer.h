// Fits networks by gradient descent.
#pragma once

#include "core/base/random.h"
#include "core/model/network.h"

namespace tactus {

/// Fits a network by back-propagation, with Adam and decoupled weight decay.
class Trainer {
public:
    /// The layers give the shape; their weights start at random.
    Trainer(std::vector<Layer> layers, double weight_decay, Random& random);

    /// `input` must last until backward() has run.
    std::span<const float> forward(std::span<const float> input);

    /// Accumulates the gradient, given that of the loss with respect to the last forward()'s result.
    /// With `reaches_input`, returns the gradient with respect to its input, for a network that feeds this one.
    std::vector<float> backward(std::vector<float> gradient, bool reaches_input = false);

    /// What has been accumulated for a layer's weights.
    std::span<const float> gradient(size_t layer) const { return states_[layer].gradient; }

    /// Applies what was accumulated. `progress` runs from 0 to 1 over the whole fit, and sets the step's size.
    void step(double progress);

    const Network& network() const { return network_; }

private:
    struct LayerState {
        std::vector<float> gradient, momentum, variance, transposed;
    };

    void transpose_weights();

    Network network_;
    double weight_decay_;
    std::vector<LayerState> states_;
    Activations activations_;
    std::span<const float> input_;
    int steps_ = 0;
};

/// Turns a row of logits against class 0 into the gradient of the cross-entropy, times `weight`.
void cross_entropy_gradient(std::span<float> logits, size_t label, float weight);

/// Rows of features, each with the class it belongs to and how much it matters.
struct LabelledRows {
    size_t width = 0;
    std::vector<float> features;
    std::vector<int> labels;
    std::vector<float> weights;

    void add(std::span<const float> row, int label, float weight);
    void append(const LabelledRows& other);
};

struct ClassifierPlan {
    std::vector<size_t> hidden_widths;
    size_t classes = 2;
    size_t rows_shown = 0;
    double weight_decay = 0;
    double input_noise = 0;
};

/// Output k of the result is the log-odds of class k + 1 against class 0.
Network fit_classifier(const LabelledRows& rows, const ClassifierPlan& plan);

}  // namespace tactus
