#include "core/reconstruction/errors.h"

#include <cmath>
#include <numbers>

namespace tactus {

double baseline_error_percent(Order order, double samples_per_cycle) {
    const auto sine = [&](double half_steps) { return std::sin(half_steps * std::numbers::pi / samples_per_cycle); };
    const std::array rebuilt{0.0, sine(2) / 2, (6 * sine(2) - sine(4)) / 8, (10 * sine(2) - sine(4)) / 16, sine(1)};
    return 100 * std::abs(sine(1) - rebuilt[static_cast<size_t>(order)]);
}

double peak_error_percent(Order order, double samples_per_cycle) {
    if (order == Order::sinc) return 0;
    const double half_step = std::numbers::pi / samples_per_cycle;
    const double near = std::cos(half_step);
    return 100 * (1 - (order <= Order::linear ? near : (9 * near - std::cos(3 * half_step)) / 8));
}

/// A baseline error passes through zero on its way down, but the larger of the two errors only falls.
double fewest_samples_per_cycle(Order order, double error_percent) {
    double too_few = 2;
    double enough = 1e9;
    while (enough > too_few * (1 + 1e-9)) {
        const double middle = std::sqrt(too_few * enough);
        const double worst = std::max(baseline_error_percent(order, middle), peak_error_percent(order, middle));
        (worst > error_percent ? too_few : enough) = middle;
    }
    return enough;
}

double quantization_error_percent(int bits) {
    return std::ldexp(100.0, -bits);
}

}  // namespace tactus
