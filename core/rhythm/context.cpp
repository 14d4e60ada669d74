#include "core/rhythm/context.h"

#include "core/kernels/kernels.h"

namespace tactus::rhythm {

using namespace ppd;

namespace {

/// Half of a wide QRS complex.
constexpr double qrs_reach_s = 0.08;

/// A P wave stays under this, so whatever reaches it is a QRS complex.
constexpr double sure_qrs_mv = 0.3;

/// Monitors count no complex under 0.15 mV. Beside a QRS four times as tall, even one over that is a P wave.
constexpr AmplitudeFloor small_qrs{0.15, 0.25F};

/// On a low-voltage lead a complex still counts if it is half as tall as the patient's others.
constexpr AmplitudeFloor low_voltage_qrs{0.07, 0.5F};

/// Without a calibration: the share that 0.15 mV is of a usual 1 mV complex.
constexpr float uncalibrated_qrs_share = 0.15F;

/// A QRS complex is this many times as steep as the half second before it.
constexpr double least_contrast = 2.2;
constexpr double surroundings_s = 0.6;

/// With more of a span missing, its spectrum is that of the gaps.
constexpr double largest_missing_share = 0.25;

}  // namespace

float LeadView::amplitude_at(double time_s) const {
    return kernels::peak_to_peak(smooth({time_s - qrs_reach_s, time_s + qrs_reach_s}));
}

bool LeadView::is_qrs_amplitude(float amplitude) const {
    const std::optional<float> usual = usual_amplitude();
    if (!millivolts_) return amplitude > uncalibrated_qrs_share * usual.value_or(0);
    const double amplitude_mv = amplitude * *millivolts_;
    const auto reaches_both = [&](AmplitudeFloor floor) {
        return amplitude_mv >= floor.millivolts && amplitude >= floor.share_of_qrs * usual.value_or(0);
    };
    return amplitude_mv >= sure_qrs_mv || reaches_both(small_qrs) || (usual && reaches_both(low_voltage_qrs));
}

float LeadView::peak_slope(TimeSpan span) const {
    const int64_t first = ticks_in(span.start_s);
    return kernels::range_of(signal.envelope().between(first, std::max(ticks_in(span.end_s), first + 1))).highest;
}

float LeadView::amplitude_floor(AmplitudeFloor floor) const {
    return millivolts_ ? static_cast<float>(floor.millivolts / *millivolts_)
                       : floor.share_of_qrs * usual_amplitude().value_or(0);
}

std::optional<float> LeadView::template_correlation(int64_t sample) const {
    if (!usual_) return std::nullopt;
    const auto* known = std::ranges::find(known_correlations_, sample, &KnownCorrelation::sample);
    if (known != known_correlations_.end()) return known->correlation;
    KnownCorrelation& oldest = *std::ranges::min_element(known_correlations_, {}, &KnownCorrelation::sample);
    oldest = {sample, usual_->compare(Snippet(signal.smooth(), sample)).correlation};
    return oldest.correlation;
}

float LeadView::correlation_between(double one_s, double other_s) const {
    Template one;
    one.absorb(Snippet(signal.smooth(), samples_in(one_s)), 0);
    return one.compare(Snippet(signal.smooth(), samples_in(other_s))).correlation;
}

bool LeadView::has_mostly_signal(TimeSpan span) const {
    double missing_s = 0;
    for (auto gap = signal.gap_after(span.start_s); gap && gap->start_s < span.end_s;
         gap = signal.gap_after(gap->end_s))
        missing_s += std::min(gap->end_s, span.end_s) - std::max(gap->start_s, span.start_s);
    return !is_off && span.start_s >= 0 && missing_s < largest_missing_share * (span.end_s - span.start_s);
}

void LeadView::learn_amplitude(double time_s) {
    amplitudes_.add(amplitude_at(time_s));
    slopes_.add(peak_slope({time_s - qrs_reach_s, time_s + qrs_reach_s}));
}

void LeadView::learn_template(double time_s) {
    if (!has_shown_beats_ && !templates_.clusters().empty()) {
        // A smooth wave correlates with any other, so the complex must also stand out.
        const double around =
            mean(signal.envelope().between(ticks_in(time_s - surroundings_s), ticks_in(time_s - qrs_reach_s)));
        const bool stands_out = peak_slope({time_s - qrs_reach_s, time_s + qrs_reach_s}) > least_contrast * around;
        const TemplateMatch best =
            std::ranges::max(templates_.compare(signal.smooth(), samples_in(time_s)), {}, &TemplateMatch::correlation);
        correlations_.add(stands_out ? best.correlation : 0);
        has_shown_beats_ =
            correlations_.size() >= fewest_beats_to_learn && correlations_.quantile(0.25) > usual_beat_correlation;
    }
    templates_.add(signal.smooth(), samples_in(time_s));
    const Template& commonest = templates_.commonest();
    if (&commonest != usual_) known_correlations_ = {};
    usual_ = commonest.count() >= fewest_beats_to_learn ? &commonest : nullptr;
}

bool LeadView::has_never_shown_beats() const {
    return !has_shown_beats_ && correlations_.size() >= fewest_beats_to_learn;
}

void LeadView::forget_amplitudes() {
    amplitudes_.clear();
    slopes_.clear();
}

std::optional<double> RhythmContext::first_spike_in(TimeSpan span) const {
    std::optional<double> first_s;
    for (const LeadView& lead : leads) {
        const std::optional<double> spike_s = lead.is_off ? std::nullopt : lead.signal.spike_in(span);
        if (spike_s) first_s = span.end_s = *spike_s;
    }
    return first_s;
}

}  // namespace tactus::rhythm
