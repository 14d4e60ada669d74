#include "core/variability/spectrum.h"

#include <complex>
#include <numbers>

#include "core/base/statistics.h"
#include "core/filter/fourier.h"
#include "core/kernels/kernels.h"
#include "core/variability/spline.h"

namespace tactus {
namespace {

/// Five minutes at 4 Hz, and the bins up to 0.5 Hz.
constexpr size_t window_length = 1200;
constexpr size_t bins = 151;

/// Lomb's has no taper, so its peaks are narrow and need a finer grid.
constexpr size_t lomb_bins_to_one = 4;

/// Calls visit(first, length) for windows that cover all the samples, but for a few that rounding leaves.
void for_each_window(size_t count, const auto& visit) {
    const size_t length = std::min(count, window_length);
    const size_t steps = (count - length + window_length / 2 - 1) / (window_length / 2);
    for (size_t window = 0; window <= steps; ++window)
        visit(steps == 0 ? 0 : window * ((count - length) / steps), length);
}

std::vector<std::span<const NormalInterval>> long_runs(std::span<const NormalInterval> intervals, const Bands& bands,
                                                       double shortest_s) {
    std::vector<std::span<const NormalInterval>> runs = runs_of(intervals, bands.longest_hole_s());
    std::erase_if(runs, [&](std::span<const NormalInterval> run) {
        return run.size() < 4 || run.back().end_s - run[0].start_s() < shortest_s;
    });
    return runs;
}

/// Returns the taper's energy.
double add_periodogram(std::span<const double> values, std::vector<double>& sums) {
    static const std::vector<float> waves = fourier_rows(bins, window_length);
    const double centre = mean(values);
    std::array<float, window_length> tapered{};
    double energy = 0;
    const std::complex<double> turn = std::polar(1.0, 2 * std::numbers::pi / static_cast<double>(values.size()));
    std::complex<double> phase = 1;
    for (size_t i = 0; i < values.size(); ++i, phase *= turn) {
        const double hann = (1 - phase.real()) / 2;
        tapered[i] = static_cast<float>(hann * (values[i] - centre));
        energy += hann * hann;
    }
    for (size_t row = 0; row < 2 * bins; ++row) {
        const double part = kernels::dot(tapered.data(), &waves[row * window_length], window_length);
        sums[row / 2] += part * part;
    }
    return energy;
}

/// Adds the density times the window's length, which it returns.
double add_lomb_periodogram(std::span<const NormalInterval> window, double step_hz, std::vector<double>& sums) {
    std::vector<double> values, turn_cos, turn_sin;
    for (const NormalInterval& interval : window) {
        if (interval.is_estimated) continue;
        const double angle = 2 * std::numbers::pi * step_hz * (interval.end_s - window[0].end_s);
        values.push_back(interval.ms);
        turn_cos.push_back(std::cos(angle));
        turn_sin.push_back(std::sin(angle));
    }
    if (values.size() < 4) return 0;
    const auto count = static_cast<double>(values.size());
    const double length_s = window.back().end_s - window[0].start_s();
    for (const double centre = mean(values); double& value : values) value -= centre;
    std::vector<double> cosines = turn_cos;
    std::vector<double> sines = turn_sin;
    for (size_t bin = 1; bin < sums.size(); ++bin) {
        double in_phase = 0, across = 0, cos_cos = 0, cos_sin = 0;
        for (size_t i = 0; i < values.size(); ++i) {
            const double cosine = cosines[i];
            const double sine = sines[i];
            in_phase += values[i] * cosine;
            across += values[i] * sine;
            cos_cos += cosine * cosine;
            cos_sin += cosine * sine;
            cosines[i] = cosine * turn_cos[i] - sine * turn_sin[i];
            sines[i] = sine * turn_cos[i] + cosine * turn_sin[i];
        }

        // The energy of the sine wave that fits best, which is twice Lomb's power.
        const double sin_sin = count - cos_cos;
        const double determinant = cos_cos * sin_sin - cos_sin * cos_sin;
        if (determinant < 1e-9 * count * count) continue;
        const double energy =
            (sin_sin * in_phase * in_phase - 2 * cos_sin * in_phase * across + cos_cos * across * across) / determinant;
        sums[bin] += energy * length_s / count * length_s;
    }
    return length_s;
}

Spectrum scaled(Spectrum spectrum, double divisor) {
    for (double& density : spectrum.densities) density /= divisor;
    return divisor > 0 ? spectrum : Spectrum();
}

}  // namespace

double Spectrum::power_ms2(double from_hz, double to_hz) const {
    double area = 0;
    for (size_t bin = 0; bin + 1 < densities.size(); ++bin) {
        const double from = std::max(from_hz / step_hz - static_cast<double>(bin), 0.0);
        const double to = std::min(to_hz / step_hz - static_cast<double>(bin), 1.0);
        if (to > from) area += (to - from) * std::lerp(densities[bin], densities[bin + 1], (from + to) / 2);
    }
    return area * step_hz;
}

std::optional<double> Spectrum::peak_hz(double from_hz, double to_hz) const {
    const auto at = [&](double hz) {
        return densities.begin() +
               std::min(static_cast<ptrdiff_t>(std::ceil(hz / step_hz - 1e-6)), std::ssize(densities));
    };
    const auto peak = std::max_element(at(from_hz), at(to_hz));
    return peak != at(to_hz) && *peak > 0 ? std::optional(step_hz * static_cast<double>(peak - densities.begin()))
                                          : std::nullopt;
}

Spectrum welch_spectrum(std::span<const NormalInterval> intervals, const Bands& bands, double shortest_run_s) {
    Spectrum spectrum{bands.series_hz() / window_length, std::vector<double>(bins)};
    double energy = 0;
    for (const std::span<const NormalInterval> run : long_runs(intervals, bands, shortest_run_s)) {
        const std::vector<double> series = Spline(run).sampled(bands.series_hz());
        for_each_window(series.size(), [&](size_t first, size_t length) {
            energy += add_periodogram(std::span(series).subspan(first, length), spectrum.densities);
        });
    }
    spectrum.densities[0] /= 2;
    return scaled(std::move(spectrum), energy * bands.series_hz() / 2);
}

Spectrum lomb_spectrum(std::span<const NormalInterval> intervals, const Bands& bands, double shortest_run_s) {
    Spectrum spectrum{bands.series_hz() / window_length / lomb_bins_to_one,
                      std::vector<double>((bins - 1) * lomb_bins_to_one + 1)};
    double total_s = 0;
    for (const std::span<const NormalInterval> run : long_runs(intervals, bands, shortest_run_s)) {
        const auto at = [&](size_t sample) {
            return std::ranges::lower_bound(run, run[0].end_s + static_cast<double>(sample) / bands.series_hz(), {},
                                            &NormalInterval::end_s);
        };
        for_each_window(
            static_cast<size_t>((run.back().end_s - run[0].end_s) * bands.series_hz()) + 1,
            [&](size_t first, size_t length) {
                total_s += add_lomb_periodogram({at(first), at(first + length)}, spectrum.step_hz, spectrum.densities);
            });
    }
    return scaled(std::move(spectrum), total_s);
}

}  // namespace tactus
