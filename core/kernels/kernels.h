// The vectorized inner loops: decoding, filters, correlation and network layers.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/base/four_floats.h"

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

/// Where the ratio of the rates is simple, the filters come round again after some groups of `lanes` outputs. Each
/// input of a group then has a vector of weights, which saves adding up across lanes.
struct PeriodicFilter {
    const float* weights;   ///< groups × band × lanes
    const int32_t* starts;  ///< each group's first input, within the period
    size_t groups, band;
    size_t inputs;  ///< of a period

    /// The same filter output by output, over a period and two more groups. Those of two groups start within 24 inputs.
    const float* output_weights;  ///< taps × outputs
    const int32_t* output_starts;
    size_t taps;
};

/// Whole groups, from number `first` on. `in` is that group's first input.
void resample_groups(const PeriodicFilter& filter, const float* in, int64_t first, std::span<float> out);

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

/// How a piece of a beat differs from the same piece of its template, apart from a straight line.
struct TemplateFit {
    float squares;        ///< of the difference
    float slope_product;  ///< of the difference with the template's slope
    float slope_squares;
};

/// `count` is a multiple of `lanes`. The template is read one sample further on each side.
TemplateFit fit_template(const float* beat, const float* average, size_t count);

/// A test that every pacer spike passes: it stands out from the samples `half_width` to each side by more than `least`,
/// and by more than `contrast` times the steps before it, unless it rings and the signal was calm `calm` samples ago.
struct SpikeTest {
    int64_t half_width, calm;
    float least, contrast;
};

/// The first of `count` samples that passes, or `count`.
size_t find_spike(const float* samples, size_t count, const SpikeTest& test);

// Statistics

/// The same value as quantile_in_place() gives, of finite values that it leaves as they are.
float quantile(std::span<const float> values, double share);

struct Outside {
    size_t below, above;
};

/// How many values are under the range's lowest, and how many over its highest.
Outside count_outside(std::span<const float> values, Range range);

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

/// How many neighbouring inputs have their integer weights side by side, for each output, on this processor.
size_t inputs_side_by_side();

/// The same in 16-bit integers.
struct IntegerLayerView {
    const int16_t* weights;
    const int32_t* biases;
    int shift;  ///< takes a sum to the scale of the activations
    LayerView shape;
};

inline constexpr size_t integer_rows_at_once = 6;

/// Unless there is just one row, `in` has `integer_rows_at_once` rows of zeros on each side, and `out` has room for as
/// many more.
void apply_integer_layer(const IntegerLayerView& layer, const int16_t* in, size_t rows, int16_t* out);

/// In rows of 2 · `lanes` values, makes the first `columns` grow as a square root where they are large, so that P and R
/// both fit, and bounds them.
void compress_columns(std::span<float> rows, size_t columns, float largest);

/// Replaces each value whose scale is not 0 by its logarithm times that scale, and clears the scale. Then bounds them
/// all. The count is a multiple of `lanes`.
void finish_features(std::span<float> values, float* log_scales, float largest);

/// out = in · scale, rounded and saturated. The count is a multiple of `lanes`.
void to_integers(std::span<const float> in, float scale, int16_t* out);

/// The same as dot() for a few values, where a call would cost more than wider vectors save.
template <size_t Count>
[[gnu::always_inline]] inline float short_dot(const float* a, const float* b) {
    static_assert(Count % lanes == 0);
    const auto product = [=](size_t i) { return load_four(a + i) * load_four(b + i); };
    FourFloats sums = product(0) + product(4);
    for (size_t i = lanes; i < Count; i += lanes) sums += product(i) + product(i + 4);
    return sum_of_four(sums);
}

inline float peak_to_peak(std::span<const float> values) {
    const auto [lowest, highest] = range_of(values);
    return highest - lowest;
}

}  // namespace tactus::kernels
