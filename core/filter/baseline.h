// Removes baseline wander with two median filters.
#pragma once

#include <deque>
#include <optional>
#include <span>
#include <vector>

namespace tactus {

/// Subtracts the baseline, found by a 200 ms median (which drops QRS and P) followed by a 600 ms one (which drops
/// T). Unlike a high-pass it leaves the ST level alone. Output n belongs to the time of input n.
class BaselineRemover {
public:
    explicit BaselineRemover(double rate_hz);

    void push(std::span<const float> in, std::vector<float>& out);
    size_t latency_samples() const { return narrow_.half + wide_.half; }

private:
    struct SlidingMedian {
        size_t half;
        std::deque<float> arrived;
        std::vector<float> sorted;

        std::optional<float> step(float sample);
    };

    SlidingMedian narrow_;
    SlidingMedian wide_;
    std::deque<float> waiting_;
};

}  // namespace tactus
