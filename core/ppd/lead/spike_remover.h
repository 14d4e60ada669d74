// Finds a pacemaker's spikes in one lead, and takes them out before the filters smear them into beats.
#pragma once

#include <deque>
#include <optional>

#include "core/signal/history.h"

namespace tactus::ppd {

/// Under this rate a spike is no narrower than an R wave.
inline constexpr double lowest_spike_rate_hz = 240;

struct Spike {
    double time_s;
    float least_beat;  ///< anything smaller beside it is what its removal has left, in the lead's unit
};

class SpikeRemover {
public:
    SpikeRemover(double rate_hz, std::optional<double> millivolts_per_unit);

    /// How many samples of silence the input must start with.
    int64_t span() const { return 4 * context_; }

    /// Cleans `input` in place as far as can be decided, and returns the end of what is final.
    int64_t clean(History& input);

    /// In order of time.
    const std::deque<Spike>& spikes() const { return spikes_; }
    void forget_before(double time_s);

private:
    int64_t next_suspect(const History& input, int64_t end) const;
    bool is_spike(const History& input, int64_t at) const;
    bool is_ringing_spike(const History& input, int64_t at) const;
    bool is_tall(const History& input, int64_t at, float height) const;
    bool is_too_fast(double time_s);
    void remove_discharge(History& input, int64_t at) const;
    void remove_ringing(History& input, int64_t at) const;

    double rate_hz_;
    int64_t half_width_;
    int64_t lobe_;
    int64_t context_;
    int64_t recovery_;
    std::optional<float> least_height_;
    int64_t next_ = 0;
    std::deque<Spike> spikes_;
    double last_sharp_s_ = -1;
    int fast_in_a_row_ = 0;
};

}  // namespace tactus::ppd
