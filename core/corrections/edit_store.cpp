#include "core/corrections/edit_store.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <utility>

#include "core/base/input_error.h"
#include "core/corrections/edit_table.h"
#include "core/record/tactus/tactus_format.h"

namespace tactus::corrections {
namespace {

namespace fs = std::filesystem;

class Fingerprint {
public:
    void add(uint64_t value) { hash_ = std::rotl((hash_ ^ value) * 0x100000001B3, 29); }

    void add_samples(Record& record, size_t channel, int64_t first) {
        std::vector<double> values(2000);
        record.read(channel, first, values);
        for (const double value : values)
            add(std::isnan(value) ? 0 : std::bit_cast<uint32_t>(static_cast<float>(value)));
    }

    std::string file_name() const { return fmt::format("{:016x}.edits", hash_); }

private:
    uint64_t hash_ = 0xCBF29CE484222325;
};

/// By the file's name and its first samples, which holds while it grows. Stored corrections depend on every detail.
std::string name_by_opening(Record& record) {
    Fingerprint fingerprint;
    for (const unsigned char letter : fs::path(record.info().origin).filename().string()) fingerprint.add(letter);
    for (size_t channel = 0; channel < record.info().channels.size(); ++channel)
        fingerprint.add_samples(record, channel, 0);
    return fingerprint.file_name();
}

/// By samples from all over it, and so the same under any name. Two records may well begin alike.
std::string name_by_content(Record& record) {
    constexpr int64_t places = 8;
    const RecordInfo& info = record.info();
    Fingerprint fingerprint;
    fingerprint.add(database_of(record) != nullptr ? 1 : 0);
    for (size_t channel = 0; channel < info.channels.size(); ++channel) {
        fingerprint.add(info.samples[channel]);
        fingerprint.add(std::llround(1000 * info.channels[channel].rate_hz));
        for (int64_t place = 0; place < places; ++place)
            fingerprint.add_samples(record, channel, info.samples[channel] / places * place);
    }
    return fingerprint.file_name();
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
    : path_(folder / name_by_content(record)), by_name_(folder / name_by_opening(record)) {
    std::error_code ignored;
    const bool is_in_folder = fs::exists(path_, ignored) || fs::exists(by_name_, ignored);
    StoredSteps stored;
    if (is_in_folder) {
        was_found_by_name_ = is_copy_due_ = !fs::exists(path_, ignored);
        const fs::path& source = was_found_by_name_ ? by_name_ : path_;
        stored = read_steps(Database(source, Database::Access::read), source.native());
    } else if (const Database* recording = database_of(record)) {
        stored = read_steps(*recording, record.info().origin);
        is_copy_due_ = !may_hold_its_corrections(record);
        if (!is_copy_due_) path_ = record.info().origin;
        if (!is_copy_due_) by_name_.clear();
    }
    steps_ = std::move(stored.steps);
    numbers_ = std::move(stored.numbers);
}

/// With a transaction begun. Corrections that were read from another file are copied first.
Database EditStore::open_to_write() {
    std::error_code ignored;
    fs::create_directories(fs::absolute(path_).parent_path(), ignored);

    // Only a new file is opened so: closing one that SQLite has open would drop its locks.
    if (const int file = open(path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, S_IRUSR | S_IWUSR); file >= 0)
        close(file);
    Database database(path_, Database::Access::write);
    database.execute("BEGIN IMMEDIATE");
    create_edit_table(database);
    if (is_copy_due_) database.execute("DELETE FROM edits");
    for (size_t i = 0; is_copy_due_ && i < steps_.size(); ++i) insert_step(database, numbers_[i], steps_[i]);
    return database;
}

/// A link leads from the name by which a file that has grown will look for them.
void EditStore::commit(Database& database) {
    database.execute("COMMIT");
    is_copy_due_ = false;
    std::error_code ignored;
    if (by_name_.empty() || (!was_found_by_name_ && fs::is_regular_file(fs::symlink_status(by_name_, ignored)))) return;
    fs::remove(by_name_, ignored);
    fs::create_symlink(path_.filename(), std::exchange(by_name_, {}), ignored);
}

void EditStore::secure() {
    if (!was_found_by_name_ || !is_copy_due_) return;
    Database database = open_to_write();
    commit(database);
}

void EditStore::append(const Step& step) {
    Database database = open_to_write();
    const int64_t number = [&] {
        auto last = database.prepare("SELECT coalesce(max(step), 0) + 1 FROM edits");
        return last.step() ? last.integer(0) : 1;
    }();
    insert_step(database, number, step);
    commit(database);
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
    commit(database);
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
