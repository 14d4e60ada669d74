#include "device/acquisition/recorder.h"

#include "core/record/files.h"

namespace tactus {

Recorder::Recorder(std::filesystem::path path) : path_(std::move(path)) {
    check_writable(path_);
}

void Recorder::add(const Delivery& delivery) {
    if (!writer_ && delivery.block.is_gap()) {
        if (!opening_gap_) opening_gap_ = delivery;
        if (opening_gap_->stream == delivery.stream) {
            opening_gap_->block.length = delivery.block.end_sample() - opening_gap_->block.first_sample;
        }
        return;
    }
    if (!writer_) {
        writer_ = std::make_unique<RecordingWriter>(path_);
        if (opening_gap_) write(*opening_gap_);
    }
    write(delivery);
}

Recorder::Stream& Recorder::stream_of(const Delivery& delivery) {
    const auto [place, is_new] = streams_.try_emplace(delivery.stream);
    Stream& stream = place->second;
    if (is_new) {
        const StreamInfo& info = *delivery.stream;
        stream.origin = delivery.block.first_sample;
        const double start_s = info.start_s + static_cast<double>(stream.origin) / delivery.rate_hz;
        stream.id = writer_->add_stream(info.source_text, info.channels, start_s);
    }
    return stream;
}

void Recorder::write(const Delivery& delivery) {
    Stream& stream = stream_of(delivery);
    const Block& block = delivery.block;
    const int64_t first = block.first_sample - stream.origin;
    stream.end = first + block.length;
    stream.rate_hz = delivery.rate_hz;
    if (delivery.arrived_s) stream.arrival = {stream.end, *delivery.arrived_s};
    duration_s_ = std::max(duration_s_, static_cast<double>(stream.end) / stream.rate_hz);

    if (block.is_gap()) writer_->note_gap(stream.id, first, stream.end, block.gap_cause);
    for (size_t channel = 0; channel < delivery.stream->channels.size(); ++channel) {
        if (!block.is_gap()) {
            writer_->append(stream.id, channel, first, block.counts[channel]);
            continue;
        }

        // The end of a gap is written out, so that a recording that stops in one has its full length.
        const std::vector tail(std::min<int64_t>(block.length, 256), missing_sample);
        writer_->append(stream.id, channel, stream.end - std::ssize(tail), tail);
    }
}

void Recorder::commit() {
    if (!writer_) return;
    for (auto& [info, stream] : streams_) {
        writer_->set_rate(stream.id, stream.rate_hz);
        if (stream.arrival) writer_->note_arrival(stream.id, stream.arrival->first, stream.arrival->second);
        stream.arrival.reset();
    }
    writer_->commit();
}

void Recorder::finish() {
    commit();
    if (writer_) writer_->finish();
}

}  // namespace tactus
