#include "core/record/tactus/recording_writer.h"

#include <utility>

#include "core/record/tactus/sample_codec.h"
#include "core/sync/offset_log.h"

namespace tactus {
namespace {

/// Two blocks fill a page. None may spill onto another page, or it could not be found in a broken file.
constexpr size_t longest_block_bytes = 1984;

/// A whole number of such blocks, at any width.
constexpr size_t samples_per_flush = 4 * longest_block_bytes;

template <typename Value>
Cell or_null(const std::optional<Value>& value) {
    if (!value) return {};
    return static_cast<std::conditional_t<std::is_integral_v<Value>, int64_t, Value>>(*value);
}

int64_t id_of(size_t number) {
    return static_cast<int64_t>(number);
}

}  // namespace

void RecordingWriter::detach() {
    roll_back();
    rows_.reset();
    database_ = nullptr;
}

void RecordingWriter::attach(Database& database) {
    rows_.emplace(database);
    database_ = &database;
}

void RecordingWriter::put(const Row& row) {
    if (!std::exchange(is_in_transaction_, true)) database_->execute("BEGIN IMMEDIATE");
    rows_->put(row);
}

void RecordingWriter::add(Table table, std::vector<Cell> cells) {
    put({table, next_id(table), std::move(cells)});
}

void RecordingWriter::revise(Table table, int64_t id, std::vector<Cell> cells) {
    put({table, id, std::move(cells), ++revision_});
}

void RecordingWriter::set_start(double utc_s) {
    std::string text = utc_text(utc_s) + 'Z';
    std::ranges::replace(text, ' ', 'T');
    revise(Table::recording, 1, {text, {}, {}});
}

void RecordingWriter::set_start(std::optional<StartTime> start) {
    revise(Table::recording, 1,
           {"", start ? or_null(start->day) : Cell(), start ? Cell(start->second_of_day) : Cell()});
}

size_t RecordingWriter::add_clock(const ClockSetup& setup) {
    state_.clocks.push_back(setup);
    put_clock(state_.clocks.size());
    return state_.clocks.size();
}

void RecordingWriter::set_lag(size_t clock, double lag_s) {
    state_.clocks.at(clock - 1).lag_s = lag_s;
    put_clock(clock);
}

void RecordingWriter::put_clock(size_t clock) {
    const ClockSetup& setup = state_.clocks[clock - 1];
    revise(Table::clocks, id_of(clock),
           {setup.source, setup.scale.tick_s, setup.scale.wrap_ticks,
            sync_method_names[static_cast<size_t>(setup.method)], setup.ki, setup.lag_s});
}

void RecordingWriter::note_poll(size_t clock, const Poll& poll) {
    add(Table::polls, {id_of(clock), or_null(poll.sent_s), poll.ticks, poll.received_s});
}

size_t RecordingWriter::add_stream(std::string_view source, std::span<const Channel> channels, double start_s,
                                   std::optional<size_t> clock, int64_t rank) {
    StoredStream& stream =
        state_.streams.emplace_back(StoredStream{std::string(source), channels[0].rate_hz, start_s, clock, rank});
    for (const Channel& channel : channels) stream.channels.push_back({next_id(Table::channels), channel});
    put_stream(state_.streams.size() - 1);
    return state_.streams.size() - 1;
}

void RecordingWriter::set_rate(size_t stream, double rate_hz) {
    if (std::exchange(state_.streams.at(stream).rate_hz, rate_hz) != rate_hz) put_stream(stream);
}

void RecordingWriter::put_stream(size_t stream) {
    const StoredStream& stored = state_.streams[stream];
    revise(Table::streams, id_of(stream),
           {stored.source, stored.rate_hz, stored.start_s, or_null(stored.clock), stored.rank});
}

void RecordingWriter::append(size_t stream, size_t channel, int64_t first_sample, std::span<const double> counts) {
    StoredChannel& stored = state_.streams.at(stream).channels.at(channel);
    if (first_sample != stored.first_pending + std::ssize(stored.pending)) {
        flush(stored, true);
        stored.first_pending = first_sample;
    }
    stored.pending.insert(stored.pending.end(), counts.begin(), counts.end());
    if (stored.pending.size() >= samples_per_flush) flush(stored, false);
}

void RecordingWriter::flush(StoredChannel& channel, bool to_the_end) {
    const size_t count = channel.pending.size() - (to_the_end ? 0 : channel.pending.size() % samples_per_flush);
    const PackedCounts packed = pack_counts(std::span(channel.pending).first(count));
    const auto width = static_cast<int64_t>(packed.width);
    for (size_t at = 0; at < packed.bytes.size(); at += longest_block_bytes) {
        add(Table::blocks, {channel.id, channel.first_pending + static_cast<int64_t>(at) / width, width,
                            Blob{std::string_view(packed.bytes).substr(at, longest_block_bytes)}});
    }
    channel.first_pending += static_cast<int64_t>(count);
    channel.pending.erase(channel.pending.begin(), channel.pending.begin() + static_cast<ptrdiff_t>(count));
}

void RecordingWriter::note_stamp(size_t stream, const ArrivedStamp& stamp) {
    add(Table::stamps, {id_of(stream), stamp.sample, stamp.ticks, stamp.arrived_s});
}

void RecordingWriter::note_gap(size_t stream, int64_t first_sample, int64_t end_sample, std::string_view cause) {
    Gap& gap = state_.streams.at(stream).last_gap;
    if (gap.id == 0 || gap.end_sample != first_sample || gap.cause != cause)
        gap = {next_id(Table::gaps), first_sample, 0, std::string(cause)};
    gap.end_sample = end_sample;
    revise(Table::gaps, gap.id, {id_of(stream), gap.first_sample, gap.end_sample, gap.cause});
}

void RecordingWriter::add_note(const Note& note) {
    add(Table::notes, {note.time_s, note.kind, note.text});
}

void RecordingWriter::add_annotation(const Annotation& annotation) {
    add(Table::annotations,
        {annotation.time_s, annotation.duration_s, std::string_view(&annotation.symbol, 1), annotation.text});
}

void RecordingWriter::commit() {
    for (int64_t stream = 0; StoredStream & stored : state_.streams) {
        for (StoredChannel& each : stored.channels) {
            flush(each, true);

            // With the length in its row, a file that is cut short still knows what it has lost.
            if (std::exchange(each.stored_end, each.first_pending) == each.first_pending) continue;
            const Channel& channel = each.channel;
            const Cell kind = channel.stated_kind ? Cell(channel_kind_name(*channel.stated_kind)) : Cell();
            revise(Table::channels, each.id,
                   {stream, channel.name, channel.unit, channel.counts_per_unit, channel.zero_count, kind,
                    each.stored_end});
        }
        ++stream;
    }
    if (!is_in_transaction_) return;
    database_->execute("COMMIT");
    is_in_transaction_ = false;
    committed_ = state_;
}

void RecordingWriter::roll_back() {
    if (std::exchange(is_in_transaction_, false)) database_->roll_back();
    state_ = committed_;
}

}  // namespace tactus
