#include "device/protocol/sim/sim.h"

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
    explicit SimDriver(const SourceSpec& spec) : patient_(patient_from(spec)) {}

    void advance(double elapsed_s, SampleSink& sink) override {
        if (channels_.empty()) sink.open_stream(channels_ = patient_.channels());
        const double rate_hz = channels_[0].rate_hz;
        const int64_t due = static_cast<int64_t>(elapsed_s * rate_hz) - sent_;
        sent_ += due;
        if (static_cast<double>(due) > longest_catch_up_s * rate_hz) return;
        const auto leads = patient_.generate(due);
        std::vector<double> frame(leads.size());
        for (int64_t i = 0; i < due; ++i) {
            for (size_t lead = 0; lead < leads.size(); ++lead) frame[lead] = channels_[lead].to_count(leads[lead][i]);
            sink.add(0, frame);
        }
    }

    void adjust(std::string_view /*setting*/, std::string_view rhythm) override {
        patient_.change_rhythm(*rhythm_named(rhythm));
    }

    std::string_view address() const override { return rhythm_info(patient_.rhythm()).name; }

private:
    Patient patient_;
    std::vector<Channel> channels_;
    int64_t sent_ = 0;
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
             {.name = "mains",
              .title = "Mains frequency",
              .kind = choice,
              .usual = "50",
              .choices = {{"50", "50 Hz"}, {"60", "60 Hz"}}},
             {"breathing", "Depth of breathing", number, 0, 4, "", "1"},
             {.name = "then", .title = "Later rhythm", .kind = choice, .when_unset = "no change", .choices = choices},
             {"at", "Time of the change", number, 0, 864000, "s", "20"},
             {"rate", "Sample rate", number, 100, 2000, "Hz", "500"},
             {"seed", "Random seed", whole_number, 0, 1000000, "", "1"}},
        .make_driver = [](const SourceSpec& spec) -> std::unique_ptr<Driver> {
            return std::make_unique<SimDriver>(spec);
        }};
}

}  // namespace tactus
