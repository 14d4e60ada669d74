// The tables of a `.tactus` file, and writing their rows with a seal.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "core/record/tactus/database.h"

namespace tactus {

/// Seals store these numbers, so the order is part of the format.
enum class Table : uint8_t { recording, clocks, streams, channels, polls, stamps, gaps, notes, annotations, blocks };

struct TableInfo {
    std::string_view name;
    std::string_view columns;  ///< without `id` and `seal`
    bool has_id = false;       ///< its rowid is a column of that name

    size_t column_count() const { return std::ranges::count(columns, ',') + 1; }
};

inline constexpr std::array<TableInfo, 10> tables{{
    {"recording", "started_utc, start_day, start_second"},
    {"clocks", "source, tick_s, wrap_ticks, method, ki, lag_s", true},
    {"streams", "source, rate_hz, start_s, clock, rank", true},
    {"channels", "stream, name, unit, counts_per_unit, zero_count, kind, samples", true},
    {"polls", "clock, sent_s, ticks, received_s"},
    {"stamps", "stream, sample, ticks, arrived_s"},
    {"gaps", "stream, first_sample, end_sample, cause"},
    {"notes", "time_s, kind, text"},
    {"annotations", "time_s, duration_s, symbol, text"},
    {"blocks", "channel, first_sample, width, counts"},
}};

struct Row {
    Table table = Table::recording;
    int64_t id = 0;
    std::vector<Cell> cells;  ///< only the last may be a blob

    /// Of two versions of a row, the one with the higher revision is the later.
    int64_t revision = 0;
};

/// Makes the tables of the current format in an empty database.
void create_tables(Database& database);

/// Adds or replaces rows. The rows that describe the recording get a spare seal too, on another page.
class RowWriter {
public:
    /// The database must outlive it.
    explicit RowWriter(const Database& database);

    void put(const Row& row);

private:
    std::vector<Database::Statement> inserts_;
    Database::Statement insert_spare_;
};

}  // namespace tactus
