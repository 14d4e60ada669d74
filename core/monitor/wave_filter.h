// The light filter between a pulse or breathing channel and its trace.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/filter/gap_bridge.h"
#include "core/filter/iir.h"
#include "core/signal/channel.h"
#include "core/signal/patient_type.h"

namespace tactus {

/// Takes out the sensor's level, its drift and its noise. An adult's pulse comes about 20 ms late, and a breath 0.1 s.
/// The output is missing where the input is.
class WaveFilter {
public:
    /// Empty for other kinds of channel, and for one too slow to hold the wave.
    static std::optional<WaveFilter> of(const Channel& channel, PatientType type);

    void push(std::span<const double> in, std::vector<float>& out);

private:
    WaveFilter(std::vector<Biquad> sections, double rate_hz) : bridge_(rate_hz), filter_(std::move(sections)) {}

    GapBridge bridge_;
    IirFilter filter_;
};

}  // namespace tactus
