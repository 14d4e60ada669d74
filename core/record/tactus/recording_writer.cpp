#include "core/record/tactus/recording_writer.h"

#include <fcntl.h>
#include <unistd.h>

#include <utility>

#include "core/base/input_error.h"
#include "core/record/files.h"
#include "core/record/tactus/sample_codec.h"
#include "core/record/tactus/tactus_format.h"

namespace tactus {
namespace {

namespace fs = std::filesystem;

constexpr size_t longest_block = 16384;

constexpr std::string_view schema = R"(
CREATE TABLE recording (started_utc TEXT NOT NULL);
CREATE TABLE clocks (id INTEGER PRIMARY KEY, source TEXT NOT NULL, tick_s REAL NOT NULL, wrap_ticks INTEGER NOT NULL,
    method TEXT NOT NULL, ki REAL NOT NULL, lag_s REAL NOT NULL);
CREATE TABLE polls (clock INTEGER NOT NULL REFERENCES clocks, sent_s REAL, ticks INTEGER NOT NULL,
    received_s REAL NOT NULL);
CREATE TABLE streams (id INTEGER PRIMARY KEY, source TEXT NOT NULL, rate_hz REAL NOT NULL, start_s REAL NOT NULL,
    clock INTEGER REFERENCES clocks, rank INTEGER NOT NULL);
CREATE TABLE channels (id INTEGER PRIMARY KEY, stream INTEGER NOT NULL REFERENCES streams, name TEXT NOT NULL,
    unit TEXT NOT NULL, counts_per_unit REAL NOT NULL, zero_count REAL NOT NULL, kind TEXT);
CREATE TABLE blocks (channel INTEGER NOT NULL REFERENCES channels, first_sample INTEGER NOT NULL,
    width INTEGER NOT NULL, counts BLOB NOT NULL, PRIMARY KEY (channel, first_sample));
CREATE TABLE stamps (stream INTEGER NOT NULL REFERENCES streams, sample INTEGER NOT NULL, ticks INTEGER NOT NULL,
    arrived_s REAL NOT NULL);
CREATE TABLE gaps (stream INTEGER NOT NULL REFERENCES streams, first_sample INTEGER NOT NULL,
    end_sample INTEGER NOT NULL, cause TEXT NOT NULL);
CREATE TABLE notes (time_s REAL NOT NULL, kind TEXT NOT NULL, text TEXT NOT NULL);
INSERT INTO recording VALUES (strftime('%Y-%m-%dT%H:%M:%fZ', 'now'));
)";

/// SQLite would apply the journal of an earlier file to a new one of the same name.
void remove_journals(const fs::path& path) {
    for (const char* suffix : {"-wal", "-shm", "-journal"}) unlink((path.string() + suffix).c_str());
}

const fs::path& created_empty(const fs::path& path) {
    std::error_code ignored;
    if (fs::is_regular_file(path, ignored)) unlink(path.c_str());
    const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (file < 0) throw InputError::from_system(errno, path.native(), "cannot write");
    close(file);
    remove_journals(path);
    return path;
}

/// Made beside its place and moved there, so that a crash leaves no half-made file.
const fs::path& created_with_schema(const fs::path& path) {
    StagedFile file(path);
    {
        Database database(created_empty(file.temporary_path()), Database::Access::write);

        // With a write-ahead log a commit does not wait for the disk, and others can read meanwhile.
        database.execute(
            fmt::format("PRAGMA journal_mode = MEMORY; BEGIN; PRAGMA application_id = {}; PRAGMA user_version = {}; {} "
                        "COMMIT; PRAGMA journal_mode = WAL",
                        recording_application_id, recording_format_version, schema));
    }
    remove_journals(path);
    file.commit();
    return path;
}

}  // namespace

RecordingWriter::RecordingWriter(const fs::path& path) : database_(created_with_schema(path), Database::Access::write) {
    database_.execute("PRAGMA synchronous = NORMAL; BEGIN");
}

RecordingWriter::~RecordingWriter() {
    try {
        finish();
    } catch (const InputError&) {
        // What was committed before stays readable; callers who need to know call finish() themselves.
    }
}

size_t RecordingWriter::add_clock(const ClockSetup& setup) {
    database_.prepare("INSERT INTO clocks VALUES (NULL, ?, ?, ?, ?, ?, ?)")
        .with(setup.source, setup.scale.tick_s, setup.scale.wrap_ticks,
              sync_method_names[static_cast<size_t>(setup.method)], setup.ki, setup.lag_s)
        .step();
    return database_.last_row_id();
}

void RecordingWriter::set_lag(size_t clock, double lag_s) {
    database_.prepare("UPDATE clocks SET lag_s = ? WHERE id = ?").with(lag_s, static_cast<int64_t>(clock)).step();
}

void RecordingWriter::note_poll(size_t clock, const Poll& poll) {
    database_.prepare("INSERT INTO polls VALUES (?, ?, ?, ?)")
        .with(static_cast<int64_t>(clock), poll.sent_s, poll.ticks, poll.received_s)
        .step();
}

size_t RecordingWriter::add_stream(std::string_view source, std::span<const Channel> channels, double start_s,
                                   std::optional<size_t> clock, int64_t rank) {
    const int64_t id = std::ssize(streams_);
    database_.prepare("INSERT INTO streams VALUES (?, ?, ?, ?, ?, ?)")
        .with(id, source, channels[0].rate_hz, start_s, std::optional<int64_t>(clock), rank)
        .step();
    auto& blocks = streams_.emplace_back();
    auto insert = database_.prepare("INSERT INTO channels VALUES (NULL, ?, ?, ?, ?, ?, ?)");
    for (const Channel& channel : channels) {
        const auto kind = channel.stated_kind ? std::optional(channel_kind_name(*channel.stated_kind)) : std::nullopt;
        insert.with(id, channel.name, channel.unit, channel.counts_per_unit, channel.zero_count, kind).step();
        blocks.push_back({database_.last_row_id()});
    }
    return id;
}

void RecordingWriter::set_rate(size_t stream, double rate_hz) {
    database_.prepare("UPDATE streams SET rate_hz = ? WHERE id = ?").with(rate_hz, static_cast<int64_t>(stream)).step();
}

void RecordingWriter::append(size_t stream, size_t channel, int64_t first_sample, std::span<const double> counts) {
    PendingBlock& block = streams_.at(stream).at(channel);
    if (first_sample != block.first_sample + std::ssize(block.counts) || block.counts.size() >= longest_block) {
        flush(block);
        block.first_sample = first_sample;
    }
    block.counts.insert(block.counts.end(), counts.begin(), counts.end());
}

void RecordingWriter::note_stamp(size_t stream, const ArrivedStamp& stamp) {
    database_.prepare("INSERT INTO stamps VALUES (?, ?, ?, ?)")
        .with(static_cast<int64_t>(stream), stamp.sample, stamp.ticks, stamp.arrived_s)
        .step();
}

void RecordingWriter::note_gap(size_t stream, int64_t first_sample, int64_t end_sample, std::string_view cause) {
    const auto id = static_cast<int64_t>(stream);
    auto extend = database_.prepare(
        "UPDATE gaps SET end_sample = ?1 WHERE rowid = (SELECT max(rowid) FROM gaps WHERE stream = ?2) "
        "AND end_sample = ?3 AND cause = ?4 RETURNING 1");
    if (extend.with(end_sample, id, first_sample, cause).step()) return;
    database_.prepare("INSERT INTO gaps VALUES (?, ?, ?, ?)").with(id, first_sample, end_sample, cause).step();
}

void RecordingWriter::add_note(const Note& note) {
    database_.prepare("INSERT INTO notes VALUES (?, ?, ?)").with(note.time_s, note.kind, note.text).step();
}

void RecordingWriter::flush(PendingBlock& block) {
    if (block.counts.empty()) return;
    const PackedCounts packed = pack_counts(block.counts);
    database_.prepare("INSERT INTO blocks VALUES (?, ?, ?, ?)")
        .with(block.channel_id, block.first_sample, static_cast<int64_t>(packed.width),
              std::as_bytes(std::span(packed.bytes)))
        .step();
    block.first_sample += std::ssize(block.counts);
    block.counts.clear();
}

void RecordingWriter::commit() {
    for (auto& stream : streams_) {
        for (PendingBlock& block : stream) flush(block);
    }
    database_.execute("COMMIT; BEGIN");
}

void RecordingWriter::finish() {
    if (std::exchange(finished_, true)) return;
    commit();
    database_.execute("COMMIT");
    try {
        // A journal on disk, left by a crash just now, would keep readers out until it was rolled back.
        database_.execute("PRAGMA journal_mode = MEMORY");
    } catch (const InputError&) {
        // Someone is reading the file. Its log stays beside it, and nothing is lost.
    }
}

void write_tactus(Record& record, const fs::path& path) {
    StagedFile file(path);
    if (const Database* original = database_of(record)) {
        // A copy keeps the stamps, polls and gaps too.
        original->prepare("VACUUM INTO ?").with(created_empty(file.temporary_path()).string()).step();
        remove_journals(path);
        return file.commit();
    }
    RecordingWriter writer(file.temporary_path());
    const std::string source = fs::path(record.info().origin).filename().string();
    const std::span channels = record.info().channels;
    for (size_t first = 0, end = 0; first < channels.size(); first = end) {
        while (end < channels.size() && channels[end].rate_hz == channels[first].rate_hz) ++end;
        const size_t stream = writer.add_stream(source, channels.subspan(first, end - first), 0);
        for (size_t channel = first; channel < end; ++channel) {
            for_each_piece(record, channel, [&](int64_t first_sample, std::span<const double> values) {
                std::vector<double> counts(values.begin(), values.end());
                for (double& count : counts) count = channels[channel].to_count(count);
                writer.append(stream, channel - first, first_sample, counts);
            });
        }
    }
    if (!record.info().patient.empty()) writer.add_note({0, "patient", record.info().patient});
    for (const Annotation& annotation : record.info().annotations) {
        if (!annotation.text.empty()) writer.add_note({annotation.time_s, "mark", annotation.text});
    }
    writer.finish();
    remove_journals(path);
    file.commit();
}

}  // namespace tactus
