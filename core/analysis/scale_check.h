// Notices a signal whose beats are far too small for its unit, such as volts that are titled mV.
#pragma once

#include "core/ppd/beats/beat_finder.h"

namespace tactus {

/// Only the first beats decide, so a signal that shrinks later is taken as it is.
class ScaleCheck {
public:
    ScaleCheck(std::span<const ppd::Lead> leads, std::span<const Channel> channels, std::optional<bool> is_wrong)
        : leads_(leads), channels_(channels), is_wrong_(is_wrong) {}

    void add(const ppd::FoundBeat& found);
    bool is_wrong() const { return is_wrong_.value_or(false); }

private:
    std::span<const ppd::Lead> leads_;
    std::span<const Channel> channels_;
    std::optional<bool> is_wrong_;
    int tiny_beats_ = 0;
};

/// The beats of this long decide, in an adult's seconds from the first sample.
inline constexpr double scale_check_s = 10;

}  // namespace tactus
