// Resamples and filters one lead for PPD.
#pragma once

#include <deque>

#include "core/filter/gap_bridge.h"
#include "core/filter/resampler.h"
#include "core/ppd/lead/spike_remover.h"
#include "core/signal/channel.h"
#include "core/signal/timebase.h"

namespace tactus::ppd {

/// One lead at the working rate, in the forms PPD reads. All filters are symmetric and their delays taken out, so
/// an index means the same moment in each.
class LeadSignal {
public:
    explicit LeadSignal(const Channel& channel);

    void push(std::span<const double> samples);

    /// Ends the signal, and follows it with a gap long enough for everything to be decided.
    void finish(double gap_s);

    /// Where the signal ended; infinite until it has.
    double length_s() const { return length_s_; }

    void forget_before(int64_t tick);

    /// Whether a gap, or the time before the start, touches the segment.
    bool has_gap(double from_s, double to_s) const;

    /// The first that ends after this time. One that is still open ends with the samples.
    std::optional<TimeSpan> gap_after(double time_s) const;

    /// The first pacer spike within the span.
    std::optional<double> spike_in(TimeSpan span) const;

    /// Whether all there is around this sample is what a spike has left.
    bool is_spike_remnant(int64_t sample) const;

    /// Samples as they came, with gaps bridged and pacer spikes taken out.
    const History& input() const { return input_; }
    double input_rate_hz() const { return rate_hz_; }
    std::optional<double> millivolts_per_unit() const { return millivolts_per_unit_; }

    /// The whole band, for the peaks of the QRS complex.
    const History& wide() const { return wide_; }

    /// Without hum and muscle noise, for templates and slow waves.
    const History& smooth() const { return smooth_; }

    /// The derivative, within the band of QRS complexes.
    const History& slope() const { return slope_; }

    /// The rms of the slope over about a QRS complex. Indexed by tick.
    const History& envelope() const { return envelope_; }

    /// The rms of what smoothing removed.
    float roughness(int64_t from, int64_t to) const;

private:
    void bridge_gaps(int64_t first, std::span<const double> samples, std::span<float> bridged);
    void extend_filtered();
    void extend_envelope();

    double rate_hz_;
    std::optional<double> millivolts_per_unit_;
    GapBridge bridge_;
    SpikeRemover spikes_;
    Resampler resampler_;
    std::deque<TimeSpan> gaps_;
    double length_s_ = std::numeric_limits<double>::infinity();
    History input_, wide_, smooth_, slope_, envelope_;
};

}  // namespace tactus::ppd
