#include "core/simulation/patient.h"

#include <numbers>

namespace tactus {
namespace {

constexpr double counts_per_mv = 1000;
constexpr HeartVector breathing_sway{0.015, 0.035, 0.02};

}  // namespace

Patient::Patient(const PatientSettings& settings)
    : settings_(settings),
      conduction_(settings.sizes, settings.breathing, settings.seed, settings.breaths),
      noise_(~settings.seed) {
    change_rhythm(settings.rhythm, settings.bpm);
}

std::vector<Channel> Patient::channels() const {
    std::vector<Channel> result;
    result.reserve(standard_leads.size());
    for (const StandardLead& lead : standard_leads) {
        result.push_back({std::string(lead.name), "mV", settings_.rate_hz, counts_per_mv});
    }
    return result;
}

void Patient::change_rhythm(Rhythm rhythm, double bpm) {
    settings_.rhythm = rhythm;
    conduction_.change(rhythm, bpm, now_s());
}

std::vector<std::vector<double>> Patient::generate(size_t count) {
    constexpr double turn = 2 * std::numbers::pi;
    std::vector<std::vector<double>> leads(standard_leads.size(), std::vector<double>(count));
    beats_.clear();
    for (size_t i = 0; i < count; ++i, ++next_sample_) {
        const double time_s = now_s();
        if (settings_.later_rhythm && time_s >= settings_.change_at_s) {
            change_rhythm(*settings_.later_rhythm);
            settings_.later_rhythm.reset();
        }
        conduction_.advance(time_s, waves_, beats_);
        std::erase_if(waves_, [&](const Deflection& wave) { return wave.end_s() < time_s; });

        HeartVector heart;
        for (const Deflection& wave : waves_) heart += wave.at(time_s);
        const double breath = breath_at(time_s);
        heart = heart * (1 + 0.04 * breath);
        heart += breathing_sway * breath;
        if (settings_.flat_at_s && time_s >= *settings_.flat_at_s) heart = {};

        const double hum = settings_.hum_mv * std::sin(turn * settings_.mains_hz * time_s + 1);
        for (size_t lead = 0; lead < leads.size(); ++lead) {
            const double mv = heart.along(standard_leads.at(lead).axis) + hum + noise_.normal(settings_.noise_mv);
            leads[lead][i] = std::round(mv * counts_per_mv) / counts_per_mv;
        }
    }
    return leads;
}

}  // namespace tactus
