#include "core/analysis/scale_check.h"

#include "core/kernels/kernels.h"

namespace tactus {
namespace {

/// A thousandth of the tallest real complex, and well under any P wave that could pass for one.
constexpr double tiny_mv = 0.012;

/// Two clear beats come before an asystole would be called.
constexpr int fewest_tiny_beats = 2;
constexpr float least_confidence = 0.95F;

constexpr int64_t qrs_reach = ppd::samples_in(0.08);

}  // namespace

void ScaleCheck::add(const ppd::FoundBeat& found) {
    if (is_wrong_) return;
    const auto is_tiny = [&](size_t lead) {
        const auto complex = leads_[lead].signal.smooth().between(found.anchor - qrs_reach, found.anchor + qrs_reach);
        const std::optional<double> millivolts = millivolts_per_unit(channels_[lead]);
        return millivolts && kernels::peak_to_peak(complex) * *millivolts < tiny_mv;
    };
    const std::optional<TimeSpan> gap = leads_[found.leads[0]].signal.gap_after(0);
    const double first_sample_s = gap && gap->start_s == 0 ? gap->end_s : 0;
    if (found.beat.time_s > first_sample_s + scale_check_s || !std::ranges::all_of(found.leads, is_tiny)) {
        is_wrong_ = false;
    } else if (found.beat.confidence >= least_confidence && ++tiny_beats_ == fewest_tiny_beats) {
        is_wrong_ = true;
    }
}

}  // namespace tactus
