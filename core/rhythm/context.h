// The recent signal and beats that all rhythm detectors read.
#pragma once

#include <deque>
#include <ranges>

#include "core/ppd/lead/lead.h"
#include "core/ppd/lead/template_bank.h"
#include "core/rhythm/cadence.h"
#include "core/signal/beat.h"

namespace tactus::rhythm {

/// The fewest beats whose median or average outvotes one artefact.
inline constexpr int fewest_beats_to_learn = 3;

/// A complex that correlates this well with the lead's template is one of the patient's usual beats.
inline constexpr float usual_beat_correlation = 0.9F;

/// After so long without a beat, what the heart did before says nothing.
inline constexpr double longest_interruption_s = 8;

/// The smallest amplitude that counts as a wave of some kind.
struct AmplitudeFloor {
    double millivolts;
    float share_of_qrs;  ///< stands in where the lead has no calibration
};

/// One lead, and what the patient's beats usually look like on it.
class LeadView {
public:
    LeadView(const ppd::Lead& lead, const Channel& channel)
        : signal(lead.signal), millivolts_(millivolts_per_unit(channel)) {}

    /// From peak to peak, within a QRS complex's width of that time.
    float amplitude_at(double time_s) const;

    /// Whether a complex of this amplitude is a beat, and not a P wave or a trace of noise.
    bool is_qrs_amplitude(float amplitude) const;

    /// Empty until beats have been seen.
    std::optional<float> usual_amplitude() const {
        return amplitudes_.size() < fewest_beats_to_learn ? std::nullopt : std::optional(amplitudes_.median());
    }
    float usual_slope() const { return slopes_.empty() ? 0 : slopes_.median(); }

    /// The highest the envelope gets.
    float peak_slope(TimeSpan span) const;

    /// In the lead's own unit.
    float amplitude_floor(AmplitudeFloor floor) const;

    /// The correlation with the usual QRS complex; empty while there is none.
    std::optional<float> template_correlation(int64_t sample) const;

    /// The correlation of two complexes with each other.
    float correlation_between(double one_s, double other_s) const;

    std::span<const float> smooth(TimeSpan span) const {
        return signal.smooth().between(ppd::samples_in(span.start_s), ppd::samples_in(span.end_s));
    }

    std::span<const float> input(TimeSpan span) const {
        const double rate_hz = signal.input_rate_hz();
        return signal.input().between(nearest_integer(span.start_s * rate_hz), nearest_integer(span.end_s * rate_hz));
    }

    bool has_signal(TimeSpan span) const { return !is_off && !signal.has_gap(span.start_s, span.end_s); }

    /// A converter that overflows leaves short gaps.
    bool has_mostly_signal(TimeSpan span) const;

    void learn_amplitude(double time_s);
    void learn_template(double time_s);
    void forget_amplitudes();

    /// From here on its amplitudes are judged against each other alone.
    void drop_calibration() { millivolts_.reset(); }

    /// Whether the beats that were found have at some time been alike on this lead, or have had their chance and never
    /// were.
    bool has_shown_beats() const { return has_shown_beats_; }
    bool has_never_shown_beats() const;

    const ppd::LeadSignal& signal;
    bool is_off = false;
    bool is_foreign = false;  ///< it holds something else, such as an EEG, while another lead holds the ECG

private:
    std::optional<double> millivolts_;
    Recent<15> amplitudes_;
    Recent<15> slopes_;
    Recent<5> correlations_;
    bool has_shown_beats_ = false;

    /// The usual beat and a few ectopic ones. A template loses half its support in about 70 beats.
    ppd::TemplateBank<ppd::Template> templates_{{.capacity = 4, .least_correlation = 0.88F, .support_kept = 0.99F}};
    const ppd::Template* usual_ = nullptr;

    /// Each beat is asked about many times, while the template hardly changes.
    struct KnownCorrelation {
        int64_t sample = INT64_MIN;
        float correlation = 0;
    };
    mutable std::array<KnownCorrelation, 8> known_correlations_;
};

/// Those of some beats, in order of time, that lie within a span. It is nearly always at their end.
inline auto beats_in(const std::deque<Beat>& beats, TimeSpan span) {
    auto end = beats.end();
    while (end != beats.begin() && !span.contains(end[-1].time_s) && end[-1].time_s > span.start_s) --end;
    auto first = end;
    while (first != beats.begin() && span.contains(first[-1].time_s)) --first;
    return std::ranges::subrange(first, end);
}

/// What the detectors look at. Beats too small to count are left out, and the intervals run across them.
struct RhythmContext {
    std::vector<LeadView> leads;
    std::deque<Beat> announced;
    std::deque<Beat> described;  ///< these come a beat later
    double now_s = 0;
    double signal_since_s = 0;       ///< when the last segment without any lead ended
    std::optional<Cadence> cadence;  ///< the latest
    float uncertainty = 0;           ///< the beat finder's

    /// A pacemaker's, on any lead that is on.
    std::optional<double> first_spike_in(TimeSpan span) const;
};

}  // namespace tactus::rhythm
