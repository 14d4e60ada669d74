#include "core/ppd/lead/lead.h"

namespace tactus::ppd {

void Lead::finish_block(int64_t end_tick) {
    const std::span<const float> block = signal.envelope().between(end_tick - ticks_per_block, end_tick);
    const float peak = std::ranges::max(block);

    // A constant leaves only rounding error, a tiny share of its own size.
    const bool dead = peak <= 2e-6F * std::abs(signal.wide()[end_tick * samples_per_tick]);
    dead_blocks_ = dead ? dead_blocks_ + 1 : 0;
    if (dead_blocks_ > 6) {
        // It may come back with other electrodes and another gain.
        block_peaks_.clear();
        peaks_.clear();
        floors_.clear();
        level_ = floor_ = 0;
    }
    if (!dead) {
        // Four blocks hold a beat at any rate down to 30 a minute.
        block_peaks_.add(peak);
        const float recent_peak = std::ranges::max(block_peaks_.values());
        if (block_peaks_.size() > 1) peaks_.add(recent_peak);
        level_ = peaks_.empty() ? recent_peak : peaks_.median();

        std::array<float, ticks_per_block / 4> thinned{};
        for (size_t i = 0; i < thinned.size(); ++i) thinned[i] = block[4 * i];
        floors_.add(quantile_in_place(thinned, 0.4));
        floor_ = floors_.median();
    }
    if (level_ > 0) period_.add(block, level_);
}

}  // namespace tactus::ppd
