#include "core/filter/period.h"

#include "core/base/statistics.h"
#include "core/kernels/kernels.h"
#include "core/signal/timebase.h"

namespace tactus::ppd {
namespace {

constexpr double lag_step_s = 2 * tick_s;
constexpr double memory_s = 5;
constexpr int64_t shortest_lag = 6;

}  // namespace

void Period::add(std::span<const float> envelope, float level) {
    const int64_t count = std::ssize(envelope) / 2;
    const int64_t first = recent_.end();
    const std::span<float> fresh = recent_.extend(count);
    // Capped, so that one artefact cannot outweigh many beats.
    const float scale = 1 / (2 * level);
    for (int64_t i = 0; i < count; ++i) fresh[i] = std::min((envelope[2 * i] + envelope[2 * i + 1]) * scale, 1.2F);

    const auto share = static_cast<float>(static_cast<double>(count) * lag_step_s / memory_s);
    const float mean_share = std::max(share, static_cast<float>(count) / static_cast<float>(first + count));
    const float mean =
        mean_ + mean_share * (std::reduce(fresh.begin(), fresh.end()) / static_cast<float>(count) - mean_);
    for (float& value : fresh) value -= mean;
    mean_ = mean;

    std::array<float, lags> added;
    kernels::correlate(recent_.from(first - lags + 1), fresh, added);
    for (size_t i = 0; i < lags; ++i) products_[i] = (1 - share) * products_[i] + added[i];
    if (recent_.end() - recent_.first() > 8 * lags) recent_.forget_before(recent_.end() - lags);
    find_peak();
}

float Period::correlation_at(double lag_s) const {
    const double place = lags - 1 - lag_s / lag_step_s;
    if (place < 0 || place >= lags - 1 || products_.back() <= 0) return 0;
    const auto before = static_cast<size_t>(place);
    const auto beyond = static_cast<float>(place - static_cast<double>(before));
    return (products_[before] + beyond * (products_[before + 1] - products_[before])) / products_.back();
}

/// The shortest lag that peaks nearly as high as any: multiples of the period peak too.
void Period::find_peak() {
    const auto at = [&](int64_t lag) { return products_[lags - 1 - lag]; };
    const float highest = kernels::range_of(std::span(products_).first(lags - shortest_lag)).highest;
    strength_ = 0;
    for (int64_t lag = shortest_lag; lag + 1 < lags && highest > 0 && at(0) > 0; ++lag) {
        if (at(lag) < 0.7F * highest || at(lag) < at(lag - 1) || at(lag) < at(lag + 1)) continue;
        strength_ = at(lag) / at(0);
        likeliest_s_ = (static_cast<double>(lag) + vertex_offset(at(lag - 1), at(lag), at(lag + 1))) * lag_step_s;
        return;
    }
}

}  // namespace tactus::ppd
