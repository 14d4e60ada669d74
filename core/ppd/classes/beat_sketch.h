// What is kept of a beat in order to classify it, once its signal has gone by.
#pragma once

#include <array>
#include <cstdint>
#include <memory_resource>
#include <optional>
#include <span>
#include <vector>

#include "core/base/prefetch.h"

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
    std::pmr::vector<LeadSketch> leads;
};

/// A record's sketches outgrow the cache, and each pass over them asks for them a little ahead.
inline void prefetch_after(std::span<const BeatSketch> sketches, size_t index) {
    constexpr size_t ahead = 4;
    if (index + ahead >= sketches.size()) return;
    for (const LeadSketch& lead : sketches[index + ahead].leads) prefetch(lead);
}

}  // namespace tactus::ppd
