#include "device/bed/history.h"

#include <algorithm>

namespace tactus {
namespace {

/// A strip's length, with room for samples that come in bursts.
constexpr double kept_s = 30;
constexpr size_t most_strip_traces = 3;

/// Enough for a screen. A device that runs a little fast is not thinned for that.
constexpr double highest_strip_rate_hz = 550;

}  // namespace

void AlarmHistory::take_samples(const StreamNews& news) {
    auto stream = std::ranges::find(streams_, news.stream, &Stream::info);
    if (stream == streams_.end()) {
        const TraceBuffer empty(kept_s, news.rate_hz);
        stream = streams_.insert(stream, {news.stream, 0, std::vector(news.stream->channels.size(), empty)});
    }
    stream->rate_hz = news.rate_hz;
    for (const TraceRun& run : news.update.runs) stream->traces[run.channel].write(run);
    grow_strips();
}

void AlarmHistory::forget(SourceId source) {
    std::erase_if(streams_, [&](const Stream& stream) { return stream.info->source == source; });
    std::erase_if(growing_, [&](const Growing& growing) { return !find(growing.trace); });
}

void AlarmHistory::clear() {
    streams_.clear();
    growing_.clear();
    entries_.clear();
    published_.reset();
}

const AlarmHistory::Stream* AlarmHistory::find(const TraceId& trace) const {
    const auto stream = std::ranges::find(streams_, trace.stream, &Stream::info);
    return stream == streams_.end() ? nullptr : &*stream;
}

std::vector<TraceId> AlarmHistory::strip_traces() const {
    std::vector<TraceId> traces = chosen_;
    std::erase_if(traces, [this](const TraceId& trace) { return !find(trace); });
    for (const Stream& stream : traces.empty() ? std::span(streams_) : std::span<const Stream>()) {
        for (size_t i = 0; i < stream.traces.size(); ++i) {
            if (shows_the_heart(stream.info->channels[i]) || is_pulse_or_breathing(stream.info->channels[i].kind()))
                traces.push_back({stream.info, i});
        }
    }
    const auto kind_of = [](const TraceId& trace) { return trace.stream->channels[trace.channel].kind(); };
    std::vector<TraceId> strip;
    for (const TraceId& trace : traces) {
        if (!is_pulse_or_breathing(kind_of(trace)) && strip.size() < most_strip_traces) strip.push_back(trace);
    }
    for (const ChannelKind kind : {ChannelKind::pulse, ChannelKind::breathing}) {
        if (const auto first = std::ranges::find(traces, kind, kind_of); first != traces.end()) strip.push_back(*first);
    }
    return strip;
}

void AlarmHistory::add(HistoryEntry entry) {
    entry.number = ++last_number_;
    Strip strip;
    for (const TraceId& trace : strip_traces()) {
        const double rate_hz = find(trace)->rate_hz;

        // The same for every channel of a stream, though filters hold some back longer.
        const int64_t moment =
            std::ranges::max_element(find(trace)->traces, {}, &TraceBuffer::end_sample)->end_sample();
        const auto stride = static_cast<int64_t>(std::ceil(rate_hz / highest_strip_rate_hz));
        growing_.push_back({entry.number, strip.size(), trace, moment - std::llround(StripTrace::before_s * rate_hz),
                            moment + std::llround(StripTrace::after_s * rate_hz), stride});
        strip.push_back({trace.stream->channels[trace.channel]});
        strip.back().channel.rate_hz = rate_hz / static_cast<double>(stride);
    }
    entry.strip = std::make_shared<const Strip>(std::move(strip));
    entries_.push_front(std::move(entry));
    if (entries_.size() > most_strips) {
        entries_[most_strips].strip.reset();
        std::erase_if(growing_, [&](const Growing& growing) { return growing.number <= entries_[most_strips].number; });
    }
    if (entries_.size() > most_entries) entries_.pop_back();
    published_.reset();
    grow_strips();
}

void AlarmHistory::grow_strips() {
    for (Growing& growing : growing_) {
        const TraceBuffer& samples = find(growing.trace)->traces[growing.trace.channel];
        const int64_t end = std::min(growing.end_sample, samples.end_sample());
        if (growing.next_sample >= end) continue;
        HistoryEntry& entry = *changed_entry(growing.number, &HistoryEntry::number);
        Strip strip = *entry.strip;
        for (; growing.next_sample < end; growing.next_sample += growing.stride)
            strip[growing.place].values.push_back(samples.at(growing.next_sample));
        entry.strip = std::make_shared<const Strip>(std::move(strip));
    }
    std::erase_if(growing_, [](const Growing& growing) { return growing.next_sample >= growing.end_sample; });
}

void AlarmHistory::end(const Alarm& alarm) {
    if (HistoryEntry* entry = changed_entry(alarm.id, &HistoryEntry::alarm_id)) {
        entry->lasted_s = alarm.present_s - alarm.raised_s;
        entry->is_end_unknown = alarm.is_unknown;
    }
}

void AlarmHistory::acknowledge(const Alarm& alarm) {
    if (HistoryEntry* entry = changed_entry(alarm.id, &HistoryEntry::alarm_id)) entry->is_acknowledged = true;
}

void AlarmHistory::end_phase(double utc_s) {
    const auto phase = std::ranges::find_if(entries_, &HistoryEntry::is_phase);
    if (phase == entries_.end() || phase->lasted_s) return;
    phase->lasted_s = utc_s - phase->utc_s;
    published_.reset();
}

HistoryEntry* AlarmHistory::changed_entry(int64_t value, int64_t HistoryEntry::*field) {
    published_.reset();
    const auto entry = std::ranges::find(entries_, value, field);
    return entry == entries_.end() ? nullptr : &*entry;
}

std::shared_ptr<const AlarmHistory::Entries> AlarmHistory::entries() {
    if (!published_) published_ = std::make_shared<const Entries>(entries_);
    return published_;
}

}  // namespace tactus
