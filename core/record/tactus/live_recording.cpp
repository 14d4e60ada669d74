#include "core/record/tactus/live_recording.h"

#include "core/base/input_error.h"
#include "core/record/tactus/database_file.h"

namespace tactus {

namespace fs = std::filesystem;

LiveRecording::LiveRecording(const fs::path& path) {
    Database empty = Database::in_memory(path);
    create_tables(empty);
    DatabaseFile file(path, Journal::live);
    file.write(empty.serialized());
    file.commit();
    try {
        open(path);
    } catch (const InputError&) {
        // A file without samples would only be in the way of the next try.
        database_.reset();
        for (const char* suffix : {"", "-wal", "-shm"}) std::remove((path.string() + suffix).c_str());
        throw;
    }
}

LiveRecording::~LiveRecording() {
    try {
        if (!is_finished_ && is_in_place()) {
            writer_->roll_back();
            finish();
        }
    } catch (const InputError&) {
        // What was committed before stays readable; callers who need to know call finish() themselves.
    }
}

void LiveRecording::open(const fs::path& path) {
    path_ = path;
    file_ = identity_of(path);
    log_.reset();
    database_.emplace(path, Database::Access::write);

    // Each commit then reaches the disk: a power cut loses no more than a crash, and a hung disk shows at once.
    database_->execute("PRAGMA synchronous = FULL");
    writer_ ? writer_->attach(*database_) : static_cast<void>(writer_.emplace(*database_));
    log_ = identity_of(path.string() + "-wal");
}

bool LiveRecording::is_in_place() const {
    return is_at(path_) && (is_finished_ || (log_ && identity_of(path_.string() + "-wal") == log_));
}

void LiveRecording::restore_as(const fs::path& path) {
    if (!database_) return open(path_);
    writer_->roll_back();
    DatabaseFile file(path, Journal::live);

    // A file that was only moved gets what its log holds, too.
    auto checkpoint = std::optional(database_->prepare("PRAGMA wal_checkpoint(PASSIVE)"));
    const bool is_all_in_file = checkpoint->step() && checkpoint->integer(1) == checkpoint->integer(2);
    checkpoint.reset();
    if (is_all_in_file) {
        file.write(*database_);
    } else {
        Database copy = Database::scratch(path);
        database_->copy_to(copy);
        file.write(copy);
    }
    file.sync();
    writer_->detach();
    database_.reset();
    file.commit();
    is_finished_ = false;
    open(path);
}

void LiveRecording::finish() {
    writer_->commit();
    is_finished_ = true;
    try {
        // A journal on disk, left by a crash just now, would keep readers out until it was rolled back.
        database_->execute("PRAGMA journal_mode = MEMORY");
    } catch (const InputError&) {
        // Someone is reading the file, or the disk is full. Its log stays beside it, and nothing is lost.
    }
}

}  // namespace tactus
