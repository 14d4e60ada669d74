#include "core/variability/artefacts.h"

#include <optional>

#include "core/base/statistics.h"
#include "core/variability/spline.h"

namespace tactus {
namespace {

/// The paper's constants. 5.2 quartile deviations hold 99.95% of a normal distribution.
constexpr double deviations_allowed = 5.2;
constexpr size_t threshold_reach = 45;
constexpr size_t median_reach = 5;
constexpr double ectopic_slope = 0.13;
constexpr double ectopic_offset = 0.17;
constexpr double plainly_off = 3;

/// As a share of the usual interval. Where the rhythm hardly varies, the rounding of the times would be an artefact.
constexpr double least_threshold_share = 0.025;

/// A misplaced beat takes from one interval what it gives to the next, and a missed one adds a whole interval. A long
/// interval with neither is the sinus node's own: it can slow by a third from one beat to the next.
constexpr double longest_slowing = 1.5;
constexpr double least_repaid_share = 0.5;

/// Where the rhythm is lively the thresholds are high, and a misplaced beat passes under them. It still shows as two
/// intervals this unlike, which each leave their outer neighbour, and whose sum is that of those neighbours.
constexpr double least_misplaced_difference = 0.24;
constexpr double least_misplaced_step = 0.6;
constexpr double largest_misplaced_sum_error = 0.65;

/// Two intervals are the pieces of one if either is under half of the usual one, and their sum is this near to it.
constexpr double largest_sum_error = 0.25;

/// A spline says nothing of a longer hole.
constexpr size_t most_interpolated_in_a_row = 4;
constexpr double most_beats_in_missed = 3;

using Values = std::vector<double>;

/// Calls visit(i, sorted) with the values within `reach` of each.
void slide(const Values& values, size_t reach, const auto& visit) {
    Values sorted(values.begin(), values.begin() + static_cast<ptrdiff_t>(std::min(reach, values.size())));
    std::ranges::sort(sorted);
    for (size_t i = 0; i < values.size(); ++i) {
        if (i > reach) sorted.erase(std::ranges::lower_bound(sorted, values[i - reach - 1]));
        if (i + reach < values.size())
            sorted.insert(std::ranges::lower_bound(sorted, values[i + reach]), values[i + reach]);
        visit(i, sorted);
    }
}

Values thresholds_of(const Values& values, const Values& usual_ms) {
    Values thresholds(values.size());
    slide(values, threshold_reach, [&](size_t i, const Values& sorted) {
        const double quartile_deviation = (sorted[3 * sorted.size() / 4] - sorted[sorted.size() / 4]) / 2;
        thresholds[i] = std::max(deviations_allowed * quartile_deviation, least_threshold_share * usual_ms[i]);
    });
    return thresholds;
}

/// The paper's decision tree, over one series.
class ArtefactFinder {
public:
    ArtefactFinder(Values lengths_ms, std::span<const MeasuredInterval> measured)
        : ms_(std::move(lengths_ms)),
          measured_(measured),
          usual_ms_(ms_.size()),
          steps_(ms_.size()),
          offsets_(ms_.size()) {
        slide(ms_, median_reach, [&](size_t i, const Values& sorted) { usual_ms_[i] = sorted[sorted.size() / 2]; });
        for (size_t i = 0; i < ms_.size(); ++i) {
            steps_[i] = i == 0 ? 0 : ms_[i] - (measured[i].follows_one ? ms_[i - 1] : usual_ms_[i]);
            offsets_[i] = (ms_[i] - usual_ms_[i]) * (ms_[i] < usual_ms_[i] ? 2 : 1);
        }
        const Values step_limits = thresholds_of(steps_, usual_ms_);
        offset_limits_ = thresholds_of(offsets_, usual_ms_);
        for (size_t i = 0; i < ms_.size(); ++i) {
            steps_[i] /= step_limits[i];
            offsets_[i] /= offset_limits_[i];
        }
    }

    /// For `ectopic`, the interval before is spoilt too; for `extra`, the next is the rest of this one.
    std::optional<Artefact> at(size_t i) const {
        if (is_split(i) && !(is_split(i + 1) && sum_error(i + 1) < sum_error(i))) return Artefact::extra;
        if (is_split(i + 1) && ms_[i] > ms_[i + 1] && std::abs(offsets_[i]) <= plainly_off) return std::nullopt;
        if (is_misplaced(i)) return Artefact::ectopic;
        const double step = steps_[i];
        if ((std::abs(step) <= 1 && std::abs(offsets_[i]) <= plainly_off) || is_slowing(i)) return std::nullopt;
        const bool has_next = i + 1 < ms_.size() && measured_[i + 1].follows_one;
        const bool is_long = step > 1 && std::min(step_at(i + 1), step_at(i + 2)) < -1;
        const bool is_short = step < -1 && std::max(step_at(i + 1), step_at(i + 2)) > 1;
        if (!is_long && !is_short && std::abs(offsets_[i]) <= plainly_off) return std::nullopt;
        if (step < 0 && has_next && is_usual(ms_[i] + ms_[i + 1], i)) return Artefact::extra;
        if (const double beats = beats_in(i); beats > 1 && beats <= most_beats_in_missed && is_usual(ms_[i] / beats, i))
            return Artefact::missed;
        return has_next && turns_back(i + 1) ? Artefact::ectopic : Artefact::long_or_short;
    }

    /// A short interval and a long one, or the reverse, between steps the other way.
    bool turns_back(size_t i) const {
        const double step = steps_[i];
        if (i == 0 || !measured_[i].follows_one || is_split(i) || is_slowing(step > 0 ? i : i - 1)) return false;
        if (step > 1) return std::max(step_at(i - 1), step_at(i + 1)) < -ectopic_slope * step - ectopic_offset;
        return step < -1 && std::min(step_at(i - 1), step_at(i + 1)) > -ectopic_slope * step + ectopic_offset;
    }

    /// It has gained what a spoilt neighbour has lost, or the reverse, and so shares that one's misplaced beat.
    bool repays_neighbour(size_t i) const {
        return std::ranges::any_of(std::array{i - 1, i + 1}, [&](size_t other) {
            if (other >= ms_.size() || !measured_[std::max(i, other)].follows_one) return false;
            const std::optional<Artefact> artefact = at(other);
            return (artefact == Artefact::long_or_short || artefact == Artefact::ectopic) &&
                   (ms_[i] - usual_ms_[i]) / (usual_ms_[other] - ms_[other]) > least_repaid_share;
        });
    }

    double beats_in(size_t i) const { return std::round(ms_[i] / usual_ms_[i]); }

private:
    double step_at(size_t i) const { return i < steps_.size() ? steps_[i] : 0; }

    double sum_error(size_t i) const { return std::abs((ms_[i] + ms_[i + 1]) / usual_ms_[i] - 1); }

    bool is_split(size_t i) const {
        return i + 1 < ms_.size() && measured_[i + 1].follows_one && std::min(ms_[i], ms_[i + 1]) < usual_ms_[i] / 2 &&
               sum_error(i) < largest_sum_error;
    }

    /// The beat that ends this interval.
    bool is_misplaced(size_t i) const {
        if (i == 0 || i + 2 >= ms_.size() ||
            !std::ranges::all_of(measured_.subspan(i, 3), &MeasuredInterval::follows_one))
            return false;
        const double first = ms_[i] - ms_[i - 1];
        const double second = ms_[i + 1] - ms_[i + 2];
        const double difference = std::abs(ms_[i] - ms_[i + 1]);
        return first * second < 0 && difference > least_misplaced_difference * usual_ms_[i] &&
               std::abs(steps_[i + 1]) > least_misplaced_step &&
               std::abs(first + second) < largest_misplaced_sum_error * std::abs(first - second) &&
               std::abs(first - second) > difference / 2;
    }

    bool is_slowing(size_t i) const {
        const auto at = [&](int64_t step) {
            return ms_[std::clamp<int64_t>(static_cast<int64_t>(i) + step, 0, std::ssize(ms_) - 1)];
        };
        const auto repays = [&](double neighbour_ms, double level_ms) {
            return level_ms - neighbour_ms > least_repaid_share * (ms_[i] - level_ms);
        };
        return ms_[i] > usual_ms_[i] && ms_[i] < longest_slowing * usual_ms_[i] &&
               !repays(std::min(at(-1), at(1)), usual_ms_[i]) && !repays(at(1), at(-1)) && !repays(at(-1), at(-2));
    }

    /// A sum or a share must also be nearer to the usual interval than the piece was.
    bool is_usual(double ms, size_t i) const {
        return std::abs(ms - usual_ms_[i]) < std::min(offset_limits_[i], std::abs(ms_[i] - usual_ms_[i]));
    }

    Values ms_;
    std::span<const MeasuredInterval> measured_;
    Values usual_ms_;
    Values steps_;
    Values offsets_;
    Values offset_limits_;
};

/// Gives the estimated intervals their length, within those of the sound ones around them.
void interpolate(std::vector<NormalInterval>& intervals, const std::vector<bool>& is_spoilt) {
    Values times_s;
    Values lengths_ms;
    for (size_t i = 0; i < intervals.size(); ++i) {
        if (is_spoilt[i]) continue;
        times_s.push_back(intervals[i].end_s);
        lengths_ms.push_back(intervals[i].ms);
    }
    if (times_s.empty() || times_s.size() == intervals.size()) return;
    const Spline spline(std::move(times_s), lengths_ms);
    for (size_t i = 0, sound = 0; i < intervals.size(); sound += is_spoilt[i++] ? 0 : 1) {
        if (!is_spoilt[i]) continue;
        const size_t first = sound - std::min<size_t>(sound, 2);
        const auto [low, high] =
            std::ranges::minmax(std::span(lengths_ms).subspan(first, std::min(sound + 2, lengths_ms.size()) - first));
        intervals[i].ms = static_cast<float>(std::clamp(spline.at(intervals[i].end_s), low, high));
    }
}

/// Known ectopic beats would raise the thresholds.
Values without_known_ectopy(std::span<const MeasuredInterval> measured) {
    std::vector<NormalInterval> intervals;
    std::vector<bool> is_spoilt;
    for (const MeasuredInterval& one : measured) {
        intervals.push_back({one.end_s, static_cast<float>(one.ms)});
        is_spoilt.push_back(one.starts_ectopic || one.ends_ectopic);
    }
    interpolate(intervals, is_spoilt);
    Values lengths_ms(intervals.size());
    std::ranges::transform(intervals, lengths_ms.begin(), &NormalInterval::ms);
    return lengths_ms;
}

void drop_long_holes(std::vector<NormalInterval>& intervals, const std::vector<bool>& is_spoilt,
                     const std::vector<bool>& is_pause) {
    std::vector<NormalInterval> kept;
    bool follows = true;
    for (size_t first = 0, end = 0; first < intervals.size(); first = end) {
        while (end < intervals.size() && is_spoilt[end] == is_spoilt[first]) ++end;
        const bool is_hole =
            is_spoilt[first] && (end - first > most_interpolated_in_a_row || end - first == intervals.size());
        for (size_t i = first; i < end; ++i) {
            const bool is_kept = !is_hole && !is_pause[i];
            if (is_kept) kept.emplace_back(intervals[i]).follows_one &= follows;
            follows = is_kept;
        }
    }
    intervals = std::move(kept);
}

}  // namespace

bool is_early(double interval_ms, const MeasuredInterval& before) {
    constexpr double least_prematurity = 0.1;
    return interval_ms <
           before.ms * (before.starts_ectopic || before.ends_ectopic ? 1 + least_prematurity : 1 - least_prematurity);
}

RepairedIntervals repair_artefacts(std::span<const MeasuredInterval> measured) {
    const ArtefactFinder finder(without_known_ectopy(measured), measured);
    RepairedIntervals result;
    std::vector<bool> is_spoilt;
    std::vector<bool> is_pause;
    const auto add = [&](size_t i, NormalInterval interval, bool needs_length) {
        result.intervals.push_back(interval);
        is_spoilt.push_back(needs_length);
        is_pause.push_back(needs_length && finder.beats_in(i) > 2);
    };
    const auto add_spoilt = [&](size_t i) {
        add(i, {measured[i].end_s, static_cast<float>(measured[i].ms), measured[i].follows_one, true}, true);
    };
    const auto is_known = [&](size_t i) {
        return i < measured.size() && (measured[i].starts_ectopic || measured[i].ends_ectopic);
    };
    for (size_t i = 0; i < measured.size(); ++i) {
        const MeasuredInterval& one = measured[i];
        std::optional<Artefact> artefact = finder.at(i);
        if (!artefact && i + 1 < measured.size() && finder.turns_back(i + 1)) artefact = Artefact::ectopic;
        if (is_known(i + 1) && artefact && artefact != Artefact::missed) artefact = Artefact::long_or_short;
        if (is_known(i)) artefact = one.ends_ectopic ? std::optional(Artefact::ectopic) : std::nullopt;
        if (artefact) result.repairs.push_back({one.end_s, static_cast<float>(one.ms), *artefact});
        if (is_known(i) || artefact == Artefact::long_or_short || (!artefact && finder.repays_neighbour(i))) {
            add_spoilt(i);
        } else if (artefact == Artefact::ectopic) {
            add_spoilt(i);
            add_spoilt(++i);
        } else if (artefact == Artefact::extra) {
            ++i;
            add(i, {measured[i].end_s, static_cast<float>(one.ms + measured[i].ms), one.follows_one}, false);
        } else {
            const int beats = artefact ? static_cast<int>(finder.beats_in(i)) : 1;
            for (int left = beats; left-- > 0;)
                add(i,
                    {one.end_s - left * one.ms / beats / 1000, static_cast<float>(one.ms / beats),
                     one.follows_one || left + 1 < beats, beats > 1},
                    false);
        }
    }
    interpolate(result.intervals, is_spoilt);
    drop_long_holes(result.intervals, is_spoilt, is_pause);
    return result;
}

}  // namespace tactus
