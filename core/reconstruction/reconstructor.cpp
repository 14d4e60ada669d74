#include "core/reconstruction/reconstructor.h"

#include <cmath>
#include <numbers>

#include "core/signal/channel.h"

namespace tactus {
namespace {

/// With these, the band is flat up to 0.39 of the lower rate, and 80 dB down from half of it on.
constexpr int zero_crossings = 22;
constexpr double kaiser_beta = 8;
constexpr double slowed_band = 0.89;

constexpr int steps_per_crossing = 1024;

/// An output this close to a sample, in periods, is on it. Rates that were read from rounded times need that.
constexpr double on_sample = 1e-6;

double windowed_sinc(double offset) {
    static const std::vector<double> table = [] {
        std::vector<double> values(zero_crossings * steps_per_crossing + 2);
        for (int i = 0; i < zero_crossings * steps_per_crossing; ++i) {
            const double at = static_cast<double>(i) / steps_per_crossing;
            const double window = std::cyl_bessel_i(0, kaiser_beta * std::sqrt(1 - std::pow(at / zero_crossings, 2)));
            values[i] = window * (i == 0 ? 1 : std::sin(std::numbers::pi * at) / (std::numbers::pi * at));
        }
        return values;
    }();
    const double place = std::min<double>(std::abs(offset), zero_crossings) * steps_per_crossing;
    const auto index = static_cast<size_t>(place);
    return table[index] + (place - static_cast<double>(index)) * (table[index + 1] - table[index]);
}

}  // namespace

Reconstructor::Reconstructor(Order order, double from_hz, double to_hz, int64_t first_output)
    : order_(order),
      from_hz_(from_hz),
      to_hz_(to_hz),
      slows_down_(to_hz < 0.999 * from_hz),
      narrowing_(slows_down_ ? slowed_band * to_hz / from_hz : 1),
      reach_(3 + (slows_down_ || order == Order::sinc ? std::llround(zero_crossings / narrowing_) : 0)),
      next_(first_output) {}

void Reconstructor::add(double time_s, double value, std::vector<double>& out) {
    if (!times_s_.empty() && time_s <= times_s_.back()) return;
    if (std::isnan(value)) {
        put_out(true, out);
        times_s_.clear();
        values_.clear();
        before_ = 0;
    }
    if (times_s_.empty()) emit_missing_before(time_s, out);
    if (std::isnan(value)) return;
    times_s_.push_back(time_s);
    values_.push_back(value);
    put_out(false, out);

    // In large steps, so that the cost of moving the rest is spread.
    if (const int64_t spent = before_ - reach_; spent > reach_ + 256) {
        times_s_.erase(times_s_.begin(), times_s_.begin() + spent);
        values_.erase(values_.begin(), values_.begin() + spent);
        before_ -= spent;
    }
}

void Reconstructor::finish(int64_t end, std::vector<double>& out) {
    const int64_t wanted = std::ssize(out) + std::max<int64_t>(end - next_, 0);
    put_out(true, out);
    for (; next_ < end; ++next_) {
        const bool is_held = !times_s_.empty() && next_s() < times_s_.back() + (1 - on_sample) / from_hz_;
        out.push_back(is_held ? values_.back() : missing_sample);
    }
    out.resize(wanted);
}

void Reconstructor::emit_missing_before(double time_s, std::vector<double>& out) {
    for (; next_s() < time_s - on_sample / from_hz_; ++next_) out.push_back(missing_sample);
}

void Reconstructor::put_out(bool run_has_ended, std::vector<double>& out) {
    const int64_t count = std::ssize(times_s_);
    const double slack_s = on_sample / from_hz_;
    for (; count > 0; ++next_) {
        while (before_ + 1 < count && times_s_[before_ + 1] <= next_s() + slack_s) ++before_;
        if (run_has_ended ? next_s() > times_s_.back() + slack_s : before_ + reach_ >= count) return;
        out.push_back(value_at(next_s() < times_s_[before_] + slack_s ? times_s_[before_] : next_s()));
    }
}

double Reconstructor::value_at(double time_s) const {
    const double since_s = time_s - times_s_[before_];
    if (since_s == 0) return slows_down_ ? low_passed(static_cast<double>(before_)) : values_[before_];
    if (order_ != Order::sinc) return polynomial_at(time_s);

    // The sinc knows only even samples, so time is stretched to make them so.
    return low_passed(static_cast<double>(before_) + since_s / (times_s_[before_ + 1] - times_s_[before_]));
}

/// Lagrange's form. As in the paper, second order looks one further ahead than back. At a run's ends the samples used
/// shift inward.
double Reconstructor::polynomial_at(double time_s) const {
    const int64_t count = std::min(static_cast<int64_t>(order_) + 1, std::ssize(times_s_));
    const int64_t first = std::clamp<int64_t>(before_ - (order_ == Order::cubic), 0, std::ssize(times_s_) - count);
    const auto sample = [&](int64_t i) { return slows_down_ ? low_passed(static_cast<double>(i)) : values_[i]; };

    // Measured from one of them, so that a constant comes back exactly.
    const double base = sample(first);
    double sum = 0;
    for (int64_t i = first + 1; i < first + count; ++i) {
        double above = sample(i) - base;
        double below = 1;
        for (int64_t other = first; other < first + count; ++other) {
            if (other == i) continue;
            above *= time_s - times_s_[other];
            below *= times_s_[i] - times_s_[other];
        }
        sum += above / below;
    }
    return base + sum;
}

/// Beyond its ends a run is mirrored through its last sample, which carries its slope on.
double Reconstructor::low_passed(double place) const {
    const int64_t last = std::ssize(values_) - 1;
    const auto sample = [&](int64_t i) {
        if (i < 0) return 2 * values_[0] - values_[std::min(-i, last)];
        return i > last ? 2 * values_[last] - values_[std::max<int64_t>(2 * last - i, 0)] : values_[i];
    };
    const double half_width = zero_crossings / narrowing_;
    const double base = values_[before_];
    double sum = 0;
    double weights = 0;
    for (int64_t i = std::llround(place - half_width); static_cast<double>(i) <= place + half_width; ++i) {
        const double weight = windowed_sinc((static_cast<double>(i) - place) * narrowing_);
        sum += weight * (sample(i) - base);
        weights += weight;
    }
    return base + sum / weights;
}

double reconstruct_at(Order order, std::span<const double> values, double place) {
    Reconstructor reconstructor(order, 1, 1);
    std::vector<double> out;
    for (size_t i = 0; i < values.size() && out.empty(); ++i)
        reconstructor.add(static_cast<double>(i) - place, values[i], out);
    if (out.empty()) reconstructor.finish(1, out);
    return out[0];
}

}  // namespace tactus
