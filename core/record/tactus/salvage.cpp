#include "core/record/tactus/salvage.h"

#include <map>
#include <utility>

#include "core/record/files.h"
#include "core/record/tactus/seal.h"
#include "core/record/tactus/tactus_format.h"

namespace tactus {
namespace {

namespace fs = std::filesystem;

/// A log is about 4 MB, unless a reader has kept it from being emptied.
constexpr uintmax_t longest_log_bytes = 256 << 20;

using Visit = std::function<void(const Row& row, bool is_whole)>;

/// The first format has no seals, and lacks the last columns of two tables and all of one.
void for_each_row(const Database& database, Table table, bool has_seals, std::string_view order, const Visit& visit) {
    const TableInfo& info = tables[static_cast<size_t>(table)];
    if (!has_seals && table == Table::annotations) return;
    auto rows = database.prepare(
        has_seals ? fmt::format("SELECT rowid, {}, seal FROM {} ORDER BY {}", info.columns, info.name, order)
                  : fmt::format("SELECT {}* FROM {} ORDER BY {}", info.has_id ? "" : "rowid, ", info.name, order));
    const int end = rows.columns() - (has_seals ? 1 : 0);
    for (Row row{table}; rows.step();) {
        row.id = rows.integer(0);
        row.cells.clear();
        for (int column = 1; column < end; ++column) row.cells.push_back(rows.cell(column));
        row.cells.resize(info.column_count());

        // People may add notes with SQL of their own.
        const bool is_unsealed = !has_seals || (table == Table::notes && rows.is_null(end));
        visit(row, is_unsealed || matches_seal(row, rows.bytes(end)));
    }
}

void for_each_logged_row(const fs::path& path, const std::function<void(const Row&)>& visit) {
    // SQLite takes no locks on its log, so that may be read like any file.
    std::error_code error;
    const fs::path log = fs::weakly_canonical(path, error).string() + "-wal";
    if (const uintmax_t size = fs::file_size(log, error); !error && size <= longest_log_bytes)
        find_sealed_rows(read_whole_file(log, longest_log_bytes), visit);
}

/// Blocks are read here as they will be later, through their index.
bool are_blocks_whole(const Database& database) {
    bool is_whole = true;
    int64_t count = 0;
    std::pair<int64_t, int64_t> previous{INT64_MIN, 0};
    for_each_row(database, Table::blocks, true, "channel, first_sample", [&](const Row& row, bool matches) {
        is_whole &=
            matches && std::holds_alternative<int64_t>(row.cells[0]) && std::holds_alternative<int64_t>(row.cells[1]);
        if (!is_whole) return;
        const std::pair place(std::get<int64_t>(row.cells[0]), std::get<int64_t>(row.cells[1]));
        is_whole = std::exchange(previous, place) < place;
        ++count;
    });
    auto stored = database.prepare("SELECT count(*) FROM blocks NOT INDEXED");
    return is_whole && stored.step() && stored.integer(0) == count;
}

bool is_whole(const Database& database, const fs::path& path, bool has_seals) {
    if (auto verdict = database.prepare("PRAGMA quick_check(1)"); !verdict.step() || verdict.bytes(0) != "ok")
        return false;
    if (!has_seals) return true;
    bool all_match = are_blocks_whole(database);
    for (size_t table = 0; table < static_cast<size_t>(Table::blocks); ++table)
        for_each_row(database, static_cast<Table>(table), true, "rowid",
                     [&](const Row&, bool matches) { all_match &= matches; });

    // After a crash, SQLite passes over a damaged part of the log and all that follows, without a word.
    if (is_claimed(path)) return all_match;
    auto block = database.prepare("SELECT 1 FROM blocks WHERE rowid = ?");
    for_each_logged_row(path,
                        [&](const Row& row) { all_match &= row.table != Table::blocks || block.with(row.id).step(); });
    return all_match;
}

/// Writes the latest version of each row that it is given.
class Rebuilder {
public:
    explicit Rebuilder(const Database& database) : rows_(database) {}

    void add(const Row& row) {
        if (row.revision > 0 || row.table <= Table::channels || row.table == Table::gaps) {
            const auto [known, is_new] = revisions_.try_emplace({row.table, row.id}, row.revision);
            if (!is_new && known->second >= row.revision) return;
            known->second = row.revision;
        }
        rows_.put(row);
    }

private:
    RowWriter rows_;
    std::map<std::pair<Table, int64_t>, int64_t> revisions_;
};

/// What SQL still gives. Long notes span pages, and are found in no other way; nor is anything in the first format.
void add_readable_rows(const fs::path& path, bool has_seals, Rebuilder& rebuilder) {
    for (size_t table = 0; table < tables.size(); ++table) {
        if (has_seals && static_cast<Table>(table) != Table::notes) continue;
        try {
            // This makes SQLite read a file that is shorter than its header says.
            Database damaged(path, Database::Access::read);
            damaged.execute("PRAGMA writable_schema = ON");
            for_each_row(damaged, static_cast<Table>(table), has_seals, "rowid", [&](const Row& row, bool matches) {
                if (matches) rebuilder.add(row);
            });
        } catch (const InputError&) {
            // The rows up to the damage have been kept.
        }
    }
}

/// Corrections have no seals, and are taken as they are if their table can be read whole.
void add_corrections(const fs::path& path, Database& saved) {
    saved.execute("SAVEPOINT corrections");
    try {
        Database damaged(path, Database::Access::read);
        damaged.execute("PRAGMA writable_schema = ON");
        auto rows = damaged.prepare("SELECT step, kind, time_s, other_s, text FROM edits ORDER BY rowid");
        saved.execute(
            "CREATE TABLE edits (step INTEGER NOT NULL, kind TEXT NOT NULL, time_s REAL NOT NULL, other_s REAL NOT "
            "NULL, text TEXT NOT NULL)");
        for (auto insert = saved.prepare("INSERT INTO edits VALUES (?, ?, ?, ?, ?)"); rows.step();)
            insert.with(rows.integer(0), rows.bytes(1), rows.real(2), rows.real(3), rows.bytes(4)).step();
    } catch (const InputError&) {
        saved.execute("ROLLBACK TO corrections");
    }
}

CheckedRecording salvage(const fs::path& path, const Database& damaged) {
    CheckedRecording saved{Database::temporary(path)};
    create_tables(saved.database);
    saved.database.execute("BEGIN");
    bool has_seals = false;
    {
        Rebuilder rebuilder(saved.database);
        const auto add = [&](const Row& row) {
            has_seals = true;
            rebuilder.add(row);
        };
        damaged.for_each_chunk([&](std::string_view chunk) { find_sealed_rows(chunk, add); });
        for_each_logged_row(path, add);
        add_readable_rows(path, has_seals, rebuilder);
    }
    add_corrections(path, saved.database);
    saved.database.execute(
        "DELETE FROM channels WHERE stream NOT IN (SELECT id FROM streams); DELETE FROM gaps WHERE stream NOT IN "
        "(SELECT id FROM streams);"
        "DELETE FROM blocks WHERE channel NOT IN (SELECT id FROM channels); COMMIT; BEGIN");
    auto blocks = saved.database.prepare("SELECT count(*) FROM blocks");
    if (!blocks.step() || blocks.integer(0) == 0)
        throw InputError(ErrorCause::damaged, path.native(), "damaged or cut short, and no samples could be saved");
    saved.warning = fmt::format("{}: damaged or cut short; {} {} of samples were saved, and what is lost shows as gaps",
                                path.string(), blocks.integer(0), has_seals ? "whole blocks" : "unchecked blocks");
    return saved;
}

}  // namespace

CheckedRecording open_checked(const fs::path& path) {
    CheckedRecording file{Database(path, Database::Access::read)};
    bool is_foreign = false;
    try {
        file.database.execute("BEGIN");
        const int64_t version = file.database.pragma("user_version");
        is_foreign = file.database.pragma("application_id") != recording_application_id;
        if (!is_foreign && version > recording_format_version) {
            throw InputError(ErrorCause::too_new, path.native(),
                             fmt::format("written by a newer Tactus (format {}; this one reads up to {})", version,
                                         recording_format_version));
        }
        file.has_seals = version != 1;
        if (!is_foreign && is_whole(file.database, path, file.has_seals)) return file;
    } catch (const InputError& error) {
        if (error.cause() == ErrorCause::too_new || error.cause() == ErrorCause::locked) throw;
    }
    try {
        return salvage(path, file.database);
    } catch (const InputError&) {
        if (!is_foreign) throw;
        throw InputError("{}: an SQLite database, but not a Tactus recording", path.string());
    }
}

}  // namespace tactus
