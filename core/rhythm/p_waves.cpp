#include "core/rhythm/p_waves.h"

namespace tactus::rhythm {
namespace {

using namespace ppd;

/// Half of a P wave.
constexpr int64_t half_width = samples_in(0.052);

/// A shorter diastole has no room for a P wave, and a longer one is asystole.
constexpr double shortest_diastole_s = 0.05;
constexpr double longest_diastole_s = 4;

/// Where the marks usually lie, from the beat's own time, for a beat that lacks them.
constexpr double usual_qrs_on_s = -0.05;
constexpr double usual_t_s = 0.3;
constexpr double usual_t_off_s = 0.36;

/// The marked end of T may have taken in a P wave that follows closely, so it counts this far past the peak at most.
constexpr double longest_t_descent_s = 0.13;

/// Keeps the search clear of the T wave's foot, and half a P wave clear of the QRS complex.
constexpr double after_t_s = 0.02;
constexpr double before_qrs_s = 0.055;

/// P waves are followed only where they stand clear of the noise.
constexpr AmplitudeFloor least_p_wave{0.035, 0.025F};
constexpr float least_p_to_noise = 6;

/// Against the usual P wave. A smaller wave may be a U wave, and a larger one an artefact.
constexpr float smallest_p_share = 0.6F;
constexpr float largest_p_share = 1.7F;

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
    const double t_end_s = std::min(time_of(before, Point::t_off, usual_t_off_s),
                                    time_of(before, Point::t, usual_t_s) + longest_t_descent_s);
    const TimeSpan span{t_end_s + after_t_s, time_of(beat, Point::qrs_on, usual_qrs_on_s) - before_qrs_s};
    const double length_s = span.end_s - span.start_s;
    if (length_s < shortest_diastole_s || length_s > longest_diastole_s || !lead.has_signal(span)) return std::nullopt;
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
            diastole.candidates.push_back({seconds_at(first + i), heights[i]});
    }
    diastole.noise_floor = quantile_in_place(sizes, 0.5);
    return diastole;
}

std::vector<std::vector<double>> pick_p_waves(const LeadView& lead, std::span<const Diastole* const> diastoles) {
    std::vector<float> tallest;
    std::vector<float> noise_floors;
    for (const Diastole* diastole : diastoles) {
        noise_floors.push_back(diastole->noise_floor);
        if (diastole->candidates.empty()) continue;
        tallest.push_back(
            std::ranges::max(diastole->candidates, {}, [](const PCandidate& b) { return std::abs(b.height); }).height);
    }
    if (tallest.empty()) return {};
    const float usual = median(tallest);
    if (std::abs(usual) <=
        std::max(lead.amplitude_floor(least_p_wave), least_p_to_noise * std::ranges::min(noise_floors)))
        return {};
    std::vector<std::vector<double>> times_s;
    for (const Diastole* diastole : diastoles) {
        std::vector<double>& own = times_s.emplace_back();
        for (const PCandidate& candidate : diastole->candidates) {
            if (candidate.height / usual > smallest_p_share && candidate.height / usual < largest_p_share)
                own.push_back(candidate.time_s);
        }
    }
    return times_s;
}

}  // namespace tactus::rhythm
