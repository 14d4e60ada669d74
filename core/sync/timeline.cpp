#include "core/sync/timeline.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "core/signal/channel.h"

namespace tactus {
namespace {

constexpr std::string_view silence_cause = "no data";

constexpr double measuring_s = 2;

/// A stalled link delivers what it held within this time. Arrival times cannot resolve less, either.
constexpr double catching_up_s = 0.25;

/// Past this many counts, held samples are released on whatever rate has been measured.
constexpr int64_t most_held_counts = 4'000'000;

}  // namespace

Timeline::Timeline(size_t channels, double rate_hz, int64_t capture_samples)
    : channels_(channels), capture_samples_(capture_samples), measures_rate_(rate_hz == 0) {
    if (!measures_rate_) rate_hz_ = rate_hz;
}

void Timeline::add(std::span<const double> frame) {
    if (capture_samples_ > 0) count_captured();
    if (arriving_.empty() || arriving_.back().is_gap()) arriving_.emplace_back().counts.resize(channels_);
    Block& block = arriving_.back();
    for (size_t channel = 0; channel < channels_; ++channel) block.counts[channel].push_back(frame[channel]);
    ++block.length;
    block.ends_capture = capture_samples_ > 0 && captured_ == capture_samples_;
}

void Timeline::stamp(int64_t ticks, std::optional<double> host_s) {
    if (!arriving_.empty() && !arriving_.back().is_gap())
        arriving_.back().stamp = {arriving_.back().length - 1, ticks, host_s};
}

void Timeline::count_captured() {
    if (captured_ == capture_samples_ || (!interruption_.empty() && captured_ > 0)) {
        arriving_.push_back({.length = capture_spacing(capture_samples_) - captured_, .gap_cause = "between captures"});
        captured_ = 0;
    }
    interruption_.clear();
    ++captured_;
}

void Timeline::add_missing(int64_t count, std::string_view cause) {
    if (capture_samples_ > 0) {
        for (int64_t i = 0; i < count; ++i) add(std::vector(channels_, missing_sample));
    } else if (count > 0) {
        if (arriving_.empty() || arriving_.back().gap_cause != cause) arriving_.emplace_back().gap_cause = cause;
        arriving_.back().length += count;
    }
}

void Timeline::interrupt(std::string_view cause) {
    interruption_ = cause;
}

std::vector<Block> Timeline::settle(double now_s) {
    if (!arriving_.empty()) take_arrival(now_s);
    if (measures_rate_) {
        const bool full = received_ * static_cast<int64_t>(channels_) > most_held_counts;
        if (meter_.rate_hz() && (meter_.evidence_s() >= measuring_s || full)) rate_hz_ = meter_.rate_hz();
        if (!rate_hz_ && full) return finish(now_s);
    }
    return release(now_s);
}

std::vector<Block> Timeline::finish(double now_s) {
    if (!arriving_.empty()) take_arrival(now_s);
    meter_.interrupt();
    if (measures_rate_ && meter_.rate_hz()) rate_hz_ = meter_.rate_hz();
    if (!rate_hz_ && received_ > 0) {
        rate_hz_ = static_cast<double>(received_) / std::max(now_s - first_arrival_s_, catching_up_s);
        rate_is_guess_ = true;
    }
    return release(std::numeric_limits<double>::infinity());
}

std::optional<double> Timeline::arriving_hz() const {
    return meter_.evidence_s() >= measuring_s ? meter_.rate_hz() : std::nullopt;
}

double Timeline::start_s() const {
    return first_arrival_s_ - static_cast<double>(first_arrival_samples_ - 1) / rate_hz_.value_or(1);
}

void Timeline::take_arrival(double now_s) {
    const int64_t received_before = received_;
    const double usual_spacing_s = rate_hz_ ? 1 / *rate_hz_ : 0;
    if (last_arrival_s_ && capture_samples_ == 0 &&
        (!interruption_.empty() || now_s - *last_arrival_s_ > longest_silence_s + usual_spacing_s)) {
        held_.push_back({.block = {.gap_cause = interruption_.empty() ? std::string(silence_cause) : interruption_},
                         .from_s = *last_arrival_s_,
                         .is_silence = true});
        resumed_s_ = now_s;
        meter_.interrupt();
        watch_.interrupt();
    }
    interruption_.clear();
    for (Block& block : std::exchange(arriving_, {})) hold(std::move(block), now_s);

    // Devices send lead-off marks at a pace of their own.
    const Piece& last = held_.back();
    if (last.block.is_gap()) {
        if (last.to_s - last.from_s > catching_up_s) meter_.interrupt();
        if (last.block.gap_cause == lead_off_cause) watch_.interrupt();
    } else {
        meter_.add(now_s, received_);
        if (rate_hz_ && capture_samples_ == 0) watch_.add(now_s, received_, *rate_hz_);
    }

    if (!last_arrival_s_) {
        first_arrival_s_ = now_s;
        first_arrival_samples_ = received_;
    } else if (now_s - resumed_s_ <= catching_up_s) {
        const auto silence = std::find_if(held_.rbegin(), held_.rend(), [](const Piece& p) { return p.is_silence; });
        if (silence != held_.rend()) {
            silence->to_s = now_s;
            silence->samples_since += received_ - received_before;
        }
    }
    last_arrival_s_ = now_s;
}

void Timeline::hold(Block block, double now_s) {
    received_ += block.length;
    block.arrived_s = now_s;
    if (block.is_gap() && !held_.empty() && !held_.back().is_silence &&
        held_.back().block.gap_cause == block.gap_cause) {
        held_.back().block.length += block.length;
        held_.back().to_s = now_s;
        return;
    }
    held_.push_back({.block = std::move(block), .from_s = now_s, .to_s = now_s});
}

bool Timeline::is_open(const Piece& piece, double now_s) const {
    if (std::isinf(now_s)) return false;
    if (piece.is_silence) return now_s - resumed_s_ <= catching_up_s;
    return measures_rate_ && piece.block.is_gap() && &piece == &held_.back();
}

int64_t Timeline::length_of(const Piece& piece) const {
    const double span_s = piece.to_s - piece.from_s;
    const int64_t by_clock = std::llround(span_s * *rate_hz_) - piece.samples_since;
    if (!piece.is_silence) return measures_rate_ && span_s > catching_up_s ? by_clock : piece.block.length;
    if (piece.block.gap_cause != silence_cause) return std::max<int64_t>(by_clock, 1);
    return static_cast<double>(by_clock) > catching_up_s * *rate_hz_ ? by_clock : 0;
}

std::vector<Block> Timeline::release(double now_s) {
    std::vector<Block> blocks;
    while (rate_hz_ && !held_.empty() && !is_open(held_.front(), now_s)) {
        const int64_t length = length_of(held_.front());
        Block block = std::move(held_.front().block);
        held_.pop_front();
        if (length == 0) continue;
        block.first_sample = next_sample_;
        block.length = length;
        next_sample_ += length;
        blocks.push_back(std::move(block));
    }
    return blocks;
}

}  // namespace tactus
