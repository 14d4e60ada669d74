#pragma once

#include "core/fit/corpus.h"

namespace tactus::fit {

/// Makes a strip into one that other patients, electrodes and devices might have given.
class Distortion {
public:
    Distortion(const Corpus& corpus, Random& random) : corpus_(corpus), random_(random) {}

    /// Recorded or white noise on every lead, with an rms of up to `strongest` times the QRS complex's height.
    void add_noise(Strip& strip, double strongest);

    /// Another rate, pass band, resolution, and some mains hum.
    void change_device(Strip& strip);

    /// Spikes, steps and sudden changes of gain.
    void add_accidents(Strip& strip);

    /// A large slow wave after every beat, as a tall T would be.
    void add_tall_t_waves(Strip& strip);

    /// A small wave after every labelled T wave that has room for one, labelled U.
    void add_u_waves(Strip& strip);

    /// Stops the heart for a while, here and there.
    void add_pauses(Strip& strip);

    /// Noise or hum alone.
    Strip heartless(double duration_s);

private:
    double log_uniform(double low, double high) { return std::exp(random_.uniform(std::log(low), std::log(high))); }
    double random_sign() { return random_.chance(0.5) ? 1 : -1; }
    void add_hum(std::vector<double>& lead, double rate_hz, double amplitude);
    void add_noise_to(std::span<double> samples, double rate_hz, double rms);

    const Corpus& corpus_;
    Random& random_;
};

}  // namespace tactus::fit
