// Data augmentation: noise, artefacts and other devices' filters.
#pragma once

#include "core/training/fit/corpus.h"

namespace tactus::fit {

/// Makes a strip into one that other patients, electrodes and devices might have given.
class Augmenter {
public:
    Augmenter(const Corpus& corpus, Random& random) : corpus_(corpus), random_(random) {}

    /// Recorded or white noise on every lead, with an rms of up to `strongest` times the QRS complex's height.
    void add_noise(Strip& strip, double strongest, double weakest_share = 0.12);

    /// Another rate, pass band, resolution, and some mains hum.
    void change_device(Strip& strip);

    /// A slow swing of the baseline, or a steady tremor.
    void add_sway(Strip& strip);

    /// Spikes, steps and sudden changes of gain.
    void add_accidents(Strip& strip);

    /// Puts an early, wide beat in the place of some normal ones.
    void add_early_beats(Strip& strip);

    /// A large slow wave after every beat, as a tall T would be.
    void add_tall_t_waves(Strip& strip);

    /// A small wave after every labelled T wave that has room for one, labelled U.
    void add_u_waves(Strip& strip);

    /// Stops the heart for a while, here and there.
    void add_pauses(Strip& strip);

    /// Other electrode positions: each lead becomes a mix of two, either way up.
    void mix_leads(Strip& strip);

    /// From some moment on, the baseline swings with each step of a runner.
    void add_running(Strip& strip);

    /// For a while the electrodes have no hold: the beats go, and motion or swings from rail to rail come.
    void add_detachment(Strip& strip);

    /// For a moment or from then on, a ventricular tachycardia so wide that it is one wave, with no beats to count.
    void add_undulation(Strip& strip);

    /// Noise or hum alone.
    Strip heartless(double duration_s);

private:
    void add_hum(std::vector<double>& lead, double rate_hz, double amplitude);
    void add_sine(std::vector<double>& lead, double cycles_per_sample, double amplitude);
    void add_swing(std::vector<double>& lead, double rate_hz, double start_s, double ramp_s, double frequency_hz,
                   double height);
    void add_shared_noise(Strip& strip, double strongest, double weakest_share);
    void add_noise_to(std::span<double> samples, double rate_hz, double rms);

    const Corpus& corpus_;
    Random& random_;
};

}  // namespace tactus::fit
