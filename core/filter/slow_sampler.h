// Brings a slow wave, such as a pulse or a breath, from any sample rate to a detector's own.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "core/filter/iir.h"

namespace tactus {

/// A low-pass and a linear interpolation, one sample at a time. The output starts at zero, and output n belongs to the
/// time n / to_hz, less delay_s().
class SlowSampler {
public:
    struct Sample {
        double value;
        double missing_s;    ///< how long the input has been missing; its last level is held meanwhile
        double unchanged_s;  ///< how long the input has been constant, so that only rounding moves the value
        double jitter;       ///< the mean change from one input to the next, over the last second or so
    };

    /// After a gap of more than `longest_dropout_s` the signal resumes from the held level, without a step.
    SlowSampler(double from_hz, double to_hz, double cutoff_hz, double longest_dropout_s)
        : from_hz_(from_hz),
          step_(from_hz / to_hz),
          longest_dropout_s_(longest_dropout_s),
          sections_(design_iir_low_pass(std::min(cutoff_hz, highest_cutoff_share * from_hz), order, from_hz)),
          low_pass_(sections_) {}

    /// Calls take(Sample) for each output that this input completes.
    void push(double input, const auto& take) {
        const double before = held_;
        if (std::abs(input) < largest) {
            if (!started_ || seconds(missing_run_) > longest_dropout_s_) offset_ = input - held_;
            started_ = true;
            missing_run_ = 0;
            held_ = input - offset_;
        } else {
            ++missing_run_;
        }
        unchanged_run_ = held_ == before ? unchanged_run_ + 1 : 0;
        jitter_ += (std::abs(held_ - before) - jitter_) / (1 + from_hz_);
        const double filtered = low_pass_.step(held_);
        for (const auto now = static_cast<double>(inputs_++); place() <= now; ++outputs_) {
            take(Sample{std::lerp(filtered, last_filtered_, now - place()), seconds(missing_run_),
                        seconds(unchanged_run_), jitter_});
        }
        last_filtered_ = filtered;
    }

    /// Of the low-pass, well below its cutoff.
    double delay_s() const {
        double samples = 0;
        for (const Biquad& section : sections_)
            samples += 1 - (section.a1 + 2 * section.a2) / (1 + section.a1 + section.a2);
        return samples / from_hz_;
    }

private:
    static constexpr int order = 4;
    static constexpr double highest_cutoff_share = 0.4;

    /// Beyond this a sample counts as missing, so that what is made of it stays within a float's range.
    static constexpr double largest = 1e15;

    double seconds(int64_t samples) const { return static_cast<double>(samples) / from_hz_; }
    double place() const { return static_cast<double>(outputs_) * step_; }

    double from_hz_;
    double step_;
    double longest_dropout_s_;
    std::vector<Biquad> sections_;
    IirFilter low_pass_;
    bool started_ = false;
    double offset_ = 0;
    double held_ = 0;
    double jitter_ = 0;
    double last_filtered_ = 0;
    int64_t missing_run_ = 0;
    int64_t unchanged_run_ = 0;
    int64_t inputs_ = 0;
    int64_t outputs_ = 0;
};

}  // namespace tactus
