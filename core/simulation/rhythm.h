// The rhythms that can be simulated, with their names and rates.
#pragma once

#include <array>
#include <optional>
#include <string_view>

namespace tactus {

enum class Rhythm { brady, normal, tachy, block1, block2, block3, flutter, af, vt, vf, asystole };

struct RhythmInfo {
    Rhythm rhythm;
    std::string_view name;
    std::string_view title;
    double bpm;  ///< of the sinus node in the blocks, else of the ventricles
};

inline constexpr std::array<RhythmInfo, 11> rhythms{{
    {Rhythm::brady, "brady", "Sinus bradycardia", 40},
    {Rhythm::normal, "normal", "Normal sinus rhythm", 80},
    {Rhythm::tachy, "tachy", "Sinus tachycardia", 120},
    {Rhythm::block1, "block1", "First-degree block", 80},
    {Rhythm::block2, "block2", "Second-degree block", 80},
    {Rhythm::block3, "block3", "Third-degree block", 80},
    {Rhythm::flutter, "flutter", "Atrial flutter", 75},
    {Rhythm::af, "af", "Atrial fibrillation", 95},
    {Rhythm::vt, "vt", "Ventricular tachycardia", 170},
    {Rhythm::vf, "vf", "Ventricular fibrillation", 300},
    {Rhythm::asystole, "asystole", "Asystole", 60},
}};

constexpr const RhythmInfo& rhythm_info(Rhythm rhythm) {
    return rhythms.at(static_cast<size_t>(rhythm));
}

constexpr std::optional<Rhythm> rhythm_named(std::string_view name) {
    for (const RhythmInfo& info : rhythms) {
        if (info.name == name) return info.rhythm;
    }
    return std::nullopt;
}

}  // namespace tactus
