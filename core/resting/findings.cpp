#include "core/resting/findings.h"

#include <fmt/core.h>

#include "core/base/statistics.h"

namespace tactus::resting {
namespace {

constexpr double longest_pr_ms = 200;
constexpr double least_rbbb_ms = 120;

/// Strauss's limit for women. Between 120 and this, a thick left ventricle gives the same picture.
constexpr double least_lbbb_ms = 130;

/// The end of the complex, which the blocked side makes alone.
constexpr TimeSpan late_part{-0.053, -0.003};
constexpr double least_late_mv = 0.1;
constexpr double least_v1_depth_mv = 0.15;

constexpr double leftmost_axis_deg = -30;
constexpr double rightmost_axis_deg = 90;

/// Above the upper limit for either sex, since that is seldom known.
constexpr double longest_qtc_ms = 470;

constexpr double least_limb_voltage_mv = 0.5;
constexpr double least_chest_voltage_mv = 1;

/// The correlation of lead I with V6, from P to T. With no P wave to bear it out, it must be lower.
constexpr double most_swapped_correlation = 0;
constexpr double most_swapped_correlation_without_p = -0.6;

using Findings = std::vector<Finding>;

double mean_mv(const MedianBeat& median, size_t place, TimeSpan part) {
    return median.traces[place].empty() ? NAN : mean(median.above_baseline(place, part, median.borders.qrs_on_s));
}

void add_bundle_branch_block(const RestingEcg& ecg, Findings& findings) {
    const MedianBeat& median = ecg.median;
    const double qrs_ms = std::round(*ecg.measurements.qrs_ms);
    const TimeSpan late{median.borders.qrs_off_s + late_part.start_s, median.borders.qrs_off_s + late_part.end_s};
    const double late_v1 = mean_mv(median, lead::v1, late);
    const double late_i = mean_mv(median, lead::i, late);
    const double whole_v1 = mean_mv(median, lead::v1, {median.borders.qrs_on_s, median.borders.qrs_off_s});
    if (qrs_ms >= least_rbbb_ms && late_v1 > least_late_mv && std::fmin(late_i, mean_mv(median, lead::v6, late)) < 0) {
        findings.push_back(
            {"rbbb", "Pattern of right bundle-branch block",
             fmt::format("QRS {:.0f} ms, ending {:.2f} mV up in V1 and down in I or V6", qrs_ms, late_v1)});
    } else if (qrs_ms >= least_lbbb_ms && whole_v1 < -least_v1_depth_mv && late_i > least_late_mv) {
        findings.push_back({"lbbb", "Pattern of left bundle-branch block",
                            fmt::format("QRS {:.0f} ms, down in V1 and ending {:.2f} mV up in I", qrs_ms, late_i)});
    } else if (qrs_ms >= least_rbbb_ms) {
        findings.push_back({"wide-qrs", "Wide QRS", fmt::format("QRS {:.0f} ms", qrs_ms)});
    }
}

void add_premature_beats(const RestingEcg& ecg, Findings& findings) {
    const auto add = [&](std::string_view labels, std::string_view name, const char* text) {
        const auto is_one = [&](const Beat& beat) { return labels.find(beat.label) != std::string_view::npos; };
        if (const auto first = std::ranges::find_if(ecg.beats, is_one); first != ecg.beats.end())
            findings.push_back(
                {name, text,
                 fmt::format("{} of {} beats, the first at {:.1f} s", std::ranges::count_if(ecg.beats, is_one),
                             ecg.beats.size(), first->time_s)});
    };
    add("VF", "pvc", "Premature beats of a ventricular shape");
    add("S", "pac", "Premature beats of the usual shape");
}

void add_low_voltage(const Measurements& measured, Findings& findings) {
    for (const auto& [first, limit_mv, title] :
         {std::tuple<size_t, double, const char*>(lead::i, least_limb_voltage_mv, "limb"),
          {lead::v1, least_chest_voltage_mv, "chest"}}) {
        double largest_mv = 0;
        for (const std::optional<Amplitudes>& one : std::span(measured.leads).subspan(first, 6))
            largest_mv = std::max(largest_mv, one ? one->qrs_size() : INFINITY);
        if (largest_mv < limit_mv)
            return findings.push_back({"low-voltage", "Low voltage",
                                       fmt::format("no QRS over {:.2f} mV in the {} leads", largest_mv, title)});
    }
}

}  // namespace

bool are_arms_swapped(const RestingEcg& ecg) {
    const MedianBeat& median = ecg.median;
    const auto& leads = ecg.measurements.leads;
    if (!leads[lead::i] || !leads[lead::v6] || !leads[lead::avr]) return false;
    const TimeSpan beat{median.borders.p_on_s.value_or(median.borders.qrs_on_s),
                        median.borders.t_off_s.value_or(median.borders.qrs_off_s)};
    const std::vector<float> arm = median.above_baseline(lead::i, beat, median.borders.qrs_on_s);
    const std::vector<float> chest = median.above_baseline(lead::v6, beat, median.borders.qrs_on_s);
    const auto dot = [](const std::vector<float>& a, const std::vector<float>& b) {
        return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
    };
    const double correlation = dot(arm, chest) / std::sqrt(dot(arm, arm) * dot(chest, chest));
    const Amplitudes& one = *leads[lead::i];
    return one.p ? *one.p < 0 && correlation < most_swapped_correlation
                 : one.r < -std::min(one.q, one.s) && correlation < most_swapped_correlation_without_p;
}

std::vector<Finding> findings_of(const RestingEcg& ecg) {
    const Measurements& measured = ecg.measurements;
    Findings findings;
    if (!measured.qrs_ms) return findings;
    const bool is_swapped = are_arms_swapped(ecg);
    if (is_swapped)
        findings.push_back({"arms-swapped", "The arm electrodes may be swapped", "lead I is upside down beside V6"});
    add_premature_beats(ecg, findings);
    add_low_voltage(measured, findings);

    // A pacemaker makes the intervals and the axis, and they say nothing of the heart's own conduction.
    if (2 * std::ranges::count(ecg.beats, true, &Beat::is_paced) > std::ssize(ecg.beats)) return findings;
    if (measured.pr_ms && std::round(*measured.pr_ms) > longest_pr_ms)
        findings.push_back(
            {"block1", "Long PR, as in first-degree block", fmt::format("PR {:.0f} ms", *measured.pr_ms)});
    add_bundle_branch_block(ecg, findings);
    const double axis = std::round(measured.qrs_axis_deg.value_or(0));
    if (!is_swapped && (axis < leftmost_axis_deg || axis > rightmost_axis_deg))
        findings.push_back({axis < 0 ? "left-axis" : "right-axis", axis < 0 ? "Leftward axis" : "Rightward axis",
                            fmt::format("QRS axis {:.0f}°", axis)});
    if (measured.qtc_ms > longest_qtc_ms && measured.qrs_ms < least_rbbb_ms)
        findings.push_back({"long-qt", "Long QT", fmt::format("QTc {:.0f} ms", *measured.qtc_ms)});
    return findings;
}

}  // namespace tactus::resting
