#include "core/ppd/classic.h"

#include <algorithm>

#include "core/filter/fir.h"
#include "core/filter/gap_bridge.h"
#include "core/kernels/kernels.h"

namespace tactus {
namespace {

constexpr double window_s = 4;

/// An autocorrelation peak is a border if it passes a share of the value at lag 0: the high share this soon after
/// the border before, and the low share from then on.
constexpr double shortest_lag_s = 0.25;
constexpr double short_lag_s = 0.45;
constexpr float high_share = 0.4F;
constexpr float low_share = 0.12F;

std::vector<size_t> find_borders(std::span<const float> window, double rate_hz) {
    const size_t count = window.size() - 1;
    std::vector<float> derivative(2 * count);
    for (size_t i = 0; i < count; ++i) derivative[i] = window[i + 1] - window[i];
    std::vector<float> correlation(count);
    kernels::correlate(derivative.data(), std::span(derivative).first(count), correlation);

    const auto reach = static_cast<size_t>(shortest_lag_s * rate_hz);
    std::vector<size_t> borders{0};
    for (size_t lag = reach; lag + 1 < count; ++lag) {
        const bool is_short = static_cast<double>(lag - borders.back()) < short_lag_s * rate_hz;
        if (lag - borders.back() < reach || correlation[lag] <= (is_short ? high_share : low_share) * correlation[0])
            continue;
        const auto near = std::span(correlation).subspan(lag - reach / 2, std::min(reach, count - lag + reach / 2));
        if (correlation[lag] == std::ranges::max(near)) borders.push_back(lag);
    }
    return borders;
}

/// The six peaks of one interval, found by height alone.
std::optional<Beat> mark_interval(std::span<const float> samples, size_t first, size_t lead, double rate_hz) {
    using Index = std::optional<size_t>;
    const auto highest_between = [&](size_t after, size_t before) {
        Index best;
        for (size_t i = after + 1; i < before; ++i) {
            const bool is_maximum = samples[i] > samples[i - 1] && samples[i] >= samples[i + 1];
            if (is_maximum && (!best || samples[i] > samples[*best])) best = i;
        }
        return best;
    };
    const size_t last = samples.size() - 1;
    const Index r = highest_between(0, last);
    if (!r) return std::nullopt;
    const Index p = highest_between(0, *r);
    const Index t = highest_between(*r, last);
    Index u = t ? highest_between(*t, last) : std::nullopt;
    if (t && !u && p) u = highest_between(0, *p);
    size_t q = *r;
    while (q > 0 && samples[q - 1] < samples[q]) --q;
    size_t s = *r;
    while (s < last && samples[s + 1] <= samples[s]) ++s;

    Waves waves{.lead = lead};
    const std::array<Index, peak_points.size()> peaks{p, q, r, s, t, u};
    for (size_t i = 0; i < peaks.size(); ++i) {
        if (peaks[i])
            waves[peak_points[i]] = Mark{static_cast<double>(first + *peaks[i]) / rate_hz, samples[*peaks[i]]};
    }
    return Beat{.time_s = waves[Point::r]->time_s, .period_s = static_cast<double>(last) / rate_hz, .waves = {waves}};
}

}  // namespace

std::vector<Beat> find_beats_classic(Record& record, size_t lead) {
    const double rate_hz = record.info().channels[lead].rate_hz;
    const auto window = static_cast<size_t>(window_s * rate_hz);
    FirFilter filter(design_report_band_pass(rate_hz));
    GapBridge bridge(rate_hz);
    std::vector<Beat> beats;
    std::vector<float> filtered;
    size_t first = 0;
    const auto analyze_window = [&] {
        const std::span samples = std::span(filtered).first(std::min(window, filtered.size()));
        const std::vector<size_t> borders = find_borders(samples, rate_hz);
        for (size_t i = 1; i < borders.size(); ++i) {
            const auto interval = samples.subspan(borders[i - 1], borders[i] - borders[i - 1] + 1);
            if (auto beat = mark_interval(interval, first + borders[i - 1], lead, rate_hz)) {
                if (i > 1 && !beats.empty()) beat->rr_s = beat->time_s - beats.back().time_s;
                beats.push_back(std::move(*beat));
            }
        }
        const size_t used = borders.size() > 1 ? borders.back() : samples.size();
        filtered.erase(filtered.begin(), filtered.begin() + static_cast<ptrdiff_t>(used));
        first += used;
    };
    for_each_piece(record, lead, [&](int64_t, std::span<const double> values) {
        std::vector<float> bridged;
        for (const double value : values) bridged.push_back(bridge.step(value));
        filter.push(bridged, filtered);
        while (filtered.size() >= window) analyze_window();
    });
    while (filtered.size() > 2) analyze_window();
    return beats;
}

}  // namespace tactus
