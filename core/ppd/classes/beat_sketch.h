// What is kept of a beat in order to classify it, once its signal has gone by.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

namespace tactus::ppd {

inline constexpr size_t most_leads_classified = 3;

/// One beat on one lead. Places are in samples from the centre of the complex.
struct LeadSketch {
    static constexpr int64_t before = 112;
    static constexpr int64_t after = 128;

    size_t lead = 0;
    float clarity = 0;  ///< how much say the beat finder gave the lead
    float qrs_logit = 0;
    float roughness = 0;
    float qrs_onset = 0;
    float qrs_s = 0;
    float p_logit = 0;
    std::optional<float> pr_s;  ///< from the peak of P
    std::array<float, before + after> wave{};

    const float* centred() const { return &wave[before]; }
};

struct BeatSketch {
    double time_s = 0;
    std::optional<double> before_s;  ///< the intervals on each side, unless a gap lies there
    std::optional<double> after_s;
    float confidence = 1;
    bool follows_spike = false;
    bool repeats = false;  ///< it is so like the beat before, in its waves and its interval, that it can stand for it
    std::vector<LeadSketch> leads;

    /// A record's sketches outgrow the cache, and each pass over them asks for them a little ahead.
    void prefetch() const {
        constexpr size_t floats_a_line = 16;
        for (const LeadSketch& lead : leads) {
            __builtin_prefetch(&lead);
            for (size_t i = 0; i < lead.wave.size(); i += floats_a_line) __builtin_prefetch(&lead.wave[i]);
        }
    }
};

}  // namespace tactus::ppd
