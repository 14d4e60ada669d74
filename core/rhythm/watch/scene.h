#pragma once

#include <deque>

#include "core/ppd/beat.h"
#include "core/ppd/lead/lead.h"
#include "core/ppd/lead/shape_bank.h"

namespace tactus::rhythm {

/// One lead, and what the patient's beats usually look like on it.
class LeadView {
public:
    LeadView(const ppd::Lead& lead, const Channel& channel)
        : signal(lead.signal), millivolts_(millivolts_per_unit(channel)) {}

    /// From peak to peak, within a QRS complex's width of that time.
    float size_at(double time_s) const;

    /// Whether a complex of this size is a beat, and not a P wave or a trace of noise.
    bool is_beat_sized(float size) const;

    /// Empty until beats have been seen.
    std::optional<float> usual_size() const {
        return sizes_.size() < 3 ? std::nullopt : std::optional(sizes_.median());
    }
    float usual_steepness() const { return steepnesses_.empty() ? 0 : steepnesses_.median(); }

    /// The highest the envelope gets.
    float steepness(TimeSpan span) const;

    /// Less than this is no wave. It is `share` of a usual beat where the lead has no calibration.
    float least_size(double millivolts, float share) const;

    /// The correlation with the usual QRS complex; empty while there is none.
    std::optional<float> likeness_at(int64_t sample) const;

    /// The correlation of two complexes with each other.
    float resemblance(double one_s, double other_s) const;

    std::span<const float> smooth(TimeSpan span) const {
        return signal.smooth().between(ppd::samples_in(span.start_s), ppd::samples_in(span.end_s));
    }

    std::span<const float> input(TimeSpan span) const {
        const double rate_hz = signal.input_rate_hz();
        return signal.input().between(std::llround(span.start_s * rate_hz), std::llround(span.end_s * rate_hz));
    }

    bool has_signal(TimeSpan span) const { return !is_off && !signal.has_gap(span.start_s, span.end_s); }

    /// A converter that overflows leaves short gaps.
    bool has_mostly_signal(TimeSpan span) const;

    void learn_size(double time_s);
    void learn_shape(double time_s);
    void forget_sizes();

    const ppd::LeadSignal& signal;
    bool is_off = false;

private:
    std::optional<double> millivolts_;
    Recent<15> sizes_;
    Recent<15> steepnesses_;
    ppd::ShapeBank<ppd::Shape> shapes_{{.capacity = 4, .least_correlation = 0.88F, .support_kept = 0.99F}};
    const ppd::Shape* usual_ = nullptr;
};

/// What the watches look at. Beats too small to count are left out, and the intervals run across them.
struct Scene {
    std::vector<LeadView> leads;
    std::deque<Beat> announced;
    std::deque<Beat> described;  ///< these come a beat later
    double now_s = 0;
    double signal_since_s = 0;  ///< when the last stretch without any lead ended
    float doubt = 0;            ///< the beat finder's
};

}  // namespace tactus::rhythm
