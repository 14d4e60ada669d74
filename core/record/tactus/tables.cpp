#include "core/record/tactus/tables.h"

#include "core/record/tactus/seal.h"
#include "core/record/tactus/tactus_format.h"

namespace tactus {
namespace {

/// The small tables come first, so that their pages are the last to be cut off.
constexpr std::string_view schema = R"(
CREATE TABLE streams (id INTEGER PRIMARY KEY, source TEXT NOT NULL, rate_hz REAL NOT NULL, start_s REAL NOT NULL,
    clock INTEGER REFERENCES clocks, rank INTEGER NOT NULL, seal BLOB);
CREATE TABLE channels (id INTEGER PRIMARY KEY, stream INTEGER NOT NULL REFERENCES streams, name TEXT NOT NULL,
    unit TEXT NOT NULL, counts_per_unit REAL NOT NULL, zero_count REAL NOT NULL, kind TEXT, samples INTEGER, seal BLOB);
CREATE TABLE recording (started_utc TEXT NOT NULL, start_day INTEGER, start_second REAL, seal BLOB);
CREATE TABLE clocks (id INTEGER PRIMARY KEY, source TEXT NOT NULL, tick_s REAL NOT NULL, wrap_ticks INTEGER NOT NULL,
    method TEXT NOT NULL, ki REAL NOT NULL, lag_s REAL NOT NULL, seal BLOB);
CREATE TABLE spares (id INTEGER PRIMARY KEY, seal BLOB NOT NULL);
CREATE TABLE notes (time_s REAL NOT NULL, kind TEXT NOT NULL, text TEXT NOT NULL, seal BLOB);
CREATE TABLE annotations (time_s REAL NOT NULL, duration_s REAL NOT NULL, symbol TEXT NOT NULL, text TEXT NOT NULL,
    seal BLOB);
CREATE TABLE gaps (stream INTEGER NOT NULL REFERENCES streams, first_sample INTEGER NOT NULL,
    end_sample INTEGER NOT NULL, cause TEXT NOT NULL, seal BLOB);
CREATE TABLE polls (clock INTEGER NOT NULL REFERENCES clocks, sent_s REAL, ticks INTEGER NOT NULL,
    received_s REAL NOT NULL, seal BLOB);
CREATE TABLE stamps (stream INTEGER NOT NULL REFERENCES streams, sample INTEGER NOT NULL, ticks INTEGER NOT NULL,
    arrived_s REAL NOT NULL, seal BLOB);
CREATE TABLE blocks (channel INTEGER NOT NULL REFERENCES channels, first_sample INTEGER NOT NULL,
    width INTEGER NOT NULL, counts BLOB NOT NULL, seal BLOB, PRIMARY KEY (channel, first_sample));
)";

}  // namespace

void create_tables(Database& database) {
    database.execute(
        fmt::format("PRAGMA page_size = 4096; BEGIN; PRAGMA application_id = {}; PRAGMA user_version = {}; {} COMMIT",
                    recording_application_id, recording_format_version, schema));
}

RowWriter::RowWriter(const Database& database) : insert_spare_(database.prepare("REPLACE INTO spares VALUES (?, ?)")) {
    for (const TableInfo& table : tables) {
        std::string marks = "?, ?";
        for (size_t i = 0; i < table.column_count(); ++i) marks += ", ?";
        inserts_.push_back(database.prepare(
            fmt::format("REPLACE INTO {} (rowid, {}, seal) VALUES ({})", table.name, table.columns, marks)));
    }
}

void RowWriter::put(const Row& row) {
    const std::string seal = seal_of(row);
    std::vector<Cell> cells{row.id};
    cells.insert(cells.end(), row.cells.begin(), row.cells.end());
    cells.emplace_back(Blob{seal});
    const auto table = static_cast<size_t>(row.table);
    inserts_[table].with_cells(cells).step();
    if (row.table > Table::channels) return;
    insert_spare_.with(row.id * std::ssize(tables) + static_cast<int64_t>(table), std::as_bytes(std::span(seal)))
        .step();
}

}  // namespace tactus
