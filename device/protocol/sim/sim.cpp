#include "device/protocol/sim/sim.h"

#include <deque>

#include "core/simulation/other_signals.h"
#include "core/simulation/patient.h"
#include "core/simulation/pulse_wave.h"
#include "device/protocol/source_spec.h"

namespace tactus {
namespace {

/// After the computer has slept, the patient goes on from where it was, and the time between is a gap.
constexpr double longest_catch_up_s = 10;

/// Of a usual pulse or breath, which are about 1 high.
constexpr double sensor_noise = 0.003;
constexpr double breathing_in_pulse = 0.05;
constexpr double pulse_in_breathing = 0.05;
constexpr double counts_per_unit = 1000;

PatientSettings patient_from(const SourceSpec& spec) {
    return {.rhythm = *rhythm_named(spec.address()),
            .bpm = spec.number("bpm").value_or(0),
            .rate_hz = *spec.number("rate"),
            .noise_mv = *spec.number("noise"),
            .hum_mv = *spec.number("hum"),
            .mains_hz = *spec.number("mains"),
            .breathing = *spec.number("breathing"),
            .later_rhythm = rhythm_named(spec.value("then")),
            .change_at_s = *spec.number("at"),
            .seed = static_cast<uint64_t>(*spec.number("seed")),
            .breaths = {*spec.number("breaths"), spec.number("apnoea_at")},
            .flat_at_s = spec.number("flat_at")};
}

class SimDriver : public Driver {
public:
    explicit SimDriver(const SourceSpec& spec)
        : patient_(patient_from(spec)),
          signal_(spec.value("signal")),
          noise_mv_(*spec.number("noise")),
          has_pulse_(spec.flag("ppg") || signal_ == "ppg"),
          has_breathing_(spec.flag("resp") || signal_ == "resp") {}

    void advance(Host& host) override {
        if (channels_.empty()) open(host);
        const double rate_hz = channels_[0].rate_hz;
        const int64_t due = static_cast<int64_t>(host.now_s() * rate_hz) - passed_;
        passed_ += due;
        if (static_cast<double>(due) > longest_catch_up_s * rate_hz) return;
        const auto leads = patient_.generate(due);
        for (const TrueBeat& beat : patient_.true_beats()) {
            beats_s_.push_back(beat.r_s);
            if (has_pulse_ || has_breathing_) pulse_.add(beat);
        }
        while (beats_s_.size() > 2 && beats_s_[2] < static_cast<double>(made_) / rate_hz) beats_s_.pop_front();

        std::vector<double> frame;
        for (int64_t i = 0; i < due; ++i, ++made_) {
            const double time_s = static_cast<double>(made_) / rate_hz;
            frame.clear();
            for (size_t lead = 0; lead < heart_channels_; ++lead)
                frame.push_back(signal_ == "ecg" ? leads[lead][i] : other_signal(time_s));
            add_pulse_and_breathing(time_s, frame);
            for (size_t c = 0; c < frame.size(); ++c) frame[c] = std::round(channels_[c].to_count(frame[c]));
            host.add(0, frame);
        }
        report_.address = rhythm_info(patient_.rhythm()).name;
    }

    void adjust(std::string_view /*setting*/, std::string_view rhythm) override {
        patient_.change_rhythm(*rhythm_named(rhythm));
        report_.address = rhythm;
    }

private:
    void open(Host& host) {
        channels_ = patient_.channels();
        const double rate_hz = channels_[0].rate_hz;
        if (signal_ == "ppg" || signal_ == "resp") {
            channels_.clear();
        } else if (signal_ != "ecg") {
            channels_ = {{signal_ == "pulse" ? "ECG" : "PCG", "mV", rate_hz, 1000}};
        }
        heart_channels_ = channels_.size();
        if (has_pulse_) channels_.push_back({"PPG", "NU", rate_hz, counts_per_unit, 0, ChannelKind::pulse});
        if (has_breathing_) channels_.push_back({"Resp", "NU", rate_hz, counts_per_unit, 0, ChannelKind::breathing});
        host.open_stream(channels_, 0);
    }

    /// Each sensor also picks up a little of the other's wave.
    void add_pulse_and_breathing(double time_s, std::vector<double>& frame) {
        if (!has_pulse_ && !has_breathing_) return;
        const double pulse = pulse_.at(time_s);
        const double breath = patient_.breath_at(time_s) / 2;
        const double noise = heart_channels_ > 0 ? sensor_noise : noise_mv_;
        if (has_pulse_) frame.push_back(pulse + breathing_in_pulse * breath + sensor_noise_.normal(noise));
        if (has_breathing_) frame.push_back(breath + pulse_in_breathing * pulse + sensor_noise_.normal(noise));
    }

    double other_signal(double time_s) {
        double value = noise_.normal() * noise_mv_;
        if (signal_ != "sound") return value + (signal_ == "ticks" ? clock_tick(time_s) : calibration_pulse_mv(time_s));
        for (size_t i = 0; i < beats_s_.size(); ++i) {
            const double interval_s = i == 0 ? 0.75 : std::min(beats_s_[i] - beats_s_[i - 1], 1.5);
            value += heart_sound(time_s - beats_s_[i], 60 / interval_s);
        }
        return value;
    }

    Patient patient_;
    std::string signal_;
    double noise_mv_;
    bool has_pulse_;
    bool has_breathing_;
    Random noise_{1};
    Random sensor_noise_{2};
    PulseWave pulse_;
    size_t heart_channels_ = 0;
    std::vector<Channel> channels_;
    std::deque<double> beats_s_;
    int64_t passed_ = 0;
    int64_t made_ = 0;
};

}  // namespace

Protocol sim_protocol() {
    using enum Setting::Kind;
    std::vector<Choice> choices;
    choices.reserve(rhythms.size());
    for (const RhythmInfo& info : rhythms) choices.push_back({info.name, info.title});
    return {
        .name = "sim",
        .title = "Simulated patient",
        .badge = "SIMULATED",
        .address = {.name = "rhythm",
                    .title = "Rhythm",
                    .kind = choice,
                    .usual = "normal",
                    .choices = choices,
                    .adjustable = true},
        .settings =
            {{"bpm", "Heart rate", number, 15, 300, "/min", "", "the rhythm's own"},
             {"noise", "Noise", number, 0, 2, "mV rms", "0.005"},
             {"hum", "Mains hum", number, 0, 5, "mV", "0"},
             choice_setting("mains", "Mains frequency", {{"50", "50 Hz"}, {"60", "60 Hz"}}),
             {"breathing", "Depth of breathing", number, 0, 4, "", "1"},
             {"breaths", "Breathing rate", number, 3, 120, "/min", "15"},
             {"apnoea_at", "Breathing stops at", number, 0, 864000, "s", "", "never"},
             {.name = "then", .title = "Later rhythm", .kind = choice, .when_unset = "no change", .choices = choices},
             {"at", "Time of the change", number, 0, 864000, "s", "20"},
             {"flat_at", "ECG goes flat at", number, 0, 864000, "s", "", "never"},
             {"rate", "Sample rate", number, 100, 2000, "Hz", "500"},
             choice_setting("signal", "Signal",
                            {{"ecg", "Twelve-lead ECG"},
                             {"sound", "Heart sound"},
                             {"ticks", "A ticking clock"},
                             {"pulse", "A 1 mV pulse"},
                             {"ppg", "Pulse wave (PPG)"},
                             {"resp", "Breathing"}}),
             flag_setting("ppg", "Add a pulse wave (PPG)"),
             flag_setting("resp", "Add a breathing channel"),
             {"seed", "Random seed", whole_number, 0, 1000000, "", "1"}},
        .make_driver = driver_of<SimDriver>};
}

}  // namespace tactus
