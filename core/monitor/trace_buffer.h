// A ring buffer of one channel's filtered samples.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace tactus {

/// Filtered samples of one channel. They replace any given before for the same place.
struct TraceRun {
    size_t channel = 0;
    int64_t first_sample = 0;
    std::vector<float> values;
};

class TraceBuffer {
public:
    TraceBuffer(double kept_s, double rate_hz)
        : ring_(static_cast<size_t>(std::clamp(kept_s * rate_hz, fewest_samples, most_samples_kept)), NAN) {}

    /// Samples skipped since the last run are missing.
    void write(const TraceRun& run) {
        const int64_t size = std::ssize(ring_);
        for (int64_t i = std::max(end_, run.first_sample - size); i < run.first_sample; ++i) ring_[i % size] = NAN;
        int64_t place = run.first_sample % size;
        for (const float value : run.values) {
            ring_[place] = value;
            if (++place == size) place = 0;
        }
        end_ = std::max(end_, run.first_sample + std::ssize(run.values));
    }

    /// Missing outside what is kept.
    float at(int64_t sample) const {
        return sample < first_sample() || sample >= end_ ? NAN : ring_[sample % std::ssize(ring_)];
    }

    int64_t first_sample() const { return std::max<int64_t>(0, end_ - std::ssize(ring_)); }
    int64_t end_sample() const { return end_; }

private:
    static constexpr double fewest_samples = 16;
    static constexpr double most_samples_kept = 1 << 20;

    std::vector<float> ring_;
    int64_t end_ = 0;
};

}  // namespace tactus
