// Runs a fitted network in 16-bit integers, which takes half the time and half the cache.
#pragma once

#include <cstdint>

#include "core/model/network.h"

namespace tactus {

/// A copy of a network. Its outputs are within a few hundredths of the original's, for activations up to ±64.
class IntegerNetwork {
public:
    explicit IntegerNetwork(const Network& network);

    bool is_empty() const { return layers_.empty(); }

    /// Kept by the caller, as Activations are.
    struct Scratch {
        std::vector<int16_t> in, out;
        std::vector<float> result;
    };

    /// `input` is whole rows. The result, a row for each, lives in `scratch`.
    std::span<const float> run(std::span<const float> input, Scratch& scratch) const;

private:
    friend class RowByRow;

    struct IntegerLayer {
        Layer shape;  ///< without its weights
        std::vector<int16_t, CacheLineAllocator<int16_t>> weights;
        std::vector<int32_t> biases;
        int shift = 0;
    };

    std::vector<IntegerLayer> layers_;
};

/// Runs a causal network on rows as they come, with the result that it gives for all of them at once.
class RowByRow {
public:
    explicit RowByRow(const Network& network);

    /// The result lasts until the next call.
    std::span<const float> next(std::span<const float> row);

private:
    IntegerNetwork network_;
    std::vector<std::vector<int16_t>> inputs_;  ///< a ring of each layer's last rows
    IntegerNetwork::Scratch scratch_;
    size_t rows_ = 0;
};

}  // namespace tactus
