#include "core/analysis/segment_variability.h"

#include <fmt/format.h>

#include "core/base/statistics.h"

namespace tactus {
namespace {

/// Of the beats. Past the first it is said; past the second, interpolation would shape the beat-to-beat measures; past
/// the third it would shape all.
constexpr double notable_corrected_percent = 5;
constexpr double most_corrected_percent_for_steps = 10;
constexpr double most_corrected_percent = 25;

/// Of the intervals. With more, the rest is no fair sample of the segment.
constexpr double most_foreign_percent = 20;
constexpr double notable_foreign_percent = 1;

constexpr double notable_missing_percent = 20;

/// The beats before a segment's first interval and after its last are not missing.
constexpr double edges_s = 3;

constexpr std::array<const char*, 3> cause_phrases{"in atrial fibrillation or flutter", "paced",
                                                   "in another rhythm than sinus"};

using Warnings = std::vector<std::string>;

template <typename Item>
std::span<const Item> ending_in(const std::vector<Item>& items, TimeSpan span, double Item::*time_s) {
    const auto first = std::ranges::upper_bound(items, span.start_s, {}, time_s);
    return {first, std::ranges::upper_bound(first, items.end(), span.end_s, {}, time_s)};
}

/// Returns the share of all of them.
double warn_of_foreign(std::span<const ForeignInterval> foreign, double all, Warnings& warnings) {
    for (size_t cause = 0; cause < cause_phrases.size(); ++cause) {
        const auto count =
            std::ranges::count(foreign, static_cast<ForeignInterval::Cause>(cause), &ForeignInterval::cause);
        if (const double percent = 100 * static_cast<double>(count) / all; percent >= notable_foreign_percent)
            warnings.push_back(fmt::format("{:.0f}% of the beats are {}", percent, cause_phrases[cause]));
    }
    return 100 * static_cast<double>(foreign.size()) / all;
}

void warn_of_missing(TimeSpan span, std::span<const NormalInterval> intervals,
                     std::span<const ForeignInterval> left_out, Warnings& warnings) {
    double covered_s = edges_s;
    for (const NormalInterval& interval : intervals) covered_s += interval.ms / 1000.0;
    for (const ForeignInterval& interval : left_out) covered_s += interval.ms / 1000.0;
    if (const double percent = 100 * (1 - covered_s / (span.end_s - span.start_s)); percent >= notable_missing_percent)
        warnings.push_back(fmt::format("{:.0f}% of the time has no usable interval", percent));
}

Variability slow_measures_of(const Variability& all) {
    Variability kept;
    kept.mean_nn_ms = all.mean_nn_ms;
    kept.sdnn_ms = all.sdnn_ms;
    kept.sdann_ms = all.sdann_ms;
    kept.triangular_index = all.triangular_index;
    return kept;
}

/// The median, if at least half of the seconds have a rate.
std::optional<double> breaths_in(const BreathingTrend& breathing, TimeSpan span) {
    const auto at = [&](double time_s) {
        return breathing.per_min.begin() + std::clamp<int64_t>(std::llround(time_s), 0, std::ssize(breathing.per_min));
    };
    std::vector<float> known;
    std::copy_if(at(span.start_s), at(span.end_s), std::back_inserter(known),
                 [](float rate) { return !std::isnan(rate); });
    return known.empty() || 2 * std::ssize(known) < at(span.end_s) - at(span.start_s)
               ? std::nullopt
               : std::optional<double>(median(known));
}

}  // namespace

SegmentVariability measure_segment(const Tachogram& tachogram, StudySegment segment,
                                   const VariabilitySettings& settings, const BreathingTrend& breathing) {
    const TimeSpan span = segment.span;
    const std::span<const NormalInterval> intervals = tachogram.intervals_in(span);
    const std::span<const Repair> repairs = ending_in(tachogram.repairs, span, &Repair::time_s);
    const std::span<const ForeignInterval> foreign = ending_in(tachogram.foreign, span, &ForeignInterval::end_s);
    const std::span<const ForeignInterval> left_out = foreign.first(tachogram.is_corrected ? foreign.size() : 0);
    SegmentVariability row{.segment = std::move(segment),
                           .intervals = std::ssize(intervals),
                           .breaths_per_min = breaths_in(breathing, span),
                           .is_breathing_derived = breathing.is_derived};
    if (intervals.empty() && repairs.empty() && foreign.empty()) {
        row.warning = "no intervals";
        return row;
    }

    // A run of corrected beats leaves no interval.
    const auto estimated = static_cast<size_t>(std::ranges::count_if(intervals, &NormalInterval::is_estimated));
    const auto beats = static_cast<double>(std::max(intervals.size(), intervals.size() - estimated + repairs.size()));
    const double corrected = beats > 0 ? 100 * static_cast<double>(repairs.size()) / beats : 0;
    if (beats > 0) row.corrected_percent = corrected;

    Warnings warnings;
    const double foreign_percent = warn_of_foreign(
        foreign, std::max(beats + static_cast<double>(left_out.size()), static_cast<double>(foreign.size())), warnings);
    if (corrected > notable_corrected_percent)
        warnings.push_back(fmt::format("{:.0f}% of the beats are corrected", corrected));
    if ((tachogram.is_corrected && foreign_percent > most_foreign_percent) || corrected > most_corrected_percent) {
        row.warning = fmt::format("no figures: {}", fmt::join(warnings, "; "));
        return row;
    }
    row.measures = measure_variability(intervals, settings);
    if (corrected > most_corrected_percent_for_steps) {
        row.measures = slow_measures_of(row.measures);
        warnings.back() += ": too many for the beat-to-beat measures";
    }
    warn_of_missing(span, intervals, left_out, warnings);
    if (!row.measures.too_short_for.empty())
        warnings.push_back(fmt::format("too short for {}", fmt::join(row.measures.too_short_for, ", ")));
    const double breathing_hz = row.breaths_per_min.value_or(NAN) / 60;
    if (row.measures.hf_ms2 && (breathing_hz < settings.bands.hf_from_hz || breathing_hz > settings.bands.hf_to_hz))
        warnings.push_back(fmt::format("breathing at {:.0f} a minute lies outside HF", *row.breaths_per_min));
    row.warning = fmt::format("{}", fmt::join(warnings, "; "));
    return row;
}

}  // namespace tactus
