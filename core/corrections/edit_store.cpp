#include "core/corrections/edit_store.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <bit>

#include "core/base/input_error.h"
#include "core/record/tactus/database.h"
#include "core/record/tactus/tactus_format.h"

namespace tactus::corrections {
namespace {

namespace fs = std::filesystem;

/// Of the file's name and its first samples, so that it holds when the file is moved or grows.
uint64_t fingerprint(Record& record) {
    uint64_t hash = 0xCBF29CE484222325;
    const auto add = [&](uint64_t value) { hash = std::rotl((hash ^ value) * 0x100000001B3, 29); };
    for (const unsigned char letter : fs::path(record.info().origin).filename().string()) add(letter);
    std::vector<double> values(2000);
    for (size_t channel = 0; channel < record.info().channels.size(); ++channel) {
        record.read(channel, 0, values);
        for (const double value : values)
            add(std::isnan(value) ? 0 : std::bit_cast<uint32_t>(static_cast<float>(value)));
    }
    return hash;
}

bool may_hold_its_corrections(const Record& recording) {
    const std::string& path = recording.info().origin;
    std::error_code ignored;
    const bool is_protected = (fs::status(path, ignored).permissions() & fs::perms::owner_write) == fs::perms::none;
    return !was_salvaged(recording) && !is_protected && access(path.c_str(), W_OK) == 0 &&
           access((path + "-wal").c_str(), F_OK) != 0;
}

}  // namespace

EditStore::EditStore(Record& record, const fs::path& folder)
    : path_(folder / fmt::format("{:016x}.edits", fingerprint(record))) {
    std::error_code ignored;
    const bool is_recording = database_of(record) != nullptr;
    if (!fs::exists(path_, ignored) && is_recording && may_hold_its_corrections(record)) path_ = record.info().origin;
    const fs::path source = fs::exists(path_, ignored) || !is_recording ? path_ : fs::path(record.info().origin);
    if (!fs::exists(source, ignored)) return;
    std::optional<Database> own_file;
    const Database& database =
        source == record.info().origin ? *database_of(record) : own_file.emplace(source, Database::Access::read);
    if (!database.prepare("SELECT 1 FROM sqlite_master WHERE name = 'edits'").step()) return;
    for (auto rows = database.prepare("SELECT step, kind, time_s, other_s, text FROM edits ORDER BY step, rowid");
         rows.step();) {
        const auto* kind = std::ranges::find(Edit::kind_names, rows.bytes(1));
        if (kind == Edit::kind_names.end())
            throw InputError(ErrorCause::too_new, source.string(),
                             "holds a kind of correction that only a newer Tactus knows");
        if (numbers_.empty() || numbers_.back() != rows.integer(0)) {
            numbers_.push_back(rows.integer(0));
            steps_.emplace_back();
        }
        steps_.back().push_back({static_cast<Edit::Kind>(kind - Edit::kind_names.begin()), rows.real(2), rows.real(3),
                                 std::string(rows.bytes(4))});
    }
    is_copy_due_ = source != path_;
}

/// With a transaction begun. The corrections inside a recording that cannot be written are copied out first.
Database EditStore::open_to_write() {
    std::error_code ignored;
    fs::create_directories(fs::absolute(path_).parent_path(), ignored);

    // Only a new file is opened so: closing one that SQLite has open would drop its locks.
    if (const int file = open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR); file >= 0)
        close(file);
    Database database(path_, Database::Access::write);
    database.execute(
        "BEGIN IMMEDIATE; CREATE TABLE IF NOT EXISTS edits (step INTEGER NOT NULL, kind TEXT NOT NULL, time_s REAL NOT "
        "NULL, other_s REAL NOT NULL, text TEXT NOT NULL)");
    for (size_t i = 0; is_copy_due_ && i < steps_.size(); ++i) insert(database, numbers_[i], steps_[i]);
    return database;
}

void EditStore::insert(const Database& database, int64_t number, const Step& step) {
    auto row = database.prepare("INSERT INTO edits VALUES (?, ?, ?, ?, ?)");
    for (const Edit& edit : step)
        row.with(number, Edit::kind_names[static_cast<size_t>(edit.kind)], edit.time_s, edit.other_s, edit.text).step();
}

void EditStore::append(const Step& step) {
    Database database = open_to_write();
    const int64_t number = [&] {
        auto last = database.prepare("SELECT coalesce(max(step), 0) + 1 FROM edits");
        return last.step() ? last.integer(0) : 1;
    }();
    insert(database, number, step);
    database.execute("COMMIT");
    is_copy_due_ = false;
    numbers_.push_back(number);
    steps_.push_back(step);
}

void EditStore::add(const Step& step) {
    if (step.empty()) return;
    append(step);
    undone_.clear();
}

void EditStore::undo() {
    if (steps_.empty()) return;
    Database database = open_to_write();
    database.prepare("DELETE FROM edits WHERE step = ?").with(numbers_.back()).step();
    database.execute("COMMIT");
    is_copy_due_ = false;
    undone_.push_back(std::move(steps_.back()));
    steps_.pop_back();
    numbers_.pop_back();
}

void EditStore::redo() {
    if (undone_.empty()) return;
    append(undone_.back());
    undone_.pop_back();
}

}  // namespace tactus::corrections
