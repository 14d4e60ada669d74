#include "device/acquisition/rotation_lag_meter.h"

#include <algorithm>

namespace tactus {
namespace {

constexpr double kept_s = 6;

/// For a link that delivers in bursts.
constexpr double waited_s = 0.6;

}  // namespace

void RotationLagMeter::add(const Delivery& delivery) {
    const std::vector<Channel>& channels = delivery.stream->channels;
    const Block& block = delivery.block;
    if (block.is_gap() || std::ranges::none_of(channels, is_gyroscope)) return;
    const std::scoped_lock lock(mutex_);
    std::vector<TurnSample>& samples = turning_[delivery.stream->source];
    for (int64_t i = 0; i < block.length; ++i) {
        double speed = 0;
        for (size_t c = 0; c < channels.size(); ++c) {
            if (is_gyroscope(channels[c])) speed = std::hypot(speed, channels[c].to_physical(block.counts[c][i]));
        }
        if (!std::isnan(speed)) samples.push_back({delivery.times.at(i), speed});
    }
    const double oldest_s = delivery.times.first_s - kept_s;
    samples.erase(samples.begin(), std::ranges::lower_bound(samples, oldest_s, {}, &TurnSample::time_s));
}

std::vector<SourceId> RotationLagMeter::sources() const {
    const std::scoped_lock lock(mutex_);
    std::vector<SourceId> sources;
    sources.reserve(turning_.size());
    for (const auto& [source, samples] : turning_) sources.push_back(source);
    return sources;
}

std::vector<RotationLagMeter::Lag> RotationLagMeter::lags() const {
    std::unique_lock lock(mutex_);
    const auto turning = turning_;
    lock.unlock();
    if (turning.size() < 2) return {};
    const std::vector<TurnSample>& reference = turning.begin()->second;
    const std::optional<double> turn_s = fastest_turn_s(reference);
    const double reach_s = turn_reach_s + longest_lag_s;
    if (!turn_s || *turn_s - reach_s - waited_s < reference.front().time_s ||
        *turn_s + reach_s + waited_s > reference.back().time_s) {
        return {};
    }
    std::vector<Lag> lags;
    lags.reserve(turning.size());
    for (const auto& [source, samples] : turning) {
        lags.push_back({source, lags.empty() ? 0 : lag_of_turn(reference, samples, *turn_s)});
    }
    return lags;
}

}  // namespace tactus
