// One ECG lead, with running estimates of its QRS level, noise and period.
#pragma once

#include "core/base/statistics.h"
#include "core/filter/period.h"
#include "core/ppd/lead/lead_signal.h"

namespace tactus::ppd {

inline constexpr size_t most_leads = 16;
inline constexpr int64_t ticks_per_block = 32;

/// A lead's signal, and what it has lately been like. Medians throughout, so that an artefact changes nothing.
class Lead {
public:
    explicit Lead(const Channel& channel) : signal(channel) {}

    /// Takes in the block of ticks that ends at `end_tick`.
    void finish_block(int64_t end_tick);

    /// The usual height of the envelope at a QRS complex; 0 while the lead is flat or off.
    float level() const { return level_; }

    /// The usual height of the envelope between complexes.
    float floor() const { return floor_; }

    /// Whether enough signal has been seen for level() to be trusted.
    bool is_settled() const { return peaks_.size() >= 5; }

    /// Whether it has just been swinging from one limit of its converter to the other, as a loose input does.
    bool is_railed() const { return railed_blocks_ > 0; }

    const Period& period() const { return period_; }

    LeadSignal signal;

private:
    void look_past_opening_artefact();

    Period period_;
    std::vector<float> opening_peaks_;
    Recent<4> block_peaks_;
    Recent<15> peaks_;
    Recent<5> floors_;
    int dead_blocks_ = 0;
    int railed_blocks_ = 0;  ///< still to come, or if negative how long ago the last was
    float level_ = 0;
    float floor_ = 0;
};

}  // namespace tactus::ppd
