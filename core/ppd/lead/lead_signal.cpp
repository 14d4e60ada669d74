#include "core/ppd/lead/lead_signal.h"

#include <numbers>

#include "core/filter/fir.h"
#include "core/signal/kernels.h"

namespace tactus::ppd {
namespace {

constexpr int64_t silence = samples_in(4);
constexpr int64_t envelope_reach = 14;
constexpr int64_t envelope_width = 32;

struct Filters {
    std::vector<float> smooth = design_fir_low_pass(37, 31, work_rate_hz);
    std::vector<float> slope = std::vector<float>(31);
    std::vector<float> envelope = std::vector<float>(envelope_width);

    Filters() {
        const std::vector<float> band = design_fir_band_pass(3, 20, 29, work_rate_hz);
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

LeadSignal::LeadSignal(double rate_hz)
    : rate_hz_(rate_hz),
      bridge_(rate_hz),
      resampler_(rate_hz, work_rate_hz),
      wide_(silence),
      smooth_(silence),
      slope_(silence),
      energy_(silence),
      envelope_(silence / samples_per_tick) {}

void LeadSignal::push(std::span<const double> samples) {
    const int64_t first = input_.end();
    const std::span<float> bridged = input_.extend(std::ssize(samples));
    for (int64_t i = 0; i < std::ssize(samples); ++i) {
        bridged[i] = bridge_.step(samples[i]);
        if (bridge_.in_gap()) {
            if (!in_gap_) gaps_.push_back({static_cast<double>(first + i + 1 - bridge_.missing_run()) / rate_hz_, 0});
            gaps_.back().end_s = static_cast<double>(first + i + 1) / rate_hz_;
        }
        in_gap_ = bridge_.in_gap();
    }
    resampler_.push(bridged, wide_);
    filter_centred(wide_, filters().smooth, smooth_);
    filter_centred(wide_, filters().slope, slope_);
    extend_envelope();
}

void LeadSignal::finish(double gap_s) {
    length_s_ = static_cast<double>(input_.end()) / rate_hz_;
    push(std::vector<double>(static_cast<size_t>(gap_s * rate_hz_), missing_sample));
}

void LeadSignal::extend_envelope() {
    const float* slope = slope_.from(energy_.end());
    for (float& energy : energy_.extend(slope_.end() - energy_.end())) {
        energy = *slope * *slope;
        ++slope;
    }
    int64_t tick = envelope_.end();
    const int64_t end = (energy_.end() - envelope_reach + samples_per_tick - 1) / samples_per_tick;
    for (float& value : envelope_.extend(std::max<int64_t>(0, end - tick))) {
        const int64_t last = tick++ * samples_per_tick + envelope_reach;
        value =
            std::sqrt(kernels::dot(energy_.from(last + 1 - envelope_width), filters().envelope.data(), envelope_width));
    }
}

void LeadSignal::forget_before(int64_t tick) {
    const int64_t sample = tick * samples_per_tick;
    for (History* history : {&wide_, &smooth_, &slope_, &energy_}) history->forget_before(sample);
    envelope_.forget_before(tick);
    input_.forget_before(static_cast<int64_t>(seconds_at(sample) * rate_hz_));
    while (gaps_.size() > 1 && gaps_.front().end_s < seconds_at(sample)) gaps_.pop_front();
}

bool LeadSignal::has_gap(double from_s, double to_s) const {
    const std::optional<TimeSpan> gap = gap_after(from_s);
    return from_s < 0 || (gap && gap->start_s <= to_s);
}

std::optional<TimeSpan> LeadSignal::gap_after(double time_s) const {
    const auto gap = std::ranges::upper_bound(gaps_, time_s, {}, &TimeSpan::end_s);
    return gap == gaps_.end() ? std::nullopt : std::optional(*gap);
}

float LeadSignal::roughness(int64_t from, int64_t to) const {
    float squares = 0;
    for (int64_t i = from; i < to; ++i) squares += (wide_[i] - smooth_[i]) * (wide_[i] - smooth_[i]);
    return std::sqrt(squares / static_cast<float>(to - from));
}

}  // namespace tactus::ppd
