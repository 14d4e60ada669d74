#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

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
        // Squares of the result must stay within a float's range.
        held_ = static_cast<float>(std::clamp(sample - offset_, -1e15, 1e15));
        return held_;
    }

    bool in_gap() const { return missing_run_ > longest_dropout_; }
    int64_t missing_run() const { return missing_run_; }

private:
    int64_t longest_dropout_;
    int64_t missing_run_ = 0;
    bool started_ = false;
    double offset_ = 0;
    float held_ = 0;
};

}  // namespace tactus
