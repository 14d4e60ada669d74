#include "core/monitor/pulse_and_breathing.h"

#include "core/base/text.h"

namespace tactus {
namespace {

/// Enough to pair with all the pulses that a rate is made of, at 200 a minute.
constexpr size_t beats_kept = 32;

/// The heart's rate, for telling its ripple from breathing, is that of the last beats unless they have stopped.
constexpr size_t intervals_averaged = 4;
constexpr double beats_stop_after_s = 3;

}  // namespace

bool is_oxygen_saturation(const Channel& channel) {
    const std::string name = lowercase(channel.name);
    return channel.unit == "%" && (name.find("spo2") != std::string::npos || name.starts_with("sao2"));
}

PulseAndBreathing::PulseAndBreathing(std::span<const Channel> channels, int64_t origin, PatientType type)
    : rate_hz_(channels[0].rate_hz), origin_(origin) {
    for (size_t i = 0; i < channels.size(); ++i) {
        const ChannelKind kind = channels[i].kind();
        if (kind == ChannelKind::pulse) {
            has_pulse_channel_ = true;
            if (PulseDetector::takes_rate(rate_hz_, type))
                pulses_.push_back({i, PulseDetector(rate_hz_, type), PulseRate(type)});
        } else if (kind == ChannelKind::breathing) {
            has_breathing_channel_ = true;
            if (BreathDetector::takes_rate(rate_hz_, type)) breathing_.push_back({i, BreathDetector(rate_hz_, type)});
        } else if (!oxygen_channel_ && is_oxygen_saturation(channels[i])) {
            oxygen_channel_ = i;
        }
    }
}

void PulseAndBreathing::push(std::span<const std::vector<double>> values) {
    for (BreathingChannel& channel : breathing_) {
        channel.detector.set_heart_rate(heart_bpm());
        channel.detector.push(values[channel.index]);
    }
    for (PulseChannel& channel : pulses_) {
        std::vector<Pulse> found;
        channel.detector.push(values[channel.index], found);
        for (const Pulse& pulse : found) channel.rate.add(pulse);
    }
    samples_ += std::ssize(values[0]);
    if (!oxygen_channel_ || values[0].empty()) return;

    // An oximeter that has no reading sends 0, or a number above 100.
    const double percent = values[*oxygen_channel_].back();
    spo2_percent_ = percent >= 1 && percent < 100.5 ? std::optional(percent) : std::nullopt;
}

void PulseAndBreathing::add_beat(double time_s) {
    beats_s_.push_back(time_s);
    if (beats_s_.size() > beats_kept) beats_s_.pop_front();
}

const PulseAndBreathing::PulseChannel* PulseAndBreathing::best_pulse() const {
    const auto best = std::ranges::find_if(
        pulses_, [](const auto& one) { return one.rate.bpm(one.detector.decided_s()).has_value(); });
    return best == pulses_.end() ? nullptr : &*best;
}

std::optional<double> PulseAndBreathing::heart_bpm() const {
    if (const PulseChannel* pulse = best_pulse()) return pulse->rate.bpm(pulse->detector.decided_s());
    const double now_s = static_cast<double>(samples_) / rate_hz_;
    if (beats_s_.size() <= intervals_averaged || now_s - beats_s_.back() > beats_stop_after_s) return bpm_elsewhere_;
    return 60 * intervals_averaged / (beats_s_.back() - beats_s_[beats_s_.size() - 1 - intervals_averaged]);
}

void PulseAndBreathing::describe(Readings& readings) const {
    readings.has_pulse_channel = has_pulse_channel_;
    readings.has_breathing_channel = has_breathing_channel_;
}

void PulseAndBreathing::measure(Readings& readings, double time_scale) const {
    const auto true_rate = [&](std::optional<double> rate) { return rate ? std::optional(*rate / time_scale) : rate; };
    readings.spo2_percent = spo2_percent_;
    if (readings.heart_rate_bpm) {
        for (const double beat_s : beats_s_) readings.recent_beats.push_back(sample_at(beat_s));
    }
    if (const PulseChannel* pulse = best_pulse()) {
        readings.pulse_bpm = true_rate(pulse->rate.bpm(pulse->detector.decided_s()));
        readings.steady_pulse_bpm = true_rate(pulse->rate.steady_bpm(pulse->detector.decided_s()));
        for (const double foot_s : pulse->rate.feet_s()) readings.recent_pulses.push_back(sample_at(foot_s));
    }
    for (const BreathingChannel& channel : breathing_) {
        if (!readings.breaths_per_min) readings.breaths_per_min = true_rate(channel.detector.breaths_per_min());

        // The patient breathes as long as the chest or the belly moves.
        const std::optional<double> since_s = channel.detector.since_breath_s();
        if (since_s && (!readings.since_breath_s || *since_s * time_scale < *readings.since_breath_s))
            readings.since_breath_s = *since_s * time_scale;
    }
}

}  // namespace tactus
