#include "core/ppd/lead/lead_signal.h"

#include <array>
#include <numbers>

#include "core/filter/fir.h"
#include "core/kernels/kernels.h"

namespace tactus::ppd {
namespace {

constexpr int64_t silence = samples_in(4);
constexpr int64_t filter_taps = 31;
constexpr int64_t envelope_reach = 14;
constexpr int64_t envelope_width = 32;
constexpr int64_t remnant_reach = samples_in(0.1);

/// Read by every thread, and so kept off the heap, where a neighbour might be written to.
struct alignas(64) Filters {
    std::array<float, envelope_width> envelope{};
    std::array<float, filter_taps> smooth{};
    std::array<float, filter_taps> slope{};

    Filters() {
        std::ranges::copy(design_fir_low_pass(37, filter_taps, work_rate_hz), smooth.begin());
        const std::vector<float> band = design_fir_band_pass(3, 20, filter_taps - 2, work_rate_hz);
        for (size_t i = 0; i < band.size(); ++i) {
            slope[i] -= band[i];
            slope[i + 2] += band[i];
        }
        for (int64_t offset = -envelope_reach; offset <= envelope_reach; ++offset) {
            const double window = 1 + std::cos(std::numbers::pi * static_cast<double>(offset) / (envelope_reach + 1));
            envelope[envelope_width - 1 - envelope_reach + offset] =
                static_cast<float>(window / (2 * envelope_reach + 2));
        }
    }
};

const Filters& filters() {
    static const Filters designed;
    return designed;
}

}  // namespace

LeadSignal::LeadSignal(const Channel& channel)
    : rate_hz_(channel.rate_hz),
      millivolts_per_unit_(tactus::millivolts_per_unit(channel)),
      bridge_(rate_hz_),
      spikes_(rate_hz_, millivolts_per_unit_),
      resampler_(rate_hz_, work_rate_hz),
      input_(std::max(resampler_.span(), spikes_.span())),
      wide_(silence),
      smooth_(silence),
      slope_(silence),
      envelope_(silence / samples_per_tick) {}

void LeadSignal::push(std::span<const double> samples) {
    const int64_t first = input_.end();
    const std::span<float> bridged = input_.extend(std::ssize(samples));
    if (!bridge_.pass(samples, bridged)) bridge_gaps(first, samples, bridged);
    resampler_.extend(input_, spikes_.clean(input_), wide_);
    extend_filtered();
    extend_envelope();
}

void LeadSignal::bridge_gaps(int64_t first, std::span<const double> samples, std::span<float> bridged) {
    for (int64_t i = 0; i < std::ssize(samples); ++i) {
        const bool was_in_gap = bridge_.in_gap();
        bridged[i] = bridge_.step(samples[i]);
        if (!bridge_.in_gap()) continue;
        if (!was_in_gap) gaps_.push_back({static_cast<double>(first + i + 1 - bridge_.missing_run()) / rate_hz_, 0});
        gaps_.back().end_s = static_cast<double>(first + i + 1) / rate_hz_;
    }
}

void LeadSignal::finish(double gap_s) {
    length_s_ = static_cast<double>(input_.end()) / rate_hz_;
    push(std::vector<double>(static_cast<size_t>(gap_s * rate_hz_), missing_sample));
}

void LeadSignal::extend_filtered() {
    const int64_t next = smooth_.end();
    const int64_t count = wide_.end() - filter_taps / 2 - next;
    if (count <= 0) return;
    kernels::correlate_even_and_odd(wide_.from(next - filter_taps / 2), filters().smooth, filters().slope.data(),
                                    smooth_.extend(count), slope_.extend(count).data());
}

void LeadSignal::extend_envelope() {
    const int64_t tick = envelope_.end();
    const int64_t count = (slope_.end() - envelope_reach + samples_per_tick - 1) / samples_per_tick - tick;
    if (count <= 0) return;
    kernels::weighted_rms(slope_.from(tick * samples_per_tick + envelope_reach + 1 - envelope_width), samples_per_tick,
                          filters().envelope, envelope_.extend(count));
}

void LeadSignal::forget_before(int64_t tick) {
    const int64_t sample = tick * samples_per_tick;
    for (History* history : {&wide_, &smooth_, &slope_}) history->forget_before(sample);
    envelope_.forget_before(tick);
    input_.forget_before(static_cast<int64_t>(seconds_at(sample) * rate_hz_));
    spikes_.forget_before(seconds_at(sample));
    while (gaps_.size() > 1 && gaps_.front().end_s < seconds_at(sample)) gaps_.pop_front();
}

bool LeadSignal::has_gap(double from_s, double to_s) const {
    if (gaps_.empty()) return from_s < 0;
    const std::optional<TimeSpan> gap = gap_after(from_s);
    return from_s < 0 || (gap && gap->start_s <= to_s);
}

std::optional<TimeSpan> LeadSignal::gap_after(double time_s) const {
    const auto gap = std::ranges::upper_bound(gaps_, time_s, {}, &TimeSpan::end_s);
    return gap == gaps_.end() ? std::nullopt : std::optional(*gap);
}

std::optional<double> LeadSignal::spike_in(TimeSpan span) const {
    const auto spike = std::ranges::lower_bound(spikes_.spikes(), span.start_s, {}, &Spike::time_s);
    return spike != spikes_.spikes().end() && spike->time_s < span.end_s ? std::optional(spike->time_s) : std::nullopt;
}

bool LeadSignal::is_spike_remnant(int64_t sample) const {
    const auto spike =
        std::ranges::lower_bound(spikes_.spikes(), seconds_at(sample - 2 * remnant_reach), {}, &Spike::time_s);
    return spike != spikes_.spikes().end() && spike->time_s < seconds_at(sample + remnant_reach) &&
           kernels::peak_to_peak(smooth_.between(sample - remnant_reach, sample + remnant_reach)) < spike->least_beat;
}

float LeadSignal::roughness(int64_t from, int64_t to) const {
    const float squares = kernels::squared_distance(wide_.from(from), smooth_.from(from), to - from);
    return std::sqrt(squares / static_cast<float>(to - from));
}

}  // namespace tactus::ppd
