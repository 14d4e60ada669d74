#include "core/ppd/lead/spike_remover.h"

#include <cmath>
#include <utility>

#include "core/base/statistics.h"
#include "core/kernels/kernels.h"

namespace tactus::ppd {
namespace {

/// A pulse lasts under 2 ms, and a recorder's filter widens it to this on each side. An R wave takes 16 ms to rise.
constexpr double half_width_s = 0.0055;

/// At half its height a spike is no wider than this, or than two samples. The sharpest R waves are 8 ms wide.
constexpr double widest_s = 0.0065;

/// A spike stands this many times as high as any change over the same time in the moments before it.
constexpr float least_contrast = 4.5F;
constexpr double context_s = 0.04;

/// As a share of its fall, how much further the signal may go in the same time again.
constexpr float most_further_fall = 0.35F;

/// A monitor's steep filter at 30 to 70 Hz turns a pulse into lobes of one length, which grow toward it. A notched QRS
/// complex has lobes too, but of any length and height. Each swings by at least this share of the largest, from the
/// pulse outward. A beat may hide the later ones, and further out the signal is calm.
constexpr double shortest_lobe_s = 0.007;
constexpr double longest_lobe_s = 0.0165;
constexpr double lobe_tolerance_s = 0.0045;
constexpr std::array least_lobe_shares{0.4F, 0.12F, 0.05F, 0.025F};
constexpr size_t lobes_after = 2;
constexpr float most_calm_share = 0.15F;

/// Anything smaller could not pass for a beat. Without a calibration, it is a share of the signal's recent range.
constexpr double least_height_mv = 0.25;
constexpr float least_share_of_range = 0.25F;
constexpr double range_s = 2;

/// What a spike leaves stays under 0.15 mV, the smallest beat that monitors count, or else under a share of its height.
constexpr float least_beat_share = 0.6F;
constexpr float most_remains_share = 0.04F;

/// No pacemaker keeps up 220 pulses a minute. Sharp peaks that do are interference, or a rodent's beats.
constexpr double fastest_pacing_s = 0.27;
constexpr int most_fast_in_a_row = 1;

/// After a pulse the electrode discharges, exponentially and within about this time.
constexpr double recovery_s = 0.14;
constexpr std::array recovery_constants_s{0.005, 0.008, 0.012, 0.018, 0.027, 0.04, 0.06, 0.09};

/// What follows a spike is that discharge alone if the rest is within this share of its height.
constexpr float most_unexplained = 0.3F;

/// Joins the samples at the two ends by a straight line.
void bridge(std::span<float> samples) {
    for (size_t i = 1; i + 1 < samples.size(); ++i)
        samples[i] =
            std::lerp(samples.front(), samples.back(), static_cast<float>(i) / static_cast<float>(samples.size() - 1));
}

}  // namespace

SpikeRemover::SpikeRemover(double rate_hz, std::optional<double> millivolts_per_unit)
    : rate_hz_(rate_hz),
      half_width_(static_cast<int64_t>(std::ceil(half_width_s * rate_hz))),
      lobe_(static_cast<int64_t>(longest_lobe_s * rate_hz)),
      context_(std::llround(context_s * rate_hz)),
      recovery_(std::llround(recovery_s * rate_hz)) {
    if (millivolts_per_unit) least_height_ = static_cast<float>(least_height_mv / *millivolts_per_unit);
}

int64_t SpikeRemover::clean(History& input) {
    if (rate_hz_ < lowest_spike_rate_hz) return input.end();
    const int64_t end = input.end() - half_width_;
    while ((next_ = next_suspect(input, end)) < end && next_ + 3 * lobe_ < input.end()) {
        const bool rings = is_ringing_spike(input, next_);
        if (rings || is_spike(input, next_)) {
            if (next_ + half_width_ + recovery_ >= input.end()) break;
            const double time_s = static_cast<double>(next_) / rate_hz_;
            if (!is_too_fast(time_s)) {
                const float height = std::abs(input[next_] - input[next_ - half_width_]);
                spikes_.push_back(
                    {time_s, least_height_ ? least_beat_share * *least_height_ : most_remains_share * height});
                rings ? remove_ringing(input, next_) : remove_discharge(input, next_);
                if (!rings) bridge(input.change(next_ - half_width_, next_ + half_width_ + 1));
            }
            next_ += rings ? 2 * lobe_ : half_width_;
        }
        ++next_;
    }
    return std::max<int64_t>(0, next_ - 3 * lobe_ / 2);
}

int64_t SpikeRemover::next_suspect(const History& input, int64_t end) const {
    if (next_ >= end) return next_;
    const kernels::SpikeTest test{half_width_, 2 * context_, 0.5F * least_height_.value_or(0), least_contrast};
    return next_ + static_cast<int64_t>(kernels::find_spike(input.from(next_), end - next_, test));
}

bool SpikeRemover::is_spike(const History& input, int64_t at) const {
    const int64_t w = half_width_;
    const float* x = input.from(at);
    const float sign = x[0] > x[-w] ? 1 : -1;
    const float rise = sign * (x[0] - x[-w]);
    const float fall = sign * (x[0] - x[w]);
    if (fall < 0.5F * rise || sign * x[1] > sign * x[0]) return false;

    const auto width = std::count_if(x - w, x + w + 1, [&](float value) { return sign * (x[0] - value) < rise / 2; });
    if (static_cast<double>(width) > std::max(2.0, widest_s * rate_hz_)) return false;

    // The fall of an R wave goes on. A spike's is over, or has turned into the slower discharge.
    if (sign * (x[w] - x[2 * w]) > most_further_fall * fall) return false;
    for (int64_t i = -context_; i <= -w; ++i) {
        if (least_contrast * std::abs(x[i] - x[i - w]) >= rise) return false;
    }
    return is_tall(input, at, rise);
}

bool SpikeRemover::is_ringing_spike(const History& input, int64_t at) const {
    const float* x = input.from(at);
    const float sign = x[0] > x[-half_width_] ? 1 : -1;
    if (sign * x[1] > sign * x[0] || sign * x[-1] >= sign * x[0]) return false;
    std::array<float, least_lobe_shares.size()> before{};
    std::array<float, lobes_after> after{};
    double shortest_s = INFINITY;
    double longest_s = 0;
    const auto follow = [&](int64_t direction, std::span<float> swings) {
        int64_t top = 0;
        for (float way = -sign; float& swing : swings) {
            way = -way;
            int64_t next = top;
            while (std::abs(next - top) <= lobe_ && way * x[next + direction] <= way * x[next]) next += direction;
            const double length_s = static_cast<double>(std::abs(next - top)) / rate_hz_;
            if (length_s < shortest_lobe_s || length_s > longest_lobe_s) return false;
            shortest_s = std::min(shortest_s, length_s);
            longest_s = std::max(longest_s, length_s);
            swing = way * (x[std::exchange(top, next)] - x[next]);
        }
        return std::ranges::is_sorted(swings, std::greater());
    };
    if (!follow(-1, before) || !follow(1, after) || longest_s - shortest_s > lobe_tolerance_s) return false;
    const float largest = std::max(before[0], after[0]);
    for (const std::span<const float> side : std::array<std::span<const float>, 2>{before, after}) {
        for (size_t i = 0; i < side.size(); ++i) {
            if (side[i] < least_lobe_shares[i] * largest) return false;
        }
    }
    for (int64_t i = -2 * context_; i < -2 * context_ + lobe_; ++i) {
        if (std::abs(x[i] - x[i - half_width_]) > most_calm_share * largest) return false;
    }
    return is_tall(input, at, largest / 2);
}

bool SpikeRemover::is_tall(const History& input, int64_t at, float height) const {
    if (least_height_) return height >= *least_height_;
    const int64_t first = std::max<int64_t>(-span(), at - std::llround(range_s * rate_hz_));
    return height > least_share_of_range * kernels::peak_to_peak(input.between(first, at - 2 * lobe_));
}

bool SpikeRemover::is_too_fast(double time_s) {
    fast_in_a_row_ = time_s - last_sharp_s_ < fastest_pacing_s ? fast_in_a_row_ + 1 : 0;
    last_sharp_s_ = time_s;
    return fast_in_a_row_ > most_fast_in_a_row;
}

/// The tall lobes are bridged, and the low ones after them averaged away, since a beat may lie under those.
void SpikeRemover::remove_ringing(History& input, int64_t at) const {
    const int64_t reach = 3 * lobe_ / 2;
    const std::span<const float> kept = input.between(at + reach, at + half_width_ + recovery_);
    std::vector<float> smoothed;
    for (int64_t i = 0; i < 3 * lobe_; ++i)
        smoothed.push_back(static_cast<float>(mean(kept.subspan(std::max<int64_t>(0, i - reach / 2), reach))));
    const auto level = static_cast<float>(mean(input.between(at - 2 * reach, at - reach)));
    std::ranges::copy(smoothed, input.change(at + reach, at + reach + std::ssize(smoothed)).begin());
    const std::span<float> lobes = input.change(at - reach, at + reach + 1);
    lobes[0] = level;
    bridge(lobes);
}

/// The discharge goes too where no beat follows, since it is as tall and as wide as one.
void SpikeRemover::remove_discharge(History& input, int64_t at) const {
    const int64_t w = half_width_;
    const std::span<float> tail = input.change(at + w, at + w + recovery_);
    const float level = input[at - w];
    const float height = tail[0] - level;
    float least_rest = most_unexplained * std::abs(height);
    std::optional<float> best_decay;
    for (const double constant_s : recovery_constants_s) {
        const auto decay = static_cast<float>(std::exp(-1 / (constant_s * rate_hz_)));
        float rest = 0;
        float expected = height;
        for (const float value : tail) {
            rest = std::max(rest, std::abs(value - level - expected));
            expected *= decay;
        }
        if (rest >= least_rest) continue;
        least_rest = rest;
        best_decay = decay;
    }
    if (best_decay) {
        float expected = height;
        for (size_t i = 0; i < tail.size(); ++i, expected *= *best_decay) {
            const float left = static_cast<float>(tail.size() - i) / static_cast<float>(tail.size());
            tail[i] -= expected * std::min(1.0F, 3 * left);
        }
    }
}

void SpikeRemover::forget_before(double time_s) {
    while (!spikes_.empty() && spikes_.front().time_s < time_s) spikes_.pop_front();
}

}  // namespace tactus::ppd
