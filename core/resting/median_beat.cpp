#include "core/resting/median_beat.h"

#include <map>

#include "core/base/statistics.h"
#include "core/filter/pointwise_median.h"

namespace tactus::resting {
namespace {

constexpr double baseline_s = 0.012;

/// A wave begins in the first leads that show it, and the very first may be noise.
constexpr double onset_quantile = 0.25;

/// Each lead is marked after smoothing, which spreads a QRS complex by about this at each end.
constexpr double smoothing_spread_s = 0.003;

/// The end of T is where the leads that have most of its energy have ended.
constexpr double t_end_quantile = 0.65;

constexpr size_t fewest_leads_with_p = 2;
constexpr float most_p_evidence = 5;

float at(const std::vector<float>& trace, int64_t sample) {
    return sample >= 0 && sample < std::ssize(trace) ? trace[sample] : NAN;
}

float level_before(const std::vector<float>& trace, double time_s) {
    float sum = 0;
    for (int64_t i = 1; i <= samples_in(baseline_s); ++i) sum += at(trace, samples_in(time_s) - i);
    return sum / static_cast<float>(samples_in(baseline_s));
}

/// The mean of the middle two, so that two beats give their average.
double middle_of(std::vector<double>& values) {
    std::ranges::sort(values);
    return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

/// Where at least half of the beats have the mark on that lead.
std::optional<double> usual_mark_s(std::span<const Beat> beats, size_t place, Point point) {
    std::vector<double> times_s;
    for (const Beat& beat : beats) {
        const auto waves = std::ranges::find(beat.waves, place, &Waves::lead);
        if (waves != beat.waves.end() && (*waves)[point]) times_s.push_back((*waves)[point]->time_s - beat.time_s);
    }
    return 2 * times_s.size() < beats.size() ? std::nullopt : std::optional(middle_of(times_s));
}

struct Vote {
    double time_s;
    double weight;
};

std::optional<double> weighted_quantile(std::vector<Vote> votes, double share) {
    if (votes.empty()) return std::nullopt;
    std::ranges::sort(votes, {}, &Vote::time_s);
    double wanted = 0;
    for (const Vote& vote : votes) wanted += share * vote.weight;
    wanted -= votes[0].weight / 2;
    for (size_t i = 0; i + 1 < votes.size() && wanted > 0; ++i) {
        const double between = (votes[i].weight + votes[i + 1].weight) / 2;
        if (wanted <= between) return std::lerp(votes[i].time_s, votes[i + 1].time_s, wanted / between);
        wanted -= between;
    }
    return wanted > 0 ? votes.back().time_s : votes[0].time_s;
}

/// Each lead's mark counts by the height of the peak that it borders, to that power.
std::vector<Vote> votes_for(const MedianBeat& median, std::span<const Beat> beats, Point border, Point peak,
                            int power) {
    constexpr double least_weight = 1e-6;
    std::vector<Vote> votes;
    for (size_t place = 0; place < lead::count; ++place) {
        const std::optional<double> time_s =
            median.traces[place].empty() ? std::nullopt : usual_mark_s(beats, place, border);
        if (!time_s) continue;
        const double peak_s = usual_mark_s(beats, place, peak).value_or(*time_s);
        const float height =
            power == 0 ? 1 : median.above_baseline(place, {peak_s, peak_s}, median.borders.qrs_on_s)[0];
        votes.push_back({*time_s, std::pow(std::abs(height), power) + least_weight});
    }
    return votes;
}

void find_borders(MedianBeat& median, std::span<const Beat> beats) {
    constexpr double usual_half_qrs_s = 0.045;
    Borders& borders = median.borders;
    const auto agreed = [&](Point border, Point peak, int power, double share) {
        return weighted_quantile(votes_for(median, beats, border, peak, power), share);
    };
    borders.qrs_on_s =
        agreed(Point::qrs_on, Point::r, 0, onset_quantile).value_or(-usual_half_qrs_s) + smoothing_spread_s;
    borders.qrs_off_s = agreed(Point::qrs_off, Point::r, 0, 0.5).value_or(usual_half_qrs_s) - smoothing_spread_s;
    borders.t_off_s = agreed(Point::t_off, Point::t, 2, t_end_quantile);
    if (votes_for(median, beats, Point::p_on, Point::p, 0).size() < fewest_leads_with_p) return;
    borders.p_on_s = *agreed(Point::p_on, Point::p, 1, 0.5) + smoothing_spread_s;
    borders.p_off_s = agreed(Point::p_off, Point::p, 1, 0.5);
}

std::vector<float> median_trace(const std::vector<float>& trace, std::span<const Beat> beats) {
    constexpr double usual_onset_s = -0.07;
    const int64_t first = samples_in(MedianBeat::span.start_s);
    const int64_t length = samples_in(MedianBeat::span.end_s) + 1 - first;
    std::vector<float> runs;
    runs.reserve(beats.size() * length);
    for (const Beat& beat : beats) {
        const float level = level_before(trace, beat.time_s + usual_onset_s);
        const int64_t start = samples_in(beat.time_s) + first;
        for (int64_t i = 0; i < length; ++i) runs.push_back(at(trace, start + i) - level);
    }
    std::vector<float> median = pointwise_median(std::move(runs), length);
    if (std::ranges::all_of(median, [](float value) { return std::isnan(value); })) return {};
    for (float last = 0; float& value : median) last = value = std::isnan(value) ? last : value;
    return median;
}

}  // namespace

std::vector<float> MedianBeat::above_baseline(size_t place, TimeSpan part, double qrs_on_s) const {
    const std::vector<float>& trace = traces[place];
    const float level = level_before(trace, std::clamp(qrs_on_s - span.start_s, baseline_s, span.end_s - span.start_s));
    std::vector<float> values;
    for (size_t i = place_of(part.start_s); i <= place_of(std::max(part.start_s, part.end_s)); ++i)
        values.push_back(trace[i] - level);
    return values;
}

void level_baseline(Traces& traces, std::span<const Beat> beats, double qrs_on_s) {
    // One period of the mains or more, so that hum does not pass for wander.
    constexpr double second_look_s = 0.01;
    for (std::vector<float>& trace : traces) {
        std::vector<std::pair<int64_t, float>> knots;
        for (const Beat& beat : beats) {
            const double time_s = beat.time_s + qrs_on_s;
            const float level = (level_before(trace, time_s) + level_before(trace, time_s - second_look_s)) / 2;
            if (!std::isnan(level)) knots.emplace_back(samples_in(time_s), level);
        }
        size_t next = 0;
        for (int64_t i = 0; i < std::ssize(trace) && !knots.empty(); ++i) {
            while (next < knots.size() && knots[next].first <= i) ++next;
            const auto& [from, before] = knots[next == 0 ? 0 : next - 1];
            const auto& [to, after] = knots[std::min(next, knots.size() - 1)];
            trace[i] -= to == from
                            ? before
                            : before + (after - before) * static_cast<float>(i - from) / static_cast<float>(to - from);
        }
    }
}

std::vector<Beat> dominant_beats(std::span<const Beat> beats, double duration_s) {
    constexpr double room_before_s = 0.3;
    constexpr double room_after_s = 0.5;
    constexpr double ventricular_vote = 0.01;
    std::vector<Beat> whole;
    std::ranges::copy_if(beats, std::back_inserter(whole), [&](const Beat& beat) {
        return beat.time_s > room_before_s && beat.time_s < duration_s - room_after_s;
    });
    if (whole.empty()) return whole;
    std::map<uint32_t, double> votes;
    for (const Beat& beat : whole) votes[beat.shape] += beat.label == 'V' ? ventricular_vote : 1;
    const uint32_t commonest = std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; })->first;
    std::erase_if(whole, [&](const Beat& beat) { return beat.shape != commonest; });
    return whole;
}

MedianBeat median_beat_of(const Traces& traces, std::span<const Beat> dominant) {
    MedianBeat median{.beats = static_cast<int>(dominant.size())};
    for (size_t place = 0; place < lead::count; ++place) median.traces[place] = median_trace(traces[place], dominant);
    find_borders(median, dominant);
    std::vector<float> logits;
    for (const Beat& beat : dominant) {
        for (const Waves& waves : beat.waves)
            logits.push_back(std::clamp(waves.p_logit, -most_p_evidence, most_p_evidence));
    }
    median.p_evidence = logits.empty() ? 0 : mean(logits);
    return median;
}

double likeness_to(const MedianBeat& median, const Traces& traces, double beat_s) {
    constexpr TimeSpan complex{-0.08, 0.12};
    constexpr double most_shift_s = 0.048;
    const auto centred = [](std::vector<float> values) {
        const auto centre = static_cast<float>(mean(values));
        for (float& value : values) value -= centre;
        return values;
    };
    double best = -1;
    for (int64_t shift = -samples_in(most_shift_s); shift <= samples_in(most_shift_s); shift += 2) {
        std::vector<double> by_lead;
        for (size_t place = 0; place < lead::count; ++place) {
            if (median.traces[place].empty()) continue;
            const std::vector<float> usual = centred(median.above_baseline(place, complex, 0));
            std::vector<float> own(usual.size());
            for (int64_t i = 0; i < std::ssize(own); ++i)
                own[i] = at(traces[place], samples_in(beat_s + complex.start_s) + shift + i);
            own = centred(own);
            const auto dot = [](const std::vector<float>& a, const std::vector<float>& b) {
                return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
            };
            if (const double likeness = 2 * dot(own, usual) / (dot(own, own) + dot(usual, usual));
                !std::isnan(likeness))
                by_lead.push_back(likeness);
        }
        best = std::max(best, by_lead.empty() ? 1 : mean(by_lead));
    }
    return best;
}

}  // namespace tactus::resting
