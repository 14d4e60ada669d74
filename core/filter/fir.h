// Designs and runs FIR filters.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace tactus {

/// The odd number of taps that comes closest to covering `span_s`.
size_t taps_spanning(double span_s, double rate_hz);

/// Hamming-windowed sinc, with a gain of exactly 1 at 0 Hz.
std::vector<float> design_fir_low_pass(double cutoff_hz, size_t taps, double rate_hz);

/// Hamming-windowed sinc, with a gain of exactly 0 at 0 Hz and 1 in the middle of the band.
std::vector<float> design_fir_band_pass(double low_hz, double high_hz, size_t taps, double rate_hz);

/// The PPD report's 5–15 Hz band-pass: 51 taps at 128 Hz, and the same span in time at other rates.
std::vector<float> design_report_band_pass(double rate_hz);

double fir_gain(std::span<const float> taps, double frequency_hz, double rate_hz);

/// A symmetric FIR filter with its delay taken out: output n belongs to the time of input n, and so comes
/// half the filter's length late. The signal is taken to be zero before its start.
class FirFilter {
public:
    explicit FirFilter(std::vector<float> taps);

    void push(std::span<const float> in, std::vector<float>& out);
    size_t latency_samples() const { return taps_.size() / 2; }

private:
    std::vector<float> taps_;
    std::vector<float> pending_;
};

}  // namespace tactus
