#include "core/corrections/edit_table.h"

#include "core/base/input_error.h"

namespace tactus::corrections {

bool has_table(const Database& database, std::string_view name) {
    return database.prepare("SELECT 1 FROM sqlite_master WHERE name = ? AND type = 'table'").with(name).step();
}

StoredSteps read_steps(const Database& database, std::string_view origin) {
    StoredSteps stored;
    if (!has_table(database, "edits")) return stored;
    for (auto rows = database.prepare("SELECT step, kind, time_s, other_s, text FROM edits ORDER BY step, rowid");
         rows.step();) {
        const auto* kind = std::ranges::find(Edit::kind_names, rows.bytes(1));
        if (kind == Edit::kind_names.end())
            throw InputError(ErrorCause::too_new, origin, "holds a kind of correction that only a newer Tactus knows");
        if (!std::isfinite(rows.real(2)) || !std::isfinite(rows.real(3)))
            throw InputError(ErrorCause::damaged, origin, fmt::format("correction {} has no time", rows.integer(0)));
        if (stored.numbers.empty() || stored.numbers.back() != rows.integer(0)) {
            stored.numbers.push_back(rows.integer(0));
            stored.steps.emplace_back();
        }
        stored.steps.back().push_back({static_cast<Edit::Kind>(kind - Edit::kind_names.begin()), rows.real(2),
                                       rows.real(3), std::string(rows.bytes(4))});
    }
    return stored;
}

void create_edit_table(Database& database) {
    database.execute(
        "CREATE TABLE IF NOT EXISTS edits (step INTEGER NOT NULL, kind TEXT NOT NULL, time_s REAL NOT NULL, other_s "
        "REAL NOT NULL, text TEXT NOT NULL)");
}

void insert_step(const Database& database, int64_t number, const Step& step) {
    auto row = database.prepare("INSERT INTO edits VALUES (?, ?, ?, ?, ?)");
    for (const Edit& edit : step)
        row.with(number, Edit::kind_names[static_cast<size_t>(edit.kind)], edit.time_s, edit.other_s, edit.text).step();
}

}  // namespace tactus::corrections
