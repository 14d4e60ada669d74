#include "core/rhythm/cadence.h"

#include <complex>
#include <numbers>

#include "core/base/statistics.h"
#include "core/base/text.h"

namespace tactus {
namespace {

constexpr double window_s = 3;
constexpr double judged_every_s = 0.5;

/// From a brisk walk to a sprint, in steps a second.
constexpr double slowest_hz = 1.4;
constexpr double frequency_step_hz = 0.1;
constexpr int frequencies = 23;
constexpr double lowest_rate_hz = 10;

/// Steps shake the chest by a fifth of gravity or more, and the heart itself by under a fiftieth.
constexpr double least_shake = 0.12;

/// The share of the movement that must be at the one rate.
constexpr double least_share = 0.4;

std::optional<double> gravity_in(std::string_view unit) {
    const std::string name = lowercase(unit);
    if (name == "g") return 1;
    if (name == "mg") return 1000;
    return name.starts_with("m/s") ? std::optional(9.81) : std::nullopt;
}

}  // namespace

std::vector<size_t> accelerometer_channels(std::span<const Channel> channels) {
    std::vector<size_t> axes;
    for (size_t i = 0; i < channels.size() && axes.size() < 3; ++i) {
        const Channel& channel = channels[i];
        const bool is_accelerometer = channel.kind() == ChannelKind::motion &&
                                      (gravity_in(channel.unit) || lowercase(channel.name).starts_with("acc"));
        if (is_accelerometer && channel.rate_hz >= lowest_rate_hz &&
            (axes.empty() || channel.rate_hz == channels[axes[0]].rate_hz))
            axes.push_back(i);
    }
    return axes;
}

CadenceMeter::CadenceMeter(std::span<const Channel> axes) : recent_(axes.size()) {
    if (axes.empty()) return;
    rate_hz_ = axes[0].rate_hz;
    gravity_ = gravity_in(axes[0].unit);
}

std::vector<Cadence> CadenceMeter::push(std::span<const std::vector<double>> samples) {
    std::vector<Cadence> found;
    const auto window = static_cast<size_t>(window_s * rate_hz_);
    for (size_t i = 0; !recent_.empty() && i < samples[0].size(); ++i) {
        for (size_t axis = 0; axis < recent_.size(); ++axis) {
            recent_[axis].push_back(samples[axis][i]);
            if (recent_[axis].size() > window) recent_[axis].pop_front();
        }
        if (++count_ % std::llround(judged_every_s * rate_hz_) != 0 || recent_[0].size() < window) continue;
        if (const std::optional<double> hz = step_hz()) found.push_back({static_cast<double>(count_) / rate_hz_, *hz});
    }
    return found;
}

std::optional<double> CadenceMeter::step_hz() const {
    double steady = 0;
    double variance = 0;
    for (const std::deque<double>& axis : recent_) {
        steady += std::pow(mean(axis), 2);
        variance += std::pow(standard_deviation(axis), 2);
    }
    if (!(std::sqrt(variance) > least_shake * gravity_.value_or(std::sqrt(steady)))) return std::nullopt;
    std::optional<double> best;
    double most_power = least_share * variance;
    for (int step = 0; step < frequencies; ++step) {
        const double hz = slowest_hz + step * frequency_step_hz;
        const std::complex<double> turn = std::polar(1.0, 2 * std::numbers::pi * hz / rate_hz_);
        double power = 0;
        for (const std::deque<double>& axis : recent_) {
            const double level = mean(axis);
            std::complex<double> sum;
            for (const double value : axis) sum = sum * turn + (value - level);
            power += 2 * std::norm(sum / static_cast<double>(axis.size()));
        }
        if (power <= most_power) continue;
        most_power = power;
        best = hz;
    }
    return best;
}

}  // namespace tactus
