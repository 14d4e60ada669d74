#include "core/ppd/lead/lead.h"

#include "core/kernels/kernels.h"

namespace tactus::ppd {
namespace {

constexpr size_t opening_blocks = 10;

/// The fourth lowest of every fourth tick: an insertion sort that keeps only that many, and never branches.
float quiet_level(std::span<const float> block) {
    std::array<float, 4> lowest{INFINITY, INFINITY, INFINITY, INFINITY};
    for (int64_t tick = 0; tick < ticks_per_block; tick += 4) {
        for (size_t i = lowest.size() - 1; i > 0; --i)
            lowest[i] = std::min(lowest[i], std::max(lowest[i - 1], block[tick]));
        lowest[0] = std::min(lowest[0], block[tick]);
    }
    return lowest.back();
}

/// A loose input spends half its time at the limits, and some of it at each. A clipped ECG rests between them.
constexpr double least_share_at_rails = 0.5;
constexpr double least_share_at_each = 0.04;
constexpr float rail_margin = 0.004F;

/// It may rest at one limit for a while, so a second verdict within two seconds lasts two more. One alone may be a
/// pulse.
constexpr int blocks_railed = 4;

bool swings_between_rails(std::span<const float> samples) {
    const auto [lowest, highest] = kernels::range_of(samples);
    const float margin = rail_margin * (highest - lowest);
    const auto [low, high] = kernels::count_outside(samples, {lowest + margin, highest - margin});
    const auto count = static_cast<double>(samples.size());
    return static_cast<double>(low + high) > least_share_at_rails * count &&
           static_cast<double>(std::min(low, high)) > least_share_at_each * count;
}

}  // namespace

void Lead::finish_block(int64_t end_tick) {
    const std::span<const float> block = signal.envelope().between(end_tick - ticks_per_block, end_tick);
    const float peak = kernels::range_of(block).highest;

    const auto input_at = [&](int64_t tick) {
        return static_cast<int64_t>(static_cast<double>(tick) * tick_s * signal.input_rate_hz());
    };
    const bool is_loose =
        swings_between_rails(signal.input().between(input_at(end_tick - ticks_per_block), input_at(end_tick)));
    const bool was_loose = railed_blocks_ > -blocks_railed;
    railed_blocks_ = is_loose ? (was_loose ? blocks_railed : 1) : std::max(-blocks_railed, railed_blocks_ - 1);

    // A constant leaves only rounding error, a tiny share of its own size.
    const bool dead = peak <= 2e-6F * std::abs(signal.wide()[end_tick * samples_per_tick]);
    dead_blocks_ = dead ? dead_blocks_ + 1 : 0;
    if (dead_blocks_ > 6) {
        // It may come back with other electrodes and another gain.
        block_peaks_.clear();
        opening_peaks_.clear();
        peaks_.clear();
        floors_.clear();
        level_ = floor_ = 0;
    }
    if (!dead) {
        // Four blocks hold a beat at any rate down to 30 a minute.
        block_peaks_.add(peak);
        const float recent_peak = block_peaks_.quantile(1);
        if (block_peaks_.size() > 1) peaks_.add(recent_peak);
        level_ = peaks_.empty() ? recent_peak : peaks_.median();

        floors_.add(quiet_level(block));
        floor_ = floors_.median();

        if (opening_peaks_.size() < opening_blocks) {
            opening_peaks_.push_back(peak);
            look_past_opening_artefact();
        }
    }
    if (level_ > 0) period_.add(block, level_);
}

/// A median of so few blocks is not yet proof against one artefact. If the tallest block towers over others that are
/// alike and stand clear of the floor, those hold the beats. A lone beat towers over its P and T as well, though less,
/// so a low tower takes three such blocks.
void Lead::look_past_opening_artefact() {
    std::vector<float> others = opening_peaks_;
    const auto tallest = std::ranges::max_element(others);
    const float tower = *tallest;
    const bool spills_back = tallest != others.begin() && (tallest + 1 == others.end() || tallest[-1] > tallest[1]);
    const auto first = spills_back ? tallest - 1 : tallest;
    others.erase(first, std::min(first + 2, others.end()));
    if (others.size() < 3) return;
    std::ranges::sort(others, std::greater());
    const float least = others[tower > 20 * others[0] ? 1 : 2];
    if (tower > 5 * others[0] && others[0] < 2 * least && least > 4 * floor_) level_ = std::min(level_, others[0]);
}

}  // namespace tactus::ppd
