// Designs and runs Butterworth and notch filters.
#pragma once

#include <span>
#include <vector>

namespace tactus {

/// (b0 + b1/z + b2/z²) / (1 + a1/z + a2/z²)
struct Biquad {
    double b0 = 1, b1 = 0, b2 = 0, a1 = 0, a2 = 0;
};

/// Butterworth filters of any order, 3 dB down at the cutoff.
std::vector<Biquad> design_iir_low_pass(double cutoff_hz, int order, double rate_hz);
std::vector<Biquad> design_iir_high_pass(double cutoff_hz, int order, double rate_hz);

/// A notch `width_hz` wide between its 3 dB points. Above half the rate it sits where that frequency aliases to.
Biquad design_notch(double centre_hz, double width_hz, double rate_hz);

class IirFilter {
public:
    explicit IirFilter(std::vector<Biquad> sections = {});

    double step(double sample);

    /// The same as a step() for each, in place and faster.
    void run(std::span<double> samples);
    double gain(double frequency_hz, double rate_hz) const;

private:
    struct State {
        double first = 0, second = 0;

        double step(const Biquad& section, double sample);
    };

    std::vector<Biquad> sections_;
    std::vector<State> states_;
};

}  // namespace tactus
