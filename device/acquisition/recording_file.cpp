#include "device/acquisition/recording_file.h"

#include "core/base/input_error.h"
#include "core/record/staged_file.h"

namespace tactus {
namespace {

namespace fs = std::filesystem;

constexpr size_t most_opening_polls = 20000;

}  // namespace

RecordingFile::RecordingFile(const fs::path& path) : path_(path) {
    check_writable(path);
    claim_ = std::make_unique<NameClaim>(path);
}

RecordingFile::~RecordingFile() {
    if (!live_ || has_samples() || is_gone()) return;
    live_.reset();
    std::error_code ignored;
    for (const char* suffix : {"", "-wal", "-shm"}) fs::remove(path_.string() + suffix, ignored);
}

void RecordingFile::write(std::span<const DatedEntry> entries) {
    State before = state_;
    try {
        for (const auto& [entry, utc_s] : entries) {
            const auto* delivery = std::get_if<Delivery>(&entry);
            if (delivery && !delivery->block.is_gap() && !has_samples()) begin(*delivery, utc_s);
            std::visit([this](const auto& one) { add(one); }, entry);
        }
        commit();
    } catch (const InputError&) {
        state_ = std::move(before);
        if (live_) writer().roll_back();
        throw;
    }
}

bool RecordingFile::has_lost_its_name_to_another() const {
    return live_ && identity_of(path_) && !live_->is_at(path_);
}

void RecordingFile::restore_as(const fs::path& path) {
    auto claim = path == path_ ? nullptr : std::make_unique<NameClaim>(path);
    const auto take_name = [&] {
        if (claim) claim_ = std::move(claim);
        path_ = path;
    };
    try {
        live_->restore_as(path);
    } catch (const InputError&) {
        // The copy may be whole, and only not open yet.
        if (live_->is_at(path)) take_name();
        throw;
    }
    take_name();
}

void RecordingFile::begin(const Delivery& first, double utc_s) {
    if (!live_) live_ = std::make_unique<LiveRecording>(path_);
    state_.has_samples = true;
    state_.start_s = state_.opening_gap.value_or(first).times.first_s;
    writer().set_start(utc_s - (first.times.first_s - state_.start_s));
    for (const Note& note : std::exchange(state_.opening_notes, {})) writer().add_note({0, note.kind, note.text});
    for (const ClockPoll& poll : std::exchange(state_.opening_polls, {})) add(poll);
    if (const auto gap = std::exchange(state_.opening_gap, {})) add(*gap);
}

void RecordingFile::add(Note note) {
    if (!has_samples()) return state_.opening_notes.push_back(std::move(note));

    // A fast replay is ahead of the clock.
    note.time_s = std::max(note.time_s - state_.start_s, state_.duration_s);
    writer().add_note(note);
}

void RecordingFile::add(const ClockPoll& poll) {
    if (has_samples()) return writer().note_poll(clock_of(poll.source, *poll.clock), poll.poll);
    state_.opening_polls.push_back(poll);
    if (state_.opening_polls.size() > most_opening_polls) state_.opening_polls.pop_front();
}

void RecordingFile::add(SourceLag lag) {
    state_.lags_s[lag.source] = lag.lag_s;
    if (state_.clocks.contains(lag.source)) writer().set_lag(state_.clocks[lag.source], lag.lag_s);
}

size_t RecordingFile::clock_of(SourceId source, const ClockSetup& setup) {
    if (!state_.clocks.contains(source)) {
        state_.clocks[source] = writer().add_clock(setup);
        if (state_.lags_s.contains(source)) add(SourceLag{source, state_.lags_s[source]});
    }
    return state_.clocks[source];
}

RecordingFile::Stream& RecordingFile::stream_of(const Delivery& delivery) {
    const auto [place, is_new] = state_.streams.try_emplace(delivery.stream);
    Stream& stream = place->second;
    if (is_new) {
        const StreamInfo& info = *delivery.stream;
        stream.origin = delivery.block.first_sample;
        const double start_s = stream.origin == 0 ? info.start_s : delivery.times.first_s;
        const auto clock = info.clock ? std::optional(clock_of(info.source, *info.clock)) : std::nullopt;

        // Which stream comes first is chance. Channels are listed by source, with the heart first.
        const auto rank = static_cast<int64_t>(2 * info.source + std::ranges::none_of(info.channels, shows_the_heart));
        stream.id = writer().add_stream(info.source_text, info.channels, start_s, clock, rank);
    }
    return stream;
}

void RecordingFile::add(const Delivery& delivery) {
    const Block& block = delivery.block;
    if (!has_samples()) {
        std::optional<Delivery>& gap = state_.opening_gap;
        if (!gap) gap = delivery;
        if (gap->stream == delivery.stream) gap->block.length = block.end_sample() - gap->block.first_sample;
        return;
    }
    Stream& stream = stream_of(delivery);
    const int64_t first = block.first_sample - stream.origin;
    stream.end = first + block.length;
    stream.rate_hz = delivery.rate_hz;

    // One stamp a commit is enough, but for those on either side of a gap.
    if (block.stamp) stream.stamp = {first + block.stamp->sample, block.stamp->ticks, block.arrived_s};
    if (block.is_gap() || !stream.is_anchored) write_stamp(stream);
    stream.is_anchored &= !block.is_gap();
    state_.duration_s = std::max(state_.duration_s, static_cast<double>(stream.end) / stream.rate_hz);

    if (block.is_gap()) writer().note_gap(stream.id, first, stream.end, block.gap_cause);
    for (size_t channel = 0; channel < delivery.stream->channels.size(); ++channel) {
        if (!block.is_gap()) {
            writer().append(stream.id, channel, first, block.counts[channel]);
            continue;
        }

        // The end of a gap is written out, so that a recording that stops in one has its full length.
        const std::vector tail(std::min<int64_t>(block.length, 256), missing_sample);
        writer().append(stream.id, channel, stream.end - std::ssize(tail), tail);
    }
}

void RecordingFile::write_stamp(Stream& stream) {
    if (!stream.stamp) return;
    writer().note_stamp(stream.id, *std::exchange(stream.stamp, std::nullopt));
    stream.is_anchored = true;
}

void RecordingFile::commit() {
    if (!has_samples()) return;
    for (auto& [info, stream] : state_.streams) {
        writer().set_rate(stream.id, stream.rate_hz);
        write_stamp(stream);
    }
    writer().commit();
}

void RecordingFile::finish() {
    if (has_samples()) live_->finish();
}

}  // namespace tactus
