#include "core/sound/heart_cycles.h"

#include <tuple>

#include "core/base/statistics.h"
#include "core/filter/period.h"
#include "core/signal/timebase.h"

namespace tactus::ppd {
namespace {

constexpr double shortest_period_s = 0.33;
constexpr double longest_period_s = 2;
constexpr size_t periods_tried = 6;

/// A mark on a place quieter than this share of a usual sound counts against a chain. That is what stops the two
/// sounds from being taken for two beats: each would need a partner.
constexpr float least_loudness = 0.3F;

constexpr float least_score_a_beat = 0.35F;

/// The softest second sound stands this share of the first's height above the quiet between them.
constexpr float least_second_sound = 0.05F;

struct Chain {
    float score = -INFINITY;
    HeartCycles found;
};

/// The lags at which the envelope is most like itself. The interval between the two sounds is among them.
std::vector<double> likely_periods(const Period& period) {
    std::vector<double> peaks;
    for (int64_t lag = ticks_in(shortest_period_s) / 2; lag <= ticks_in(longest_period_s) / 2; ++lag) {
        const auto at = [&](int64_t steps) { return period.correlation_at(2 * tick_s * static_cast<double>(steps)); };
        if (at(lag) > at(lag - 1) && at(lag) >= at(lag + 1)) peaks.push_back(2 * tick_s * static_cast<double>(lag));
    }
    std::ranges::sort(peaks, std::greater(), [&](double lag_s) { return period.correlation_at(lag_s); });
    peaks.resize(std::min(peaks.size(), periods_tried));
    return peaks;
}

/// The best chain of sound pairs for one period and one systole, by dynamic programming.
Chain best_chain(std::span<const float> loudness, double period_s, int64_t systole) {
    const int64_t count = std::ssize(loudness);
    const auto gain = [&](int64_t tick) { return tick < 0 || tick >= count ? 0 : loudness[tick] - least_loudness; };
    const double period = period_s / tick_s;
    const int64_t shortest = std::max<int64_t>(std::llround(0.68 * period), systole + 8);
    const int64_t longest = std::llround(1.42 * period);
    std::vector<float> irregularity(longest + 1);
    for (int64_t step = shortest; step <= longest; ++step) {
        irregularity[step] = static_cast<float>(12 * std::pow(std::log(static_cast<double>(step) / period), 2));
    }

    struct Link {
        float score;
        HeartCycle cycle;
        int64_t before = -1;
    };
    std::vector<Link> links;
    for (int64_t first = -systole; first < count; ++first) {
        Link link{-INFINITY};
        for (int64_t off = -3; off <= 3; ++off) {
            // Where systole and diastole are equally long, the louder sound is the first.
            const float score =
                1.05F * gain(first) + 0.95F * gain(first + systole + off) - 0.04F * static_cast<float>(off * off);
            if (score > link.score) link = {score, {first, first + systole + off}};
        }
        const int64_t index = std::ssize(links);
        float earlier = static_cast<double>(index) < 1.15 * period ? 0 : -INFINITY;
        for (int64_t step = shortest; step <= std::min(longest, index); ++step) {
            const float score = links[index - step].score - irregularity[step];
            if (score > earlier) std::tie(earlier, link.before) = std::pair(score, index - step);
        }
        link.score += earlier;
        links.push_back(link);
    }
    const int64_t last_ones = std::min<int64_t>(std::llround(1.15 * period), std::ssize(links));
    const auto last = std::ranges::max_element(links.end() - last_ones, links.end(), {}, &Link::score);
    Chain chain{last->score, {period_s}};
    for (int64_t i = last - links.begin(); i >= 0; i = links[i].before) chain.found.cycles.push_back(links[i].cycle);
    std::ranges::reverse(chain.found.cycles);
    return chain;
}

bool has_second_sound(std::span<const float> envelope, float floor, std::span<const HeartCycle> cycles) {
    std::vector<float> shares;
    for (const auto& [first, second] : cycles) {
        if (first >= 0 && second < std::ssize(envelope) && envelope[first] > floor)
            shares.push_back((envelope[second] - floor) / (envelope[first] - floor));
    }
    return shares.empty() || quantile_in_place(shares, 0.5) >= least_second_sound;
}

}  // namespace

HeartCycles find_heart_cycles(std::span<const float> envelope, double rate_hz) {
    if (std::ssize(envelope) < ticks_in(1.5)) return {};
    std::vector<float> loudness(envelope.begin(), envelope.end());
    const float floor = quantile_in_place(loudness, 0.35);
    const float level = quantile_in_place(loudness, 0.94);

    // In noise alone the loud moments stand less far above the quiet ones, the more samples a tick averages.
    if (level <= std::max(1.75, 1 + 150 / rate_hz) * floor) return {};
    for (size_t i = 0; i < loudness.size(); ++i) loudness[i] = std::min((envelope[i] - floor) / (level - floor), 1.2F);

    constexpr size_t piece = 192;
    Period period;
    const std::span even = std::span(loudness).first(loudness.size() / 2 * 2);
    for (size_t at = 0; at < even.size(); at += piece)
        period.add(even.subspan(at, std::min(piece, even.size() - at)), 1);

    Chain best;
    double best_merit = -INFINITY;
    for (const double period_s : likely_periods(period)) {
        // Systole shortens with the period, but far less than diastole.
        const double usual_systole_s = 0.33 * std::pow(period_s, 0.45);
        for (const double scale : {0.8, 0.9, 1.0, 1.1, 1.22}) {
            if (scale * usual_systole_s > 0.53 * period_s) continue;
            Chain chain = best_chain(loudness, period_s, ticks_in(scale * usual_systole_s + tick_s / 2));

            // A short period finds something to mark in any clatter, and a long one can pick its places. So the further
            // a period is from a resting heart's, the better it must do.
            const double merit = chain.score * std::exp(-0.3 * std::abs(std::log(period_s / 0.95)));
            if (merit <= best_merit) continue;
            best_merit = merit;
            best = std::move(chain);
        }
    }
    const bool convincing = best.score > least_score_a_beat * static_cast<float>(best.found.cycles.size());
    if (!convincing) return {};
    best.found.has_second_sound = has_second_sound(envelope, floor, best.found.cycles);
    return best.found;
}

}  // namespace tactus::ppd
