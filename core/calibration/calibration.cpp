#include "core/calibration/calibration.h"

#include "core/base/statistics.h"

namespace tactus {
namespace {

constexpr double widest_error = 0.12;
constexpr double least_likeness = 0.4;

/// The energy of the signal's changes, less its mean. It is smoothed over 30 ms, so that the phase of a tick's
/// ringing does not move it.
std::vector<double> activity_of(std::span<const double> samples, double rate_hz) {
    const int64_t reach = std::max<int64_t>(2, std::llround(0.03 * rate_hz));
    const int64_t count = std::ssize(samples);
    std::vector<double> activity(count);
    for (int64_t i = 1; i < count; ++i) {
        const double change = std::pow(samples[i] - samples[i - 1], 2);
        if (std::isnan(change)) continue;
        for (int64_t k = std::max(-reach, -i); k <= std::min(reach, count - 1 - i); ++k) {
            activity[i + k] += change * static_cast<double>(reach + 1 - std::abs(k));
        }
    }

    // The root, so that one knock on the table does not outweigh the ticks.
    for (double& value : activity) value = std::sqrt(value);
    const double centre = mean(activity);
    for (double& value : activity) value -= centre;
    return activity;
}

double likeness_at(std::span<const double> values, int64_t lag) {
    const std::span early = values.first(values.size() - lag);
    const std::span late = values.subspan(lag);
    const auto product = [](auto a, auto b) { return std::inner_product(a.begin(), a.end(), b.begin(), 0.0); };
    return product(early, late) / (std::sqrt(product(early, early) * product(late, late)) + 1e-300);
}

/// The lag near `expected` at which the values repeat, between samples.
std::optional<double> repeat_near(std::span<const double> values, double expected, double reach) {
    const int64_t first = std::max<int64_t>(1, std::llround(expected - reach) - 1);
    const int64_t last = std::llround(expected + reach) + 1;
    if (last + 8 >= std::ssize(values)) return std::nullopt;
    std::vector<float> likeness;
    for (int64_t lag = first; lag <= last; ++lag) likeness.push_back(static_cast<float>(likeness_at(values, lag)));
    const auto best = std::ranges::max_element(likeness);
    if (*best < least_likeness || best == likeness.begin() || best + 1 == likeness.end()) return std::nullopt;
    return static_cast<double>(first + (best - likeness.begin())) + vertex_offset(best[-1], *best, best[1]);
}

}  // namespace

std::optional<double> rate_from_period(std::span<const double> samples, double nominal_rate_hz, double period_s) {
    const double nominal = period_s * nominal_rate_hz;
    if (nominal < 10 || static_cast<double>(samples.size()) < 2 * nominal) return std::nullopt;
    const std::vector<double> activity = activity_of(samples, nominal_rate_hz);
    std::optional<double> period = repeat_near(activity, nominal, widest_error * nominal);
    if (!period) return std::nullopt;

    // Hum and the like repeat at every lag; a tick does not.
    if (repeat_near(activity, 0.7 * nominal, 0.08 * nominal)) return std::nullopt;

    // Each doubling halves the error. Even multiples also cancel the difference between a tick and a tock.
    for (int64_t periods = 2; static_cast<double>(periods) * *period < 0.8 * static_cast<double>(samples.size());
         periods *= 2) {
        const auto span = repeat_near(activity, static_cast<double>(periods) * *period, 3 + 0.03 * nominal);
        if (span) period = *span / static_cast<double>(periods);
    }
    return *period / period_s;
}

std::optional<PulseLevels> measure_pulse(std::span<const double> samples, double rate_hz) {
    // An edge through a 40 Hz low-pass is over within 20 ms; the levels are read just outside that.
    const int64_t settle = std::max<int64_t>(2, std::llround(0.02 * rate_hz));
    const int64_t count = std::ssize(samples);
    const auto level = [&](int64_t first) { return mean(samples.subspan(first, settle)); };

    // Each side is carried on to the edge along its own slope.
    const auto step_at = [&](int64_t i) {
        const double before = level(i - 2 * settle) + 1.5 * (level(i - 2 * settle) - level(i - 3 * settle));
        return level(i + settle) + 1.5 * (level(i + settle) - level(i + 2 * settle)) - before;
    };
    std::vector<double> sharpness(count);
    for (int64_t i = 3 * settle; i < count - 3 * settle; ++i) {
        sharpness[i] = std::isnan(step_at(i)) ? 0 : std::abs(level(i) - level(i - settle));
    }
    if (count == 0) return std::nullopt;
    const double sharpest = std::ranges::max(sharpness);
    if (sharpest <= 8 * median(sharpness)) return std::nullopt;

    std::vector<double> steps;
    size_t rises = 0;
    for (int64_t i = 3 * settle; i < count - 3 * settle; ++i) {
        const bool is_edge = sharpness[i] > 0.6 * sharpest &&
                             sharpness[i] == std::ranges::max(std::span(sharpness).subspan(i - 2 * settle, 4 * settle));
        if (!is_edge) continue;

        // Around a spike, such as an R wave, the signal does not stay where it is.
        const double unrest = std::max({std::abs(level(i + settle) - level(i + 2 * settle)),
                                        std::abs(level(i - 2 * settle) - level(i - 3 * settle)),
                                        std::abs(std::abs(step_at(i)) - sharpness[i]) / 3});
        if (unrest > 0.15 * sharpness[i]) return std::nullopt;
        rises += step_at(i) > 0;
        steps.push_back(std::abs(step_at(i)));
        i += 2 * settle;
    }
    if (rises == 0 || rises == steps.size() || standard_deviation(steps) > 0.1 * mean(steps)) return std::nullopt;

    std::vector<double> present;
    std::ranges::copy_if(samples, std::back_inserter(present), [](double value) { return !std::isnan(value); });
    const double step = mean(steps);
    const double usual = quantile_in_place(present, 0.5);
    const double low = quantile_in_place(present, 0.25);

    // With no longer level to rest on, the lower is taken for rest.
    return PulseLevels{usual - low > 0.4 * step ? low : usual, step};
}

}  // namespace tactus
