#include "core/sound/sound_analyzer.h"

#include "core/base/statistics.h"
#include "core/signal/timebase.h"
#include "core/sound/heart_cycles.h"

namespace tactus::ppd {
namespace {

constexpr int64_t window_ticks = ticks_in(8);
constexpr int64_t decide_every_ticks = ticks_in(0.25);

std::vector<Biquad> sound_band(double rate_hz) {
    std::vector<Biquad> sections = design_iir_high_pass(std::min(28.0, 0.2 * rate_hz), 2, rate_hz);
    if (rate_hz > 400) std::ranges::copy(design_iir_low_pass(150, 2, rate_hz), std::back_inserter(sections));
    return sections;
}

std::vector<float> smoothed(const std::deque<float>& ticks) {
    constexpr std::array weights{1.F, 2.F, 3.F, 2.F, 1.F};
    const int64_t count = std::ssize(ticks);
    std::vector<float> envelope(count);
    for (int64_t i = 0; i < count; ++i) {
        for (int64_t k = -2; k <= 2; ++k)
            envelope[i] += weights[k + 2] * ticks[std::clamp<int64_t>(i + k, 0, count - 1)] / 9;
    }
    return envelope;
}

}  // namespace

SoundAnalyzer::SoundAnalyzer(double rate_hz, Lookahead lookahead)
    : rate_hz_(rate_hz),
      lookahead_ticks_(ticks_in(lookahead == Lookahead::live ? 0.8 : 3)),
      bridge_(rate_hz),
      band_(sound_band(rate_hz)) {}

Findings SoundAnalyzer::push(std::span<const double> samples) {
    Findings findings;
    for (const double sample : samples) {
        // The mean of the roots, so that a click counts for less than a sound of the same height.
        root_sum_ += std::sqrt(std::abs(band_.step(bridge_.step(sample))));
        ++in_tick_;
        ++samples_;
        while (static_cast<double>(ticks_ + 1) * tick_s * rate_hz_ <= static_cast<double>(samples_)) end_tick(findings);
    }
    return findings;
}

Findings SoundAnalyzer::finish() {
    Findings findings;
    end_segment(findings);
    return findings;
}

void SoundAnalyzer::end_tick(Findings& findings) {
    const float held = window_.empty() ? 0 : window_.back();
    const auto value = in_tick_ > 0 ? static_cast<float>(std::pow(root_sum_ / in_tick_, 2)) : held;
    root_sum_ = in_tick_ = 0;
    if (bridge_.in_gap()) end_segment(findings);
    ++ticks_;
    if (bridge_.in_gap()) return;
    window_.push_back(value < 1e-20F ? 0 : value);
    if (std::ssize(window_) > window_ticks) window_.pop_front();
    if (ticks_ % decide_every_ticks == 0 && std::ssize(window_) >= ticks_in(3) + lookahead_ticks_) {
        decide(lookahead_ticks_, findings);
    }
}

void SoundAnalyzer::end_segment(Findings& findings) {
    decide(0, findings);
    window_.clear();
    last_beat_s_.reset();
}

void SoundAnalyzer::decide(int64_t undecided_ticks, Findings& findings) {
    const std::vector<float> envelope = smoothed(window_);
    const int64_t count = std::ssize(envelope);
    const auto mark_at = [&](int64_t tick) -> std::optional<Mark> {
        if (tick < 1 || tick >= count - 1) return std::nullopt;
        const double offset = vertex_offset(envelope[tick - 1], envelope[tick], envelope[tick + 1]);
        return Mark{(static_cast<double>(ticks_ - count + tick) + 0.5 + offset) * tick_s, envelope[tick]};
    };
    const auto [period_s, cycles, has_second_sound] = find_heart_cycles(envelope, rate_hz_);
    for (const HeartCycle& cycle : cycles) {
        const std::optional<Mark> first = mark_at(cycle.first);
        if (!first || cycle.first >= count - undecided_ticks) continue;
        if (last_beat_s_ && first->time_s - *last_beat_s_ < 0.65 * period_s) continue;
        Beat beat{.time_s = first->time_s, .period_s = period_s, .sounds = {first}};
        if (has_second_sound) beat.sounds[1] = mark_at(cycle.second);
        beat.decided_s = static_cast<double>(samples_) / rate_hz_;
        if (last_beat_s_ && beat.time_s - *last_beat_s_ < 1.6 * period_s) beat.rr_s = beat.time_s - *last_beat_s_;
        last_beat_s_ = beat.time_s;
        findings.announced.push_back(beat);
        findings.beats.push_back(std::move(beat));
    }
}

}  // namespace tactus::ppd
