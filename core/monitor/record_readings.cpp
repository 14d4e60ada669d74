#include "core/monitor/record_readings.h"

#include <list>

#include "core/monitor/joined_readings.h"
#include "core/monitor/stream_monitor.h"

namespace tactus {
namespace {

struct Stream {
    std::vector<size_t> indices;
    std::vector<Channel> channels;
    std::optional<StreamMonitor> monitor;
    int64_t next_sample = 0;
    Readings readings;

    double rate_hz() const { return channels[0].rate_hz; }
};

std::list<Stream> streams_of(const RecordInfo& info, std::span<const ChannelInUse> channels, PatientType type) {
    std::list<Stream> streams;
    for (const ChannelInUse& used : channels) {
        Channel channel = info.channels.at(used.index);
        channel.stated_kind = used.kind;
        auto stream = std::ranges::find(streams, channel.rate_hz, &Stream::rate_hz);
        if (stream == streams.end()) stream = streams.emplace(stream);
        stream->indices.push_back(used.index);
        stream->channels.push_back(std::move(channel));
    }
    for (Stream& stream : streams) stream.monitor.emplace(stream.channels, FilterChoice(), type);

    // What is read off a waveform goes before what a strap reports.
    const auto is_waveform = [](const Stream& one) { return std::ranges::any_of(one.channels, shows_the_heart); };
    streams.sort([&](const Stream& first, const Stream& second) { return is_waveform(first) && !is_waveform(second); });
    return streams;
}

void play_to(int64_t second, Record& record, Stream& stream) {
    const auto end = static_cast<int64_t>(std::ceil(static_cast<double>(second) * stream.rate_hz() - 1e-6));
    Block block{.first_sample = stream.next_sample, .length = end - stream.next_sample};
    if (block.length <= 0) return;
    bool has_signal = false;
    for (size_t i = 0; i < stream.indices.size(); ++i) {
        std::vector<double>& values = block.counts.emplace_back(block.length);
        record.read_aligned(stream.indices[i], stream.rate_hz(), block.first_sample, values);
        for (double& value : values) {
            has_signal |= !std::isnan(value);
            value = stream.channels[i].to_count(value);
        }
    }
    if (!has_signal) block.counts.clear();
    MonitorUpdate unseen;
    stream.monitor->push(block, stream.rate_hz(), unseen);
    stream.next_sample = end;
    stream.readings = stream.monitor->readings();
}

}  // namespace

void for_each_second(Record& record, std::span<const ChannelInUse> channels, PatientType type,
                     const std::function<void(int64_t, const Readings&)>& visit) {
    std::list<Stream> streams = streams_of(record.info(), channels, type);
    std::vector<TimedReadings> timed;
    timed.reserve(streams.size());
    for (const Stream& stream : streams) timed.push_back({&stream.readings, {}, stream.rate_hz()});
    const auto seconds = static_cast<int64_t>(record.info().duration_s() + 1e-6);
    for (int64_t second = 1; second <= seconds; ++second) {
        for (Stream& stream : streams) {
            play_to(second, record, stream);
            for (Stream& other : streams) {
                if (stream.monitor->step_hz() && &other != &stream)
                    other.monitor->add_steps(*stream.monitor->step_hz());
            }
        }
        const auto chosen = std::ranges::find_if(streams, [](const Stream& one) {
            return one.readings.heart_rate_bpm || one.readings.events.has(EventKind::vf);
        });
        Readings shown = chosen == streams.end() ? Readings() : chosen->readings;
        join_pulse_and_breathing(shown, timed, type);
        visit(second, shown);
        for (Stream& stream : streams) stream.monitor->set_heart_rate_elsewhere(shown.heart_or_pulse_bpm());
    }
}

}  // namespace tactus
