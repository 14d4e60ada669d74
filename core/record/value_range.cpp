#include "core/record/value_range.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/base/text.h"

namespace tactus {
namespace {

/// The bulk is all but a thousandth of the samples at each end; QRS complexes take far more. The cap bounds the memory.
constexpr int64_t samples_per_outlier = 1000;
constexpr int64_t most_outliers = 100'000;

/// With fewer, there is no telling what is usual.
constexpr int64_t fewest_samples = 20;

/// The bulk must keep twelve bits: half a microvolt for an ECG of 2 mV.
constexpr double bulk_steps = 4096;

/// A value this many times the bulk's width away from it is still kept.
constexpr double reach = 4;

/// The outermost first.
template <typename Heap>
std::vector<double> sorted(Heap heap) {
    std::vector<double> values(heap.size());
    for (auto value = values.rbegin(); !heap.empty(); heap.pop()) *value++ = heap.top();
    return values;
}

}  // namespace

RangeFinder::RangeFinder(int64_t samples)
    : tail_(std::clamp<int64_t>(samples / samples_per_outlier, 1, most_outliers) + 1) {}

void RangeFinder::add(double value) {
    if (std::isnan(value)) return;
    ++count_;
    if (lowest_.size() < tail_ || value < lowest_.top()) lowest_.push(value);
    if (highest_.size() < tail_ || value > highest_.top()) highest_.push(value);
    if (lowest_.size() > tail_) lowest_.pop();
    if (highest_.size() > tail_) highest_.pop();
}

ValueRange RangeFinder::whole() const {
    return count_ == 0 ? ValueRange() : ValueRange{sorted(lowest_)[0], sorted(highest_)[0]};
}

ValueRange RangeFinder::fitting(double steps) const {
    if (count_ < fewest_samples) return whole();
    const std::vector<double> lows = sorted(lowest_);
    const std::vector<double> highs = sorted(highest_);

    // Gaps make the tail shorter than it was planned.
    const size_t edge = std::min<size_t>(std::max<int64_t>(count_ / samples_per_outlier, 1), tail_ - 1);
    const double width = highs[edge] - lows[edge];
    if (!(width > 0) || (highs[0] - lows[0]) / steps <= width / bulk_steps) return whole();
    const ValueRange near{lows[edge] - reach * width, highs[edge] + reach * width};
    const auto is_near = [&](double value) { return near.contains(value); };
    return {*std::ranges::find_if(lows, is_near), *std::ranges::find_if(highs, is_near)};
}

bool Outliers::count(double value, double time_s) {
    if (!is_one(value)) return false;
    if (count_++ == 0) first_s_ = time_s;
    return true;
}

void Outliers::warn(const std::filesystem::path& path, const Channel& channel,
                    std::vector<std::string>& warnings) const {
    if (count_ == 0) return;
    warnings.push_back(fmt::format(
        "{}: cannot hold {} outlying sample{} of '{}', from {:.3f} s on, beside the others; written as missing",
        path.string(), count_, count_ == 1 ? "" : "s", excerpt(channel.name), first_s_));
}

}  // namespace tactus
