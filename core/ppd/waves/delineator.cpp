#include "core/ppd/waves/delineator.h"

#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/kernels/kernels.h"
#include "core/ppd/waves/peaks.h"

namespace tactus::ppd {
namespace {

constexpr double st_after_qrs_s = 0.06;
constexpr double usual_u_mv = 0.02;

/// No mark lies nearer than this to the centre of the next complex.
constexpr double before_next_s = 0.03;

/// Nearly every beat has a T wave, so the network must be quite sure to leave one out.
constexpr float least_t_logit = -2;

/// So sure that the second pass does not give the beat its neighbours' P wave.
constexpr float p_logit_of_flat_line = -4;

/// Stands in for the calibration of a lead in counts.
constexpr double usual_qrs_mv = 1.8;

/// On these leads a healthy heart may well point down.
bool may_point_down(std::string_view lead_name) {
    static constexpr std::array names{"iii", "mliii", "avr", "avl", "v1", "v2", "v3", "mcl1", "v"};
    return std::ranges::count(names, lowercase(lead_name)) > 0;
}

int64_t sample_at(double time_s) {
    return nearest_integer(time_s * work_rate_hz);
}

Baseline baseline_before(const LeadSignal& signal, const BeatOnLead& beat, double qrs_onset_s) {
    const auto level_before = [&](int64_t onset) {
        return static_cast<float>(mean(signal.smooth().between(onset - 5, onset - 1)));
    };
    const int64_t onset = sample_at(qrs_onset_s);
    Baseline baseline{onset - 3, level_before(onset)};
    if (beat.until_next < BeatOnLead::far) {
        baseline.drift = (level_before(onset + beat.until_next) - baseline.level) / static_cast<float>(beat.until_next);
    }
    return baseline;
}

/// Whether the average beat has a copy of its P wave there, halfway to the next one.
bool is_blocked_p(const BeatOnLead& beat, const Waves& waves, int64_t hump) {
    constexpr int64_t half_width = samples_in(0.06);
    constexpr double most_off_centre = 0.08;
    constexpr float least_share_of_p = 0.6F;
    if (!waves[Point::p]) return false;
    const int64_t p = std::max(sample_at(waves[Point::p]->time_s) - beat.anchor, half_width - beat_before);
    if (std::abs(static_cast<double>(hump - p) / static_cast<double>(beat.until_next) - 0.5) > most_off_centre)
        return false;
    const float* average = beat.cluster->centred();
    const auto height_at = [&](int64_t at) {
        return average[at] - (average[at - half_width] + average[at + half_width]) / 2;
    };
    return hump + half_width < beat_after && height_at(hump) / height_at(p) > least_share_of_p;
}

/// Lent marks must keep their order, and stay clear of the next beat as the network's do.
bool fits_before_next(const WavePlaces& places, const BeatOnLead& beat) {
    const auto end = static_cast<float>(beat.until_next - samples_in(before_next_s));
    return !(places[Point::t_off] > end) && !(places[Point::t] <= places[Point::qrs_off]) &&
           !(places[Point::p] >= places[Point::qrs_on]);
}

/// The network also sees the average beat, and may mark its P wave where this beat has a flat line.
bool lacks_p_wave(const WavePlaces& places, const AlignedBeat& beat) {
    constexpr float least_share_of_average = 0.2F;
    if (!places.has(Point::p)) return false;

    // The middle half, since the edges may reach a P wave that has moved.
    const auto halfway_to = [&](Point edge) { return nearest_integer((places[Point::p] + places[edge]) / 2); };
    const int64_t first = std::max(halfway_to(Point::p_on), -beat_before);
    const int64_t end = std::max(halfway_to(Point::p_off), first) + 1;
    return kernels::peak_to_peak({beat.own + first, beat.own + end}) <
           least_share_of_average * kernels::peak_to_peak({beat.average + first, beat.average + end});
}

DelineatedBeat marks_at(WavePlaces places, const BeatOnLead& beat) {
    if (places[Point::p_off] > places[Point::qrs_on]) places[Point::p_off] = places[Point::qrs_on];
    DelineatedBeat marked{.waves = {.lead = beat.lead, .p_logit = places.p_logit},
                          .qrs_s = seconds_at(places[Point::qrs_off] - places[Point::qrs_on]),
                          .is_lent = places.is_lent};
    for (const Point point : network_points) {
        if (places.has(point))
            marked.waves[point] = Mark{(static_cast<double>(beat.anchor) + places[point]) * (1 / work_rate_hz)};
    }
    return marked;
}

}  // namespace

Delineator::Delineator(const LeadSignal& signal, const Channel& channel, const IntegerNetwork& network,
                       bool lends_marks, Probe* probe)
    : signal_(signal),
      may_point_down_(may_point_down(channel.name)),
      millivolts_per_unit_(millivolts_per_unit(channel)),
      network_(network),
      lends_marks_(lends_marks),
      probe_(probe) {}

/// The centre of the network's likeliest place for a point, and the odds that the point is in the range at all.
Delineator::Located Delineator::locate(Point point, double from_s, double to_s) const {
    const size_t output = std::ranges::find(network_points, point) - network_points.begin();
    const auto last_row = static_cast<int64_t>(window_.row_count()) - 1;
    const auto logit = [&](int64_t row) { return logits_[row * network_points.size() + output]; };
    const int64_t first = std::clamp<int64_t>(nearest_integer(window_.row_at(from_s)), 0, last_row);
    const int64_t last = std::clamp<int64_t>(nearest_integer(window_.row_at(to_s)), first, last_row);
    int64_t best = first;
    for (int64_t row = first; row <= last; ++row) {
        if (logit(row) > logit(best)) best = row;
    }

    // Where T fades into U the network tends to be surer of one end than it should be.
    const int64_t reach = point == Point::t_off ? 12 : 4;
    const float softening = point == Point::t_off ? 1.5F : 1;
    double total = 0;
    double moment = 0;
    for (int64_t row = std::max(first, best - reach); row <= std::min(last, best + reach); ++row) {
        const double odds = std::exp((logit(row) - logit(best)) / softening);
        total += odds;
        moment += odds * static_cast<double>(row);
    }
    return {std::clamp(window_.time_of_row(moment / total), from_s, std::max(from_s, to_s)),
            logit(best) + static_cast<float>(std::log(total))};
}

/// Cardiologists differ on which small waves to call U, and a network alone learns their habits rather than the wave.
/// So its belief only moves the height that the hump on the average beat must have.
std::optional<Mark> Delineator::find_u(const BeatOnLead& beat, const Waves& waves, float logit) const {
    const float* average = beat.cluster->centred();
    const auto offset_of = [&](double time_s) { return sample_at(time_s) - beat.anchor; };
    const double t_end_s = waves[Point::t_off]->time_s;
    const int64_t t_end = offset_of(t_end_s);

    // Before a pause, the average has the other beats' next P wave where this one has room for a U.
    const int64_t until_next =
        std::min(beat.until_next, sample_at(beat.cluster->until_next_s.value_or(seconds_at(beat.until_next))));

    // The dip before the next P wave would pass for an inverted U, so the search ends before that wave's foot.
    double p_onset_s = waves[Point::qrs_on]->time_s - beat.cluster->pr_s.value_or(0.06) - 0.04;
    if (waves[Point::p_on]) p_onset_s = std::min(p_onset_s, waves[Point::p_on]->time_s);
    const int64_t next_p_onset = until_next + offset_of(p_onset_s);
    const int64_t last = std::min(next_p_onset, beat_after - 4);

    // U points the way of T, unless a much larger hump says otherwise.
    const float sign = average[offset_of(waves[Point::t]->time_s)] > average[t_end] ? 1 : -1;
    auto [hump, opposite] = tallest_humps(average, t_end - 2, last);
    if (sign < 0) std::swap(hump, opposite);
    if (opposite.height / 3 > hump.height) hump = {opposite.sample, opposite.height / 3};

    const double millivolts =
        millivolts_per_unit_.value_or(usual_qrs_mv / kernels::peak_to_peak({average - 18, average + 18}));
    if (!(hump.height * millivolts > usual_u_mv * std::exp(-0.3F * logit))) return std::nullopt;
    if (is_blocked_p(beat, waves, hump.sample)) return std::nullopt;
    return Mark{seconds_at(beat.anchor + hump.sample)};
}

WavePlaces Delineator::ask_network(const BeatOnLead& beat) {
    logits_ = network_.run(window_.rows, scratch_);
    WavePlaces places;
    const double anchor_s = seconds_at(beat.anchor);
    const auto put = [&](Point point, double time_s) {
        places[point] = static_cast<float>((time_s - anchor_s) * work_rate_hz);
        return time_s;
    };
    const auto place = [&](Point point, double from_s, double to_s) {
        return put(point, locate(point, from_s, to_s).time_s);
    };
    const double start_s = window_.time_of_row(0);
    const double end_s = std::min(window_.time_of_row(static_cast<double>(window_.row_count() - 1)),
                                  seconds_at(beat.anchor + beat.until_next) - before_next_s);

    const double onset_s = place(Point::qrs_on, anchor_s - 0.2, anchor_s - 0.008);
    const double offset_s = place(Point::qrs_off, anchor_s + 0.008, anchor_s + 0.22);

    const Located p = locate(Point::p, start_s + 0.016, onset_s - 0.02);
    places.p_logit = p.logit;
    if (p.logit > 0 && p.time_s < onset_s - 0.016) {
        put(Point::p, p.time_s);
        place(Point::p_on, p.time_s - 0.12, p.time_s - 0.012);
        place(Point::p_off, p.time_s + 0.012, std::min(onset_s, p.time_s + 0.12));
    }

    const Located t = locate(Point::t, offset_s + 0.03, end_s - 0.02);
    if (t.logit > least_t_logit && t.time_s < end_s - 0.016) {
        put(Point::t, t.time_s);
        const double t_end_s = place(Point::t_off, t.time_s + 0.016, std::min(end_s, t.time_s + 0.3));
        places.u_logit = std::clamp(locate(Point::u, t_end_s + 0.016, end_s).logit, -4.0F, 4.0F);
    }
    return places;
}

WavePlaces Delineator::find_places(const BeatOnLead& beat) {
    const AlignedBeat aligned{signal_.smooth().from(beat.anchor), beat.cluster->centred(), beat.since_previous,
                              beat.until_next};
    if (lends_marks_) {
        const std::optional<WavePlaces> lent = beat.cluster->marks.lend(aligned);
        if (lent && fits_before_next(*lent, beat) && !lacks_p_wave(*lent, aligned)) return *lent;
    }
    window_.fill(signal_, beat);
    if (probe_) probe_->waves(window_);
    if (network_.is_empty()) return {};
    WavePlaces places = ask_network(beat);
    if (lacks_p_wave(places, aligned)) {
        places[Point::p_on] = places[Point::p] = places[Point::p_off] = NAN;
        places.p_logit = p_logit_of_flat_line;
    }
    if (lends_marks_) beat.cluster->marks.learn(aligned, places);
    return places;
}

/// A lead is upside down if its usual beats point down and their P waves do too (their T waves, where there is no P).
float Delineator::lead_polarity(const Waves& waves, float main_deflection, bool is_typical) {
    if (may_point_down_) return 1;
    const std::optional<Mark>& witness = waves[Point::p] ? waves[Point::p] : waves[Point::t];
    const bool looks_upside_down = main_deflection < 0 && (!witness || witness->amplitude < 0);
    if (is_typical) upside_down_.add(looks_upside_down ? 1 : 0);
    return upside_down_.value_or(0) > 0.5F ? -1 : 1;
}

DelineatedBeat Delineator::mark(const BeatOnLead& beat, bool is_typical) {
    const WavePlaces places = find_places(beat);
    if (!places.has(Point::qrs_on)) return {.waves = {.lead = beat.lead}};
    DelineatedBeat marked = marks_at(places, beat);
    Waves& waves = marked.waves;
    if (waves[Point::t]) waves[Point::u] = find_u(beat, waves, places.u_logit);

    const History& smooth = signal_.smooth();
    const Baseline baseline = baseline_before(signal_, beat, waves[Point::qrs_on]->time_s);
    const auto amplitude_at = [&](double time_s) { return smooth[sample_at(time_s)] - baseline.at(sample_at(time_s)); };
    for (std::optional<Mark>& mark : waves.marks) {
        if (mark) mark->amplitude = amplitude_at(mark->time_s);
    }
    const auto refine = [&](Point peak, int64_t reach, Point after, std::optional<Point> before) {
        if (!waves[peak]) return;
        const Mark top = slow_peak(smooth, baseline, waves[peak]->time_s, reach);
        if (top.time_s > waves[after]->time_s && (!before || top.time_s < waves[*before]->time_s)) waves[peak] = top;
    };
    refine(Point::p, 6, Point::p_on, Point::p_off);
    refine(Point::t, 7, Point::qrs_off, Point::t_off);
    refine(Point::u, 9, Point::t_off, std::nullopt);

    const auto [lowest, highest] = kernels::range_of(smooth.between(beat.anchor - 15, beat.anchor + 15));
    mark_qrs_peaks(signal_, baseline, lead_polarity(waves, lowest + highest - 2 * baseline.level, is_typical), waves);

    const double anchor_s = seconds_at(beat.anchor);
    const auto unseen = [&](double time_s) {
        return signal_.has_gap(std::min(time_s, anchor_s), std::max(time_s, anchor_s));
    };
    const double st_s = waves[Point::qrs_off]->time_s + st_after_qrs_s;
    if (!unseen(st_s) && !unseen(waves[Point::qrs_on]->time_s)) waves.st_level = amplitude_at(st_s);
    if (!signal_.has_gap(anchor_s - seconds_at(2 * beat_before), anchor_s + seconds_at(2 * beat_after))) return marked;
    for (std::optional<Mark>& mark : waves.marks) {
        if (mark && unseen(mark->time_s)) mark.reset();
    }
    return marked;
}

}  // namespace tactus::ppd
