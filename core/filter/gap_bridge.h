// Fills missing samples so that a filter can run across them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>

#include "core/kernels/kernels.h"

namespace tactus {

/// Makes a signal safe to filter. It starts at zero and holds its level through missing samples. After a real gap
/// it resumes from that level, so that the filters see no step.
class GapBridge {
public:
    /// Dropouts up to this long are passed over; longer ones are gaps.
    static constexpr double longest_dropout_s = 0.04;

    explicit GapBridge(double rate_hz) : longest_dropout_(std::llround(longest_dropout_s * rate_hz)) {}

    float step(double sample) {
        if (!std::isfinite(sample)) {
            ++missing_run_;
            return held_;
        }
        if (!started_ || in_gap()) offset_ = sample - held_;
        started_ = true;
        missing_run_ = 0;
        held_ = static_cast<float>(std::clamp<double>(sample - offset_, -largest, largest));
        return held_;
    }

    /// Does what step() would for each sample, if there is nothing to bridge. If there is, it does nothing and says so.
    bool pass(std::span<const double> samples, std::span<float> out) {
        if (missing_run_ > 0 || samples.empty()) return false;
        const double offset = started_ ? offset_ : samples[0];
        if (!kernels::subtract_within(samples, offset, largest, out.data())) return false;
        started_ = true;
        offset_ = offset;
        held_ = out.back();
        return true;
    }

    bool in_gap() const { return missing_run_ > longest_dropout_; }
    int64_t missing_run() const { return missing_run_; }

private:
    /// Squares of the result must stay within a float's range.
    static constexpr float largest = 1e15F;

    int64_t longest_dropout_;
    int64_t missing_run_ = 0;
    bool started_ = false;
    double offset_ = 0;
    float held_ = 0;
};

}  // namespace tactus
