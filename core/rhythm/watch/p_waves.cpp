#include "core/rhythm/watch/p_waves.h"

namespace tactus::rhythm {
namespace {

using namespace ppd;

constexpr int64_t half_width = samples_in(0.052);
constexpr double longest_diastole_s = 4;

float height_at(const History& smooth, int64_t at) {
    const auto level = [&](int64_t centre) { return (smooth[centre - 2] + smooth[centre] + smooth[centre + 2]) / 3; };
    const float rise = level(at) - level(at - half_width);
    const float fall = level(at) - level(at + half_width);

    // The foot of a larger wave bends too, but rises on one side only.
    const float lesser = std::abs(rise) < std::abs(fall) ? rise : fall;
    return rise * fall <= 0 ? 0 : std::copysign(std::min(std::abs(rise + fall) / 2, 2 * std::abs(lesser)), lesser);
}

double time_of(const Beat& beat, Point point, double otherwise_s) {
    const std::optional<Mark>& mark = beat.waves[0][point];
    return mark ? mark->time_s : beat.time_s + otherwise_s;
}

}  // namespace

std::optional<Diastole> find_diastole(const LeadView& lead, const Beat& before, const Beat& beat) {
    // The marked end of T may have taken in a P wave that follows closely.
    const double t_end_s = std::min(time_of(before, Point::t_off, 0.36), time_of(before, Point::t, 0.3) + 0.13);
    const TimeSpan span{t_end_s + 0.02, time_of(beat, Point::qrs_on, -0.05) - 0.055};
    const double length_s = span.end_s - span.start_s;
    if (length_s < 0.05 || length_s > longest_diastole_s || !lead.has_signal(span)) return std::nullopt;
    const int64_t first = samples_in(span.start_s) - half_width;
    std::vector<float> heights;
    for (int64_t at = first; at < samples_in(span.end_s) + 2; ++at)
        heights.push_back(height_at(lead.signal.smooth(), at));

    Diastole diastole;
    std::vector<float> sizes;
    for (int64_t i = half_width; i + 1 < std::ssize(heights); ++i) {
        sizes.push_back(std::abs(heights[i]));
        const auto near = std::ranges::subrange(heights.begin() + i - half_width,
                                                heights.begin() + std::min(i + half_width, std::ssize(heights)));
        if ((heights[i] - heights[i - 1]) * (heights[i] - heights[i + 1]) <= 0) continue;
        if (heights[i] == (heights[i] > 0 ? std::ranges::max(near) : std::ranges::min(near)))
            diastole.bumps.push_back({seconds_at(first + i), heights[i]});
    }
    diastole.unrest = quantile_in_place(sizes, 0.5);
    return diastole;
}

std::vector<std::vector<double>> pick_p_waves(const LeadView& lead, std::span<const Diastole* const> diastoles) {
    std::vector<float> tallest;
    std::vector<float> unrests;
    for (const Diastole* diastole : diastoles) {
        unrests.push_back(diastole->unrest);
        if (diastole->bumps.empty()) continue;
        tallest.push_back(
            std::ranges::max(diastole->bumps, {}, [](const Bump& b) { return std::abs(b.height); }).height);
    }
    if (tallest.empty()) return {};
    const float usual = median(tallest);
    if (std::abs(usual) <= std::max(lead.least_size(0.035, 0.025F), 6 * std::ranges::min(unrests))) return {};
    std::vector<std::vector<double>> times_s;
    for (const Diastole* diastole : diastoles) {
        std::vector<double>& own = times_s.emplace_back();
        for (const Bump& bump : diastole->bumps) {
            if (bump.height / usual > 0.6F && bump.height / usual < 1.7F) own.push_back(bump.time_s);
        }
    }
    return times_s;
}

}  // namespace tactus::rhythm
