#include "core/filter/display_filter.h"

#include <limits>
#include <numbers>

namespace tactus {
namespace {

std::vector<Biquad> recursive_sections(FilterChoice choice, double rate_hz) {
    std::vector<Biquad> sections;
    // First order: a steeper high-pass would move the T wave's peak.
    if (choice.band != Band::qrs) sections = design_iir_high_pass(band_edges(choice.band).low_hz, 1, rate_hz);
    if (choice.mains_hz > 0) sections.push_back(design_notch(choice.mains_hz, 2, rate_hz));
    return sections;
}

std::vector<float> symmetric_taps(Band band, double rate_hz) {
    if (band == Band::qrs) return design_report_band_pass(rate_hz);
    const double edge_hz = band_edges(band).high_hz;
    if (edge_hz >= 0.45 * rate_hz) return {1};
    // A windowed sinc is 6 dB down at its cutoff, and a band's edge is its 3 dB point.
    const size_t taps = taps_spanning(4 / edge_hz, rate_hz);
    double low_hz = edge_hz;
    double high_hz = rate_hz / 2;
    for (int halving = 0; halving < 16; ++halving) {
        const double cutoff_hz = (low_hz + high_hz) / 2;
        const double gain = fir_gain(design_fir_low_pass(cutoff_hz, taps, rate_hz), edge_hz, rate_hz);
        (gain < 1 / std::numbers::sqrt2 ? low_hz : high_hz) = cutoff_hz;
    }
    return design_fir_low_pass(high_hz, taps, rate_hz);
}

}  // namespace

BandEdges band_edges(Band band) {
    switch (band) {
        case Band::diagnostic:
            return {0.05, 150};
        case Band::st:
            return {0.05, 40};
        case Band::qrs:
            return {5, 15};
        case Band::monitor:
            break;
    }
    return {0.5, 40};
}

DisplayFilter::DisplayFilter(FilterChoice choice, double rate_hz)
    : bridge_(rate_hz),
      recursive_(recursive_sections(choice, rate_hz)),
      symmetric_(symmetric_taps(choice.band, rate_hz)) {
    if (choice.remove_baseline) baseline_.emplace(rate_hz);
}

void DisplayFilter::push(std::span<const double> in, std::vector<float>& out) {
    std::vector<float> stage;
    stage.reserve(in.size());
    for (const double sample : in) {
        missing_.push_back(!std::isfinite(sample));
        stage.push_back(static_cast<float>(recursive_.step(bridge_.step(sample))));
    }
    const size_t first_new = out.size();
    if (baseline_) {
        std::vector<float> smoothed;
        symmetric_.push(stage, smoothed);
        baseline_->push(smoothed, out);
    } else {
        symmetric_.push(stage, out);
    }
    for (float& sample : std::span(out).subspan(first_new)) {
        if (missing_.front()) sample = std::numeric_limits<float>::quiet_NaN();
        missing_.pop_front();
    }
}

}  // namespace tactus
