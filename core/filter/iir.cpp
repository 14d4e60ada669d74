#include "core/filter/iir.h"

#include <cmath>
#include <complex>
#include <numbers>

namespace tactus {
namespace {

using std::numbers::pi;

std::vector<Biquad> butterworth(double cutoff_hz, int order, double rate_hz, bool high_pass) {
    const double k = std::tan(pi * cutoff_hz / rate_hz);
    const double sign = high_pass ? -1 : 1;
    std::vector<Biquad> sections;
    for (int pair = 0; pair < order / 2; ++pair) {
        const double damping = 2 * std::sin(pi * (2 * pair + 1) / (2 * order));
        const double norm = 1 / (1 + damping * k + k * k);
        const double b = (high_pass ? 1 : k * k) * norm;
        sections.push_back({b, 2 * sign * b, b, 2 * (k * k - 1) * norm, (1 - damping * k + k * k) * norm});
    }
    if (order % 2 == 1) {
        const double b = (high_pass ? 1 : k) / (1 + k);
        sections.push_back({b, sign * b, 0, (k - 1) / (k + 1), 0});
    }
    return sections;
}

}  // namespace

std::vector<Biquad> design_iir_low_pass(double cutoff_hz, int order, double rate_hz) {
    return butterworth(cutoff_hz, order, rate_hz, false);
}

std::vector<Biquad> design_iir_high_pass(double cutoff_hz, int order, double rate_hz) {
    return butterworth(cutoff_hz, order, rate_hz, true);
}

Biquad design_notch(double centre_hz, double width_hz, double rate_hz) {
    const double b = 1 / (1 + std::tan(pi * width_hz / rate_hz));
    const double cosine = std::cos(2 * pi * centre_hz / rate_hz);
    // At half the rate a pole would lie on the unit circle; one zero is enough there.
    if (cosine < -1 + 1e-9) return {b, b, 0, 2 * b - 1, 0};
    return {b, -2 * b * cosine, b, -2 * b * cosine, 2 * b - 1};
}

IirFilter::IirFilter(std::vector<Biquad> sections) : sections_(std::move(sections)), states_(sections_.size()) {}

double IirFilter::State::step(const Biquad& section, double sample) {
    const double out = section.b0 * sample + first;
    first = section.b1 * sample - section.a1 * out + second;
    second = section.b2 * sample - section.a2 * out;
    return out;
}

double IirFilter::step(double sample) {
    for (size_t i = 0; i < sections_.size(); ++i) sample = states_[i].step(sections_[i], sample);
    return sample;
}

/// Two sections at a time, in registers: each waits on its own last result, so the second costs nothing.
void IirFilter::run(std::span<double> samples) {
    for (size_t i = 0; i < sections_.size(); i += 2) {
        const bool is_pair = i + 1 < sections_.size();
        const Biquad one = sections_[i];
        const Biquad other = is_pair ? sections_[i + 1] : Biquad();
        State of_one = states_[i];
        State of_other = is_pair ? states_[i + 1] : State();
        for (double& sample : samples) sample = of_other.step(other, of_one.step(one, sample));
        states_[i] = of_one;
        if (is_pair) states_[i + 1] = of_other;
    }
}

double IirFilter::gain(double frequency_hz, double rate_hz) const {
    const std::complex<double> z = std::polar(1.0, -2 * pi * frequency_hz / rate_hz);
    double total = 1;
    for (const Biquad& s : sections_) total *= std::abs((s.b0 + z * (s.b1 + z * s.b2)) / (1.0 + z * (s.a1 + z * s.a2)));
    return total;
}

}  // namespace tactus
