#include "core/filter/fir.h"

#include <cmath>
#include <complex>
#include <numbers>

#include "core/kernels/kernels.h"

namespace tactus {
namespace {

using std::numbers::pi;

void scale(std::vector<float>& taps, double factor) {
    for (float& tap : taps) tap = static_cast<float>(tap * factor);
}

}  // namespace

size_t taps_spanning(double span_s, double rate_hz) {
    return 2 * static_cast<size_t>(std::max(1L, std::lround(span_s * rate_hz / 2))) + 1;
}

std::vector<float> design_fir_low_pass(double cutoff_hz, size_t taps, double rate_hz) {
    std::vector<float> result(taps);
    const double half = static_cast<double>(taps - 1) / 2;
    for (size_t i = 0; i < taps; ++i) {
        const double offset = static_cast<double>(i) - half;
        const double angle = 2 * pi * cutoff_hz / rate_hz * offset;
        const double window = 0.54 + 0.46 * std::cos(pi * offset / half);
        result[i] = static_cast<float>(window * (angle == 0 ? 1 : std::sin(angle) / angle));
    }
    scale(result, 1 / fir_gain(result, 0, rate_hz));
    return result;
}

std::vector<float> design_fir_band_pass(double low_hz, double high_hz, size_t taps, double rate_hz) {
    std::vector<float> result = design_fir_low_pass(high_hz, taps, rate_hz);
    const std::vector<float> below = design_fir_low_pass(low_hz, taps, rate_hz);
    for (size_t i = 0; i < taps; ++i) result[i] -= below[i];
    scale(result, 1 / fir_gain(result, (low_hz + high_hz) / 2, rate_hz));
    return result;
}

std::vector<float> design_report_band_pass(double rate_hz) {
    return design_fir_band_pass(5, 15, taps_spanning(50.0 / 128, rate_hz), rate_hz);
}

double fir_gain(std::span<const float> taps, double frequency_hz, double rate_hz) {
    std::complex<double> sum;
    for (size_t i = 0; i < taps.size(); ++i) {
        sum +=
            static_cast<double>(taps[i]) * std::polar(1.0, -2 * pi * frequency_hz / rate_hz * static_cast<double>(i));
    }
    return std::abs(sum);
}

FirFilter::FirFilter(std::vector<float> taps) : taps_(std::move(taps)), pending_(taps_.size() / 2) {}

void FirFilter::push(std::span<const float> in, std::vector<float>& out) {
    pending_.insert(pending_.end(), in.begin(), in.end());
    if (pending_.size() < taps_.size()) return;
    const size_t count = pending_.size() - taps_.size() + 1;
    out.resize(out.size() + count);
    kernels::correlate(pending_.data(), taps_, std::span(out).last(count));
    pending_.erase(pending_.begin(), pending_.begin() + static_cast<ptrdiff_t>(count));
}

}  // namespace tactus
