#include "core/simulation/conduction.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace tactus {
namespace {

constexpr double never = std::numeric_limits<double>::infinity();

// Not a simple fraction of the sinus rate, so that the P waves march through.
constexpr double escape_share_of_sinus_rate = 0.437;

/// Wenckebach's 4:3 cycle: the PR interval grows, and then a beat is dropped.
constexpr std::array<double, 4> wenckebach_pr_s{0.18, 0.27, 0.32, never};

}  // namespace

Conduction::Conduction(WaveSizes sizes, double breathing, uint64_t seed, BreathingRhythm breaths)
    : sizes_(sizes), breathing_(breathing), breaths_(breaths), random_(seed) {}

void Conduction::change(Rhythm rhythm, double bpm, double now_s) {
    rhythm_ = rhythm;
    period_s_ = 60 / (bpm > 0 ? bpm : rhythm_info(rhythm).bpm);
    const double start_s = std::max(now_s, ventricles_free_s_);
    const bool atria_still = rhythm == Rhythm::vt || rhythm == Rhythm::vf || rhythm == Rhythm::asystole;
    const bool ventricles_alone =
        rhythm == Rhythm::block3 || rhythm == Rhythm::af || rhythm == Rhythm::vt || rhythm == Rhythm::vf;
    next_atrial_s_ = atria_still ? never : start_s;
    next_ventricular_s_ = ventricles_alone ? start_s + (atria_still ? 0 : 0.4) : never;
    atrial_cycles_ = 0;
}

void Conduction::advance(double time_s, std::vector<Deflection>& waves, std::vector<TrueBeat>& beats) {
    while (next_atrial_s_ <= time_s) {
        if (rhythm_ == Rhythm::flutter || rhythm_ == Rhythm::af) {
            fire_atrial_circuit(waves, beats);
        } else {
            fire_sinus_node(waves, beats);
        }
        ++atrial_cycles_;
    }
    while (next_ventricular_s_ <= time_s) {
        if (rhythm_ == Rhythm::vf) {
            fibrillate_ventricles(waves);
        } else {
            fire_ventricles(waves, beats);
        }
    }
}

void Conduction::fire_sinus_node(std::vector<Deflection>& waves, std::vector<TrueBeat>& beats) {
    const double now_s = next_atrial_s_;
    const Deflection p = p_wave(now_s, sizes_);
    waves.push_back(p);
    next_atrial_s_ += period_s_ * (1 + 0.02 * breathing_ * breaths_.at(now_s));

    double pr_s = std::clamp(0.1 + 0.075 * period_s_, 0.12, 0.18);
    if (rhythm_ == Rhythm::block1) pr_s = 0.28;
    if (rhythm_ == Rhythm::block2) pr_s = wenckebach_pr_s.at(atrial_cycles_ % wenckebach_pr_s.size());
    if (rhythm_ == Rhythm::block3 || pr_s == never) return;

    TrueBeat beat = add_conducted_beat(waves, now_s + pr_s, period_s_, sizes_);
    if (sizes_.p != 0) {
        beat.p_on = p.start_s();
        beat.p = p.peak_s;
        beat.p_off = p.end_s();
    }
    beats.push_back(beat);
    ventricles_free_s_ = now_s + pr_s + std::min(0.55, period_s_);
}

void Conduction::fire_atrial_circuit(std::vector<Deflection>& waves, std::vector<TrueBeat>& beats) {
    const double now_s = next_atrial_s_;
    if (rhythm_ == Rhythm::af) {
        const double cycle_s = random_.uniform(0.11, 0.2);
        const HeartVector size{random_.normal(0.02), random_.uniform(0.02, 0.1), random_.uniform(0.03, 0.12)};
        waves.push_back({now_s + cycle_s / 2, cycle_s / 2, cycle_s / 2, size});
        next_atrial_s_ += cycle_s;
        return;
    }
    // A sawtooth near 300 a minute, pointing down in the inferior leads, of which every n-th tooth is conducted.
    const int teeth_per_beat = std::max(1, static_cast<int>(std::lround(period_s_ / 0.2)));
    const double cycle_s = period_s_ / teeth_per_beat;
    waves.push_back({now_s + 0.72 * cycle_s, 0.72 * cycle_s, 0.28 * cycle_s, {0, -0.3, 0.12}});
    next_atrial_s_ += cycle_s;
    if (atrial_cycles_ % teeth_per_beat != 0) return;
    WaveSizes sizes = sizes_;
    sizes.t *= 0.5;
    sizes.u = 0;
    beats.push_back(add_conducted_beat(waves, now_s + cycle_s, period_s_, sizes));
    ventricles_free_s_ = now_s + cycle_s + std::min(0.55, period_s_);
}

void Conduction::fire_ventricles(std::vector<Deflection>& waves, std::vector<TrueBeat>& beats) {
    const double now_s = next_ventricular_s_;
    double interval_s = period_s_;
    if (rhythm_ == Rhythm::af) {
        WaveSizes sizes = sizes_;
        sizes.u = 0;
        beats.push_back(add_conducted_beat(waves, now_s, period_s_, sizes));
        interval_s *= std::clamp(0.977 * std::exp(random_.normal(0.22)), 0.62, 1.9);
    } else {
        interval_s *= (1 + random_.normal(0.004)) / (rhythm_ == Rhythm::block3 ? escape_share_of_sinus_rate : 1);
        beats.push_back(add_ventricular_beat(waves, now_s, interval_s));
    }
    next_ventricular_s_ += interval_s;
    ventricles_free_s_ = now_s + std::min(0.55, interval_s);
}

/// Half-waves of alternating sign whose length, size and direction all wander.
void Conduction::fibrillate_ventricles(std::vector<Deflection>& waves) {
    const double now_s = next_ventricular_s_;
    const double half_cycle_s = period_s_ / 2 * random_.uniform(0.6, 1.4);
    fibrillation_angle_ += std::numbers::pi + random_.normal(0.25);
    const double size = random_.uniform(0.3, 0.8) * (1 + 0.35 * std::sin(1.9 * now_s));
    const double sign = std::cos(fibrillation_angle_) < 0 ? -1 : 1;
    const HeartVector direction{0.6 * std::cos(fibrillation_angle_), 0.7 * sign, std::sin(fibrillation_angle_)};
    waves.push_back({now_s + half_cycle_s, half_cycle_s, half_cycle_s, direction * size});
    next_ventricular_s_ += half_cycle_s;
    ventricles_free_s_ = now_s + 0.5;
}

}  // namespace tactus
