// The vectorized inner loops: decoding, filters, correlation and network layers.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

/// The inner loops, as vector code that is chosen for the processor at run time. Each output is summed in a fixed
/// order, so a result never depends on where a block of samples was cut.
namespace tactus::kernels {

inline constexpr size_t lanes = 8;

constexpr size_t padded(size_t count) {
    return (count + lanes - 1) / lanes * lanes;
}

// Samples

/// Little-endian counts of 16 bits, or WFDB's pairs of 12. The lowest count stands for a missing sample.
struct PackedCounts {
    std::span<const unsigned char> bytes;
    int bits;
    int64_t first;
    int64_t step;
    double zero_count;
    double counts_per_unit;
};

/// Decodes to physical values, and says how many it did: none of a wide frame, and never the last few.
size_t unpack(const PackedCounts& counts, std::span<double> out);

/// out = in - offset. False, with `out` spoilt, unless every result is smaller in size than `limit`.
bool subtract_within(std::span<const double> in, double offset, float limit, float* out);

// Filters

/// `count` is a multiple of `lanes`.
float dot(const float* a, const float* b, size_t count);

/// out[i] = Σ taps[k] · in[i + k]
void correlate(const float* in, std::span<const float> taps, std::span<float> out);

/// The same for a symmetric and an antisymmetric filter of one odd length, at the cost of one.
void correlate_even_and_odd(const float* in, std::span<const float> even_taps, const float* odd_taps,
                            std::span<float> even_out, float* odd_out);

/// A filter for each of `phases` places between two samples.
struct Polyphase {
    static constexpr int64_t phases = 128;

    const float* taps;
    size_t width;  ///< a multiple of `lanes`
    double step;   ///< in input samples for each output

    int64_t position(int64_t index) const { return static_cast<int64_t>(static_cast<double>(index) * step * phases); }
};

/// The outputs from number `first` on. `in` is where the window of that one starts.
void resample(const Polyphase& filter, const float* in, int64_t first, std::span<float> out);

/// out[i] = √(Σ weights[k] · in[i · step + k]²), with a multiple of `lanes` weights.
void weighted_rms(const float* in, size_t step, std::span<const float> weights, std::span<float> out);

// Shapes

struct Range {
    float lowest, highest;
};

/// Of at least one value.
Range range_of(std::span<const float> values);

/// Σ (a[i] - b[i])²
float squared_distance(const float* a, const float* b, size_t count);

inline constexpr size_t pattern_length = 7 * lanes;

struct Alignment {
    size_t shift;
    float product;  ///< with the pattern
    float squares;  ///< of the signal there
};

/// The first of the 2 · `lanes` shifts at which `signal` is most like `pattern`.
Alignment align(const float* signal, std::span<const float, pattern_length> pattern);

/// sums += share · (in / level), where a ratio over 1 grows as its fourth root. The count is a multiple of `lanes`.
void add_compressed(const float* in, float level, float share, std::span<float> sums);

/// A bit for each of 32 values that is at least `lowest`, above the `reach` before it, and not below those after.
uint32_t peaks_among(const float* values, size_t reach, float lowest);

// Networks

/// A matrix stored with any spacing, so that one description serves for its transpose too.
struct Strided {
    const float* values;
    size_t row_step;
    size_t column_step;
};

/// out[rows × columns] += left[rows × depth] · right[depth × columns]; `columns` is a multiple of `lanes`.
void multiply_add(Strided left, const float* right, float* out, size_t rows, size_t depth, size_t columns);

inline constexpr size_t widest_layer = 256;

/// See Layer.
struct LayerView {
    const float* weights;
    size_t inputs, outputs, taps, spacing;
    bool is_rectified;
    bool is_residual;
    size_t own_tap;  ///< the one that reads an output's own row
};

void apply_layer(const LayerView& layer, const float* in, size_t rows, float* out);

inline float peak_to_peak(std::span<const float> values) {
    const auto [lowest, highest] = range_of(values);
    return highest - lowest;
}

}  // namespace tactus::kernels
