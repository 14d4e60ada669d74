#include "device/acquisition/recording_file.h"

#include "core/record/files.h"

namespace tactus {
namespace {

constexpr size_t most_opening_polls = 20000;

}  // namespace

RecordingFile::RecordingFile(std::filesystem::path path) : path_(std::move(path)) {
    check_writable(path_);
}

void RecordingFile::add(const Delivery& delivery) {
    if (!writer_ && delivery.block.is_gap()) {
        if (!opening_gap_) opening_gap_ = delivery;
        if (opening_gap_->stream == delivery.stream) {
            opening_gap_->block.length = delivery.block.end_sample() - opening_gap_->block.first_sample;
        }
        return;
    }
    if (writer_) return write(delivery);
    writer_ = std::make_unique<RecordingWriter>(path_);
    start_s_ = opening_gap_.value_or(delivery).times.first_s;
    for (const Note& note : std::exchange(opening_notes_, {})) writer_->add_note({0, note.kind, note.text});
    for (const ClockPoll& poll : std::exchange(opening_polls_, {})) add(poll);
    if (opening_gap_) write(*opening_gap_);
    write(delivery);

    // From now on the file is a recording, whatever happens.
    commit();
}

void RecordingFile::add(Note note) {
    if (!writer_) return opening_notes_.push_back(std::move(note));

    // A fast replay is ahead of the clock.
    note.time_s = std::max(note.time_s - start_s_, duration_s_);
    writer_->add_note(note);
}

void RecordingFile::add(const ClockPoll& poll) {
    if (writer_) return writer_->note_poll(clock_of(poll.source, *poll.clock), poll.poll);
    opening_polls_.push_back(poll);
    if (opening_polls_.size() > most_opening_polls) opening_polls_.pop_front();
}

void RecordingFile::set_lag(SourceId source, double lag_s) {
    lags_s_[source] = lag_s;
    if (clocks_.contains(source)) writer_->set_lag(clocks_[source], lag_s);
}

size_t RecordingFile::clock_of(SourceId source, const ClockSetup& setup) {
    if (!clocks_.contains(source)) {
        clocks_[source] = writer_->add_clock(setup);
        if (lags_s_.contains(source)) set_lag(source, lags_s_[source]);
    }
    return clocks_[source];
}

RecordingFile::Stream& RecordingFile::stream_of(const Delivery& delivery) {
    const auto [place, is_new] = streams_.try_emplace(delivery.stream);
    Stream& stream = place->second;
    if (is_new) {
        const StreamInfo& info = *delivery.stream;
        stream.origin = delivery.block.first_sample;
        const double start_s = stream.origin == 0 ? info.start_s : delivery.times.first_s;
        const auto clock = info.clock ? std::optional(clock_of(info.source, *info.clock)) : std::nullopt;

        // Which stream comes first is chance. Channels are listed by source, with the heart first.
        const auto rank = static_cast<int64_t>(2 * info.source + std::ranges::none_of(info.channels, shows_the_heart));
        stream.id = writer_->add_stream(info.source_text, info.channels, start_s, clock, rank);
    }
    return stream;
}

void RecordingFile::write(const Delivery& delivery) {
    Stream& stream = stream_of(delivery);
    const Block& block = delivery.block;
    const int64_t first = block.first_sample - stream.origin;
    stream.end = first + block.length;
    stream.rate_hz = delivery.rate_hz;

    // One stamp a commit is enough, but for those on either side of a gap.
    if (block.stamp) stream.stamp = {first + block.stamp->sample, block.stamp->ticks, block.arrived_s};
    if (block.is_gap() || !stream.is_anchored) write_stamp(stream);
    stream.is_anchored &= !block.is_gap();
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

void RecordingFile::write_stamp(Stream& stream) {
    if (!stream.stamp) return;
    writer_->note_stamp(stream.id, *std::exchange(stream.stamp, std::nullopt));
    stream.is_anchored = true;
}

void RecordingFile::commit() {
    if (!writer_) return;
    for (auto& [info, stream] : streams_) {
        writer_->set_rate(stream.id, stream.rate_hz);
        write_stamp(stream);
    }
    writer_->commit();
}

void RecordingFile::finish() {
    commit();
    if (writer_) writer_->finish();
}

}  // namespace tactus
