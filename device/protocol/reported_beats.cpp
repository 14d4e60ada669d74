#include "device/protocol/reported_beats.h"

#include "core/sync/timeline.h"

namespace tactus {
namespace {

constexpr double counter_rate_hz = 250;

}  // namespace

ReportedBeats::ReportedBeats(double rr_counts_per_ms)
    : stream_({{"HR", "bpm", rate_hz, 1, 0, ChannelKind::intervals},
               {"RR", "ms", rate_hz, rr_counts_per_ms, 0, ChannelKind::intervals}}) {}

void ReportedBeats::add(Host& host, double bpm, std::span<const double> rr_counts) {
    const int64_t now = std::llround(host.now_s() * rate_hz);

    // After a silence the timeline puts in the gap; a report speaks for the last second only.
    if (!next_slot_ || static_cast<double>(now - *next_slot_) > longest_silence_s * rate_hz)
        next_slot_ = now - std::llround(rate_hz);
    std::vector<double> places(std::max(now - *next_slot_, std::ssize(rr_counts)));
    *next_slot_ += std::ssize(places);
    double place = static_cast<double>(places.size()) - 1;
    int64_t taken = std::ssize(places);
    for (int64_t i = std::ssize(rr_counts) - 1; i >= 0; --i) {
        taken = std::clamp<int64_t>(std::llround(place), i, taken - 1);
        places[taken] = rr_counts[i];
        place -= stream_.channels()[1].to_physical(rr_counts[i]) / 1000 * rate_hz;
    }
    if (std::isnan(bpm) && rr_counts.empty()) return stream_.add_missing(host, std::ssize(places), lead_off_cause);
    for (const double rr : places) stream_.add(host, std::array{bpm > 0 ? bpm : missing_sample, rr});
}

EmulatedBeatCounter::EmulatedBeatCounter(EmulatedSignal& signal)
    : signal_(signal),
      clock_(counter_rate_hz),
      analyzer_({{signal.channels()[0].name, "mV", counter_rate_hz}},
                {.lookahead = Lookahead::live, .leads_marked = 0}) {}

EmulatedBeatCounter::Count EmulatedBeatCounter::count_until(double now_s) {
    std::vector<std::vector<double>> samples(1);
    while (clock_.has(1, now_s)) samples[0].push_back(signal_.millivolts(0, clock_.take()));
    Count count;
    for (const Beat& beat : analyzer_.push(samples).beats) {
        if (!beat.rr_s) continue;
        count.rr_s.push_back(*beat.rr_s);
        bpm_ = bpm_ == 0 ? 60 / *beat.rr_s : std::lerp(bpm_, 60 / *beat.rr_s, 0.25);
    }
    if (!samples[0].empty() && !std::isnan(samples[0].back())) count.bpm = bpm_;
    return count;
}

}  // namespace tactus
