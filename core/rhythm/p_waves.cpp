#include "core/rhythm/p_waves.h"

#include "core/kernels/kernels.h"

namespace tactus::rhythm {
namespace {

using namespace ppd;

/// Half of a P wave.
constexpr int64_t half_width = samples_in(0.052);

/// A shorter diastole has no room for a P wave, and a longer one is asystole.
constexpr double shortest_diastole_s = 0.05;
constexpr double longest_diastole_s = 4;
constexpr int64_t most_samples = samples_in(longest_diastole_s) + half_width + 4;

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

/// How far each of `count` samples stands above its surroundings. Both loops become vector code.
void find_heights(const float* smooth, int64_t count, float* heights) {
    std::array<float, most_samples + 2 * half_width> levels;
    for (int64_t i = 0; i < count + 2 * half_width; ++i) {
        const float* centre = smooth - half_width + i;
        levels[i] = (centre[-2] + centre[0] + centre[2]) * (1 / 3.0F);
    }
    for (int64_t i = 0; i < count; ++i) {
        const float rise = levels[i + half_width] - levels[i];
        const float fall = levels[i + half_width] - levels[i + 2 * half_width];

        // The foot of a larger wave bends too, but rises on one side only.
        const float height = std::min(std::abs(rise + fall) / 2, 2 * std::min(std::abs(rise), std::abs(fall)));
        heights[i] = rise * fall <= 0 ? 0 : std::copysign(height, rise);
    }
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
    const int64_t count = samples_in(span.end_s) + 2 - first;
    std::array<float, most_samples> heights;
    find_heights(lead.signal.smooth().from(first), count, heights.data());
    std::array<float, most_samples> sizes;
    for (int64_t i = half_width; i + 1 < count; ++i) sizes[i] = std::abs(heights[i]);
    const std::span<const float> within(&sizes[half_width], count - 1 - half_width);
    Diastole diastole{.noise_floor = kernels::quantile(within, 0.5)};

    // Anything lower could not be picked, whatever the other diastoles hold.
    const float least = smallest_p_share * lead.amplitude_floor(least_p_wave);
    for (int64_t i = half_width; i + 1 < count; ++i) {
        if (sizes[i] < least || (heights[i] - heights[i - 1]) * (heights[i] - heights[i + 1]) <= 0) continue;
        const kernels::Range near =
            kernels::range_of({&heights[i - half_width], &heights[std::min(i + half_width, count)]});
        if (heights[i] == (heights[i] > 0 ? near.highest : near.lowest))
            diastole.candidates.push_back({seconds_at(first + i), heights[i]});
    }
    return diastole;
}

std::vector<std::vector<double>> pick_p_waves(const LeadView& lead, std::span<const Diastole* const> diastoles) {
    std::vector<float> tallest;
    std::vector<float> noise_floors;
    for (const Diastole* diastole : diastoles) {
        noise_floors.push_back(diastole->noise_floor);
        tallest.push_back(
            diastole->candidates.empty() ? 0 : std::ranges::max(diastole->candidates, {}, [](const PCandidate& b) {
                                                   return std::abs(b.height);
                                               }).height);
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
