#include "device/protocol/sim/sim.h"

#include <deque>

#include "core/simulation/other_signals.h"
#include "core/simulation/patient.h"
#include "device/protocol/source_spec.h"

namespace tactus {
namespace {

/// After the computer has slept, the patient goes on from where it was, and the time between is a gap.
constexpr double longest_catch_up_s = 10;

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
            .seed = static_cast<uint64_t>(*spec.number("seed"))};
}

class SimDriver : public Driver {
public:
    explicit SimDriver(const SourceSpec& spec)
        : patient_(patient_from(spec)), signal_(spec.value("signal")), noise_mv_(*spec.number("noise")) {}

    void advance(Host& host) override {
        if (channels_.empty()) {
            channels_ = patient_.channels();
            if (signal_ != "ecg") channels_ = {{signal_ == "pulse" ? "ECG" : "PCG", "mV", channels_[0].rate_hz, 1000}};
            host.open_stream(channels_, 0);
        }
        const double rate_hz = channels_[0].rate_hz;
        const int64_t due = static_cast<int64_t>(host.now_s() * rate_hz) - passed_;
        passed_ += due;
        if (static_cast<double>(due) > longest_catch_up_s * rate_hz) return;
        const auto leads = patient_.generate(due);
        for (const TrueBeat& beat : patient_.true_beats()) beats_s_.push_back(beat.r_s);
        while (beats_s_.size() > 2 && beats_s_[2] < static_cast<double>(made_) / rate_hz) beats_s_.pop_front();

        std::vector<double> frame(channels_.size());
        for (int64_t i = 0; i < due; ++i, ++made_) {
            for (size_t lead = 0; lead < frame.size(); ++lead) {
                const double mv =
                    signal_ == "ecg" ? leads[lead][i] : other_signal(static_cast<double>(made_) / rate_hz);
                frame[lead] = std::round(channels_[lead].to_count(mv));
            }
            host.add(0, frame);
        }
        report_.address = rhythm_info(patient_.rhythm()).name;
    }

    void adjust(std::string_view /*setting*/, std::string_view rhythm) override {
        patient_.change_rhythm(*rhythm_named(rhythm));
        report_.address = rhythm;
    }

private:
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
    Random noise_{1};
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
             {.name = "then", .title = "Later rhythm", .kind = choice, .when_unset = "no change", .choices = choices},
             {"at", "Time of the change", number, 0, 864000, "s", "20"},
             {"rate", "Sample rate", number, 100, 2000, "Hz", "500"},
             choice_setting("signal", "Signal",
                            {{"ecg", "Twelve-lead ECG"},
                             {"sound", "Heart sound"},
                             {"ticks", "A ticking clock"},
                             {"pulse", "A 1 mV pulse"}}),
             {"seed", "Random seed", whole_number, 0, 1000000, "", "1"}},
        .make_driver = driver_of<SimDriver>};
}

}  // namespace tactus
