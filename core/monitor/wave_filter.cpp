#include "core/monitor/wave_filter.h"

#include "core/breathing/breath_detector.h"
#include "core/filter/display_filter.h"
#include "core/pulse/pulse_detector.h"

namespace tactus {
namespace {

/// An adult's. The low edges lie well under the slowest wave, so that its shape stays.
constexpr BandEdges pulse_band{0.2, 12};
constexpr BandEdges breathing_band{0.02, 2};

/// Of the sample rate. Above this there is nothing left to take out.
constexpr double highest_edge_share = 0.4;

}  // namespace

std::optional<WaveFilter> WaveFilter::of(const Channel& channel, PatientType type) {
    const ChannelKind kind = channel.kind();
    const bool is_pulse = kind == ChannelKind::pulse && PulseDetector::takes_rate(channel.rate_hz, type);
    const bool is_breathing = kind == ChannelKind::breathing && BreathDetector::takes_rate(channel.rate_hz, type);
    if (!is_pulse && !is_breathing) return std::nullopt;
    const BandEdges band = is_pulse ? pulse_band : breathing_band;
    const double slowed_hz = channel.rate_hz / patient_info(type).speed;
    std::vector<Biquad> sections = design_iir_high_pass(band.low_hz, 1, slowed_hz);
    if (band.high_hz < highest_edge_share * slowed_hz)
        sections.push_back(design_iir_low_pass(band.high_hz, 2, slowed_hz)[0]);
    return WaveFilter(std::move(sections), channel.rate_hz);
}

void WaveFilter::push(std::span<const double> in, std::vector<float>& out) {
    for (const double sample : in) {
        const double filtered = filter_.step(bridge_.step(sample));
        out.push_back(static_cast<float>(std::isfinite(sample) ? filtered : missing_sample));
    }
}

}  // namespace tactus
