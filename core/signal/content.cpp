#include "core/signal/content.h"

#include <set>

#include "core/base/statistics.h"

namespace tactus {
namespace {

constexpr double lowest_rate_hz = 60;
constexpr double shortest_s = 3;

/// Averaging over a period of each mains frequency removes both, and most of what lies above a QRS.
constexpr double period_of_50_hz_s = 1.0 / 50;
constexpr double period_of_60_hz_s = 1.0 / 60;
constexpr double common_period_s = 0.1;
constexpr double qrs_s = 0.1;
constexpr double beat_s = 0.75;
constexpr double shortest_interval_s = 0.25;
constexpr double lowest_bpm = 24;
constexpr size_t fewest_complexes = 3;

/// Noise and an EEG have a kurtosis of 3 in the band of the QRS, and most ECGs over 7.
constexpr double least_kurtosis = 4.2;

/// The band of the QRS against the slower waves, in energy. A pulse wave has a few hundredths.
constexpr double least_sharpness = 0.09;

/// What lies above the band of the QRS against all from there down, in energy. An ECG has under 0.2, and heart sound
/// over 2.
constexpr double most_treble = 1;

/// The correlation of a complex with the likest of the next few, since every other one may be ectopic.
constexpr double least_likeness = 0.85;
constexpr size_t neighbours = 3;

/// How far the steepest step of a weak lead's average complex stands above its usual step. Chance gives about 4.
constexpr double least_prominence = 8;

using Values = std::vector<double>;

Values smoothed(const Values& values, double samples) {
    const auto width = std::max<int64_t>(std::llround(samples), 1);
    Values sums(values.size() + 1);
    std::partial_sum(values.begin(), values.end(), sums.begin() + 1);
    Values means(values.size());
    for (int64_t i = 0; i < std::ssize(values); ++i) {
        const int64_t first = std::max<int64_t>(i - width / 2, 0);
        const int64_t end = std::min(i - width / 2 + width, std::ssize(values));
        means[i] = (sums[end] - sums[first]) / static_cast<double>(end - first);
    }
    return means;
}

Values minus(Values values, const Values& other) {
    for (size_t i = 0; i < values.size(); ++i) values[i] -= other[i];
    return values;
}

double dot(std::span<const double> a, std::span<const double> b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

double energy_of(const Values& values) {
    return dot(values, values);
}

/// A missing sample repeats the one before.
Values filled(std::span<const double> values) {
    const auto first = std::ranges::find_if(values, [](double value) { return std::isfinite(value); });
    Values whole;
    for (auto value = first; value != values.end(); ++value)
        whole.push_back(std::isfinite(*value) ? *value - *first : whole.back());
    return whole;
}

struct Bands {
    Values slow;
    Values qrs;
};

Bands bands_of(const Values& values, double rate_hz) {
    const Values calm = smoothed(smoothed(values, period_of_50_hz_s * rate_hz), period_of_60_hz_s * rate_hz);
    const Values slow = smoothed(calm, qrs_s * rate_hz);
    return {slow, minus(calm, slow)};
}

double treble_of(const Values& values, double rate_hz) {
    const auto lag = static_cast<size_t>(std::llround(common_period_s * rate_hz));
    Values without_hum(values.size() - lag);
    for (size_t i = 0; i < without_hum.size(); ++i) without_hum[i] = values[i + lag] - values[i];
    const Values bass = smoothed(without_hum, period_of_60_hz_s * rate_hz);
    return energy_of(minus(without_hum, bass)) / energy_of(bass);
}

std::vector<std::span<const double>> complexes_in(const Values& band, double rate_hz) {
    Values sizes;
    for (const double value : band) sizes.push_back(std::abs(value));
    const double threshold = quantile_in_place(Values(sizes), 0.99) / 2;
    const auto reach = static_cast<int64_t>(shortest_interval_s * rate_hz);
    std::vector<std::span<const double>> complexes;
    for (int64_t i = reach; i + reach < std::ssize(band); ++i) {
        if (sizes[i] <= threshold || sizes[i] < sizes[i - 1] || sizes[i] < sizes[i + 1]) continue;
        if (sizes[i] < *std::max_element(&sizes[i - reach], &sizes[i + reach])) continue;
        complexes.push_back(std::span(band).subspan(i - reach / 2, reach));
        i += reach;
    }
    return complexes;
}

double likeness_of(const std::vector<std::span<const double>>& complexes) {
    Values best;
    for (size_t i = 0; i + 1 < complexes.size(); ++i) {
        best.push_back(0);
        for (size_t j = i + 1; j < std::min(i + 1 + neighbours, complexes.size()); ++j) {
            const double norm = std::sqrt(dot(complexes[i], complexes[i]) * dot(complexes[j], complexes[j]));
            best.back() = std::max(best.back(), dot(complexes[i], complexes[j]) / norm);
        }
    }
    return best.empty() ? 0 : median(best);
}

}  // namespace

bool looks_like_ecg(std::span<const double> values, double rate_hz) {
    const Values whole = filled(values);
    const double duration_s = static_cast<double>(whole.size()) / rate_hz;
    if (rate_hz < lowest_rate_hz || duration_s < shortest_s) return false;
    const auto [slow, band] = bands_of(whole, rate_hz);
    const double sharpness = energy_of(band) / energy_of(minus(slow, smoothed(slow, beat_s * rate_hz)));
    const std::vector<std::span<const double>> complexes = complexes_in(band, rate_hz);
    return kurtosis_about_zero(band) > least_kurtosis && sharpness > least_sharpness &&
           treble_of(whole, rate_hz) < most_treble && complexes.size() >= fewest_complexes &&
           60 * static_cast<double>(complexes.size()) / duration_s >= lowest_bpm &&
           likeness_of(complexes) > least_likeness;
}

bool beats_along_with(std::span<const double> values, std::span<const double> ecg, double rate_hz) {
    const Values whole = filled(values);
    if (whole.size() != ecg.size() || !looks_like_ecg(ecg, rate_hz)) return false;
    const Values band = bands_of(filled(ecg), rate_hz).qrs;
    if (band.size() != whole.size() || !(treble_of(whole, rate_hz) < most_treble)) return false;
    const std::vector<std::span<const double>> complexes = complexes_in(band, rate_hz);
    const auto lag = static_cast<size_t>(std::max(1.0, std::round(period_of_50_hz_s / 2 * rate_hz)));
    Values steps;
    for (size_t i = 0; i + lag < complexes[0].size(); ++i) {
        Values each;
        for (const std::span<const double> complex : complexes) {
            const auto at = static_cast<size_t>(complex.data() - band.data()) + i;
            each.push_back(whole[at + lag] - whole[at]);
        }
        steps.push_back(std::abs(median(each)));
    }
    const auto from_middle = std::ranges::max_element(steps) - steps.begin() - std::ssize(steps) / 2;
    return std::abs(static_cast<double>(from_middle)) < qrs_s / 2 * rate_hz &&
           std::ranges::max(steps) > least_prominence * median(steps);
}

bool looks_like_counter(std::span<const double> values) {
    constexpr size_t fewest_values = 16;
    constexpr double least_share = 0.9;
    Values steps;
    for (size_t i = 1; i < values.size(); ++i) {
        if (std::isfinite(values[i] - values[i - 1])) steps.push_back(values[i] - values[i - 1]);
    }
    if (steps.size() + 1 < fewest_values) return false;
    const double usual = median(steps);
    const auto same = std::ranges::count_if(steps, [&](double step) { return std::abs(step - usual) < 1e-6 * usual; });
    return static_cast<double>(same) >= least_share * static_cast<double>(steps.size());
}

bool looks_like_switch(std::span<const double> values) {
    constexpr size_t most_levels = 4;
    constexpr size_t fewest_values = 200;
    std::set<double> levels;
    size_t count = 0;
    for (const double value : values) {
        if (!std::isfinite(value)) continue;
        levels.insert(value);
        if (levels.size() > most_levels) return false;
        ++count;
    }
    return count >= fewest_values;
}

}  // namespace tactus
