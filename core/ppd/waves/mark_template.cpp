#include "core/ppd/waves/mark_template.h"

#include "core/base/statistics.h"
#include "core/kernels/kernels.h"
#include "core/ppd/waves/beat_cluster.h"

namespace tactus::ppd {
namespace {

/// Until then the cluster's average is still settling, and a short record has every beat marked on its own.
constexpr int64_t fewest_beats = 12;

/// One agreement may be chance. After the second, the loans double with each, up to about half a minute's beats.
constexpr int fewest_agreements = 2;
constexpr int first_loans = 4;
constexpr int most_loans = 48;

/// Intervals within this share leave the waves where they are. Beyond the longest, neighbours are out of the way.
constexpr float interval_tolerance = 0.15F;
constexpr float longest_since = samples_in(1);
constexpr float longest_until = samples_in(0.7);

/// A beat may be this many times as far from the average as usual. Any further, and its waves may have changed.
constexpr float most_stray = 1.8F;
constexpr float beats_in_usual_stray = 16;

/// Agreement, in samples: about the scatter of cardiologists' marks. A wave may also be shifted by that much.
constexpr float qrs_onset_tolerance = 2.5F;
constexpr float qrs_end_tolerance = 5;
constexpr float wave_tolerance = 4;
constexpr float t_peak_tolerance = 8;
constexpr float u_logit_tolerance = 1;

/// The marks are a mean over about this many checks.
constexpr int checks_averaged = 3;

/// Noise counts this much against a wave's slope, so that it does not move the marks.
constexpr float noise_damping = 0.1F;

struct WaveFit {
    float stray = 0;  ///< rms
    float shift = 0;  ///< in samples
};

WaveFit fit_wave(const AlignedBeat& beat, float from, float to) {
    constexpr auto lanes = static_cast<int64_t>(kernels::lanes);
    const int64_t end = std::min(nearest_integer(to), beat_after - 1);
    const int64_t wanted = std::max<int64_t>(end - nearest_integer(from), 1) + lanes - 1;
    const int64_t count = std::min(wanted, end + beat_before - 1) / lanes * lanes;
    const kernels::TemplateFit fit = kernels::fit_template(beat.own + end - count, beat.average + end - count, count);
    return {std::sqrt(fit.squares / static_cast<float>(count)),
            -fit.slope_product / (fit.slope_squares + noise_damping * fit.squares + 1e-30F)};
}

/// Over all the time in which a P wave could lead up to the beat, so that one that appears or moves is noticed.
WaveFit fit_p_wave(const AlignedBeat& beat, const WavePlaces& places) {
    constexpr float usual_reach = samples_in(0.25);
    const float end = places[Point::qrs_on] - 3;
    const float start = end - usual_reach;
    return fit_wave(beat, places.has(Point::p) ? std::min(places[Point::p_on], start) : start, end);
}

WaveFit fit_t_wave(const AlignedBeat& beat, const WavePlaces& places) {
    constexpr float usual_reach = samples_in(0.3);
    const float start = places[Point::qrs_off] + 8;
    return fit_wave(beat, start, places.has(Point::t) ? places[Point::t_off] + 6 : start + usual_reach);
}

WavePlaces shifted(WavePlaces places, float p_shift, float t_shift) {
    for (const Point point : {Point::p_on, Point::p, Point::p_off})
        places[point] += std::clamp(p_shift, -wave_tolerance, wave_tolerance);
    for (const Point point : {Point::t, Point::t_off})
        places[point] += std::clamp(t_shift, -wave_tolerance, wave_tolerance);
    return places;
}

bool agree(const WavePlaces& one, const WavePlaces& other) {
    const auto agree_on = [&](Point point, float tolerance) {
        return one.has(point) == other.has(point) && !(std::abs(one[point] - other[point]) > tolerance);
    };
    return agree_on(Point::qrs_on, qrs_onset_tolerance) && agree_on(Point::qrs_off, qrs_end_tolerance) &&
           agree_on(Point::p, wave_tolerance) && agree_on(Point::t, t_peak_tolerance) &&
           agree_on(Point::t_off, wave_tolerance) && std::abs(one.u_logit - other.u_logit) < u_logit_tolerance;
}

float since_of(const AlignedBeat& beat) {
    return std::min(static_cast<float>(beat.since_previous), longest_since);
}

float until_of(const AlignedBeat& beat) {
    return std::min(static_cast<float>(beat.until_next), longest_until);
}

}  // namespace

MarkTemplates::Entry* MarkTemplates::entry_for(const AlignedBeat& beat) {
    const float per_since = 1 / since_of(beat);
    const float per_until = 1 / until_of(beat);
    Entry* nearest = nullptr;
    float least = interval_tolerance;
    for (Entry& entry : entries_) {
        const float off =
            std::max(std::abs(entry.since_previous * per_since - 1), std::abs(entry.until_next * per_until - 1));
        if (!(off < least)) continue;

        // The earlier entry wins a near tie, so that one rhythm does not keep two.
        least = off / 2;
        nearest = &entry;
    }
    return nearest;
}

std::optional<WavePlaces> MarkTemplates::lend(const AlignedBeat& beat) {
    Entry* entry = ++beats_ > fewest_beats ? entry_for(beat) : nullptr;
    if (!entry || entry->loans == 0) return std::nullopt;
    const WaveFit p = fit_p_wave(beat, entry->places);
    const WaveFit t = fit_t_wave(beat, entry->places);
    const auto is_close = [](const WaveFit& fit, float usual_stray) {
        return fit.stray <= most_stray * usual_stray && std::abs(fit.shift) <= wave_tolerance;
    };
    if (!is_close(p, entry->p_stray) || !is_close(t, entry->t_stray)) return std::nullopt;
    entry->p_stray += (p.stray - entry->p_stray) / beats_in_usual_stray;
    entry->t_stray += (t.stray - entry->t_stray) / beats_in_usual_stray;
    --entry->loans;
    entry->used = beats_;
    WavePlaces places = shifted(entry->places, p.shift, t.shift);
    places.is_lent = true;
    return places;
}

void MarkTemplates::learn(const AlignedBeat& beat, const WavePlaces& places) {
    Entry* found = entry_for(beat);
    Entry& entry = found ? *found : *std::ranges::min_element(entries_, {}, &Entry::used);
    entry.used = beats_;
    const WaveFit p = fit_p_wave(beat, places);
    const WaveFit t = fit_t_wave(beat, places);
    const WavePlaces on_average = shifted(places, -p.shift, -t.shift);
    const bool agrees = found && agree(entry.places, on_average);

    // A beat that was refused a loan says little of the others, and only brings the next check nearer.
    if (found && !agrees && entry.loans > 0) {
        entry.loans /= 2;
        return;
    }
    constexpr int most_doublings = 4;
    entry.agreements = agrees ? std::min(entry.agreements + 1, fewest_agreements + most_doublings) : 0;
    entry.loans = entry.agreements < fewest_agreements
                      ? 0
                      : std::min(first_loans << (entry.agreements - fewest_agreements), most_loans);

    const float share = 1 / static_cast<float>(std::min(entry.agreements + 1, checks_averaged));
    const auto follow = [&](float& mean, float value) {
        mean = std::isnan(mean) ? value : mean + share * (value - mean);
    };
    for (const Point point : network_points) follow(entry.places[point], on_average[point]);
    follow(entry.places.p_logit, places.p_logit);
    follow(entry.places.u_logit, places.u_logit);
    follow(entry.since_previous, since_of(beat));
    follow(entry.until_next, until_of(beat));
    follow(entry.p_stray, p.stray);
    follow(entry.t_stray, t.stray);
}

}  // namespace tactus::ppd
