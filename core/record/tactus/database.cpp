#include "core/record/tactus/database.h"

#include <fcntl.h>
#include <sqlite3.h>
#include <unistd.h>

#include "core/base/input_error.h"

namespace tactus {

/// An absolute path cannot be taken for a URI or for ":memory:".
Database::Database(const std::filesystem::path& path, Access access)
    : Database(path, std::filesystem::absolute(path),
               access == Access::read ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE) {
    mark_ = std::make_unique<OpenDatabaseMark>(path);
}

Database::Database(const std::filesystem::path& name, const std::string& file, int flags)
    : name_(name.string()), handle_(nullptr, sqlite3_close_v2) {
    sqlite3* handle = nullptr;
    const int status = sqlite3_open_v2(file.c_str(), &handle, flags, nullptr);
    handle_.reset(handle);
    check(status);
    sqlite3_busy_timeout(handle, 1000);
}

Database Database::in_memory(const std::filesystem::path& stands_for) {
    return {stands_for, ":memory:", SQLITE_OPEN_READWRITE};
}

Database Database::temporary(const std::filesystem::path& stands_for) {
    return {stands_for, "", SQLITE_OPEN_READWRITE};
}

Database Database::scratch(const std::filesystem::path& destination) {
    std::string file = std::filesystem::absolute(destination).parent_path() / ".tactus-XXXXXX";
    const int descriptor = mkostemp(file.data(), O_CLOEXEC);
    if (descriptor < 0) throw InputError::from_system(errno, destination.native(), "cannot write");
    close(descriptor);

    // SQLite holds it open, and it is unlinked whether that succeeds or not.
    const std::unique_ptr<const char, int (*)(const char*)> unlinker(file.c_str(), unlink);
    Database database(destination, file, SQLITE_OPEN_READWRITE);
    database.execute("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF");
    return database;
}

void Database::execute(const std::string& sql) {
    check(sqlite3_exec(handle_.get(), sql.c_str(), nullptr, nullptr, nullptr));
}

int64_t Database::pragma(std::string_view name) const {
    auto query = prepare(fmt::format("PRAGMA {}", name));
    query.step();
    return query.integer(0);
}

void Database::roll_back() {
    sqlite3_exec(handle_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
}

void Database::copy_to(Database& other) const {
    sqlite3_backup* backup = sqlite3_backup_init(other.handle_.get(), "main", handle_.get(), "main");
    if (!backup) return other.check(sqlite3_errcode(other.handle_.get()));
    const int status = sqlite3_backup_step(backup, -1);
    other.check(sqlite3_backup_finish(backup));
    check(status);
}

std::string Database::serialized() const {
    sqlite3_int64 size = 0;
    const std::unique_ptr<unsigned char, void (*)(void*)> bytes(sqlite3_serialize(handle_.get(), "main", &size, 0),
                                                                sqlite3_free);
    if (!bytes) throw std::bad_alloc();
    return {bytes.get(), bytes.get() + size};
}

void Database::for_each_chunk(const std::function<void(std::string_view)>& visit) const {
    // A multiple of every page size, so that no row is cut in two.
    constexpr sqlite3_int64 chunk_bytes = 1 << 20;
    sqlite3_file* file = nullptr;
    check(sqlite3_file_control(handle_.get(), "main", SQLITE_FCNTL_FILE_POINTER, &file));
    sqlite3_int64 size = 0;
    bool is_read = file->pMethods != nullptr && file->pMethods->xFileSize(file, &size) == SQLITE_OK;
    std::string chunk;
    for (sqlite3_int64 at = 0; is_read && at < size; at += chunk_bytes) {
        chunk.resize(std::min(chunk_bytes, size - at));
        is_read = file->pMethods->xRead(file, chunk.data(), static_cast<int>(chunk.size()), at) == SQLITE_OK;
        if (is_read) visit(chunk);
    }
    if (!is_read) throw InputError(ErrorCause::system, name_, "reading failed");
}

void Database::check(int status) const {
    if (status == SQLITE_OK || status == SQLITE_ROW || status == SQLITE_DONE) return;
    if (status == SQLITE_CORRUPT || status == SQLITE_NOTADB)
        throw InputError(ErrorCause::damaged, name_, "damaged or cut short");
    const ErrorCause cause = status == SQLITE_FULL                              ? ErrorCause::disk_full
                             : status == SQLITE_BUSY || status == SQLITE_LOCKED ? ErrorCause::locked
                             : status == SQLITE_READONLY                        ? ErrorCause::no_permission
                             : status == SQLITE_IOERR || status == SQLITE_CANTOPEN
                                 ? cause_of_errno(sqlite3_system_errno(handle_.get()))
                                 : ErrorCause::invalid;
    if (status == SQLITE_NOMEM) throw std::bad_alloc();
    throw InputError(cause, name_,
                     cause == ErrorCause::disk_full   ? "the disk is full"
                     : cause == ErrorCause::locked    ? "locked by another program"
                     : cause == ErrorCause::too_large ? "the file cannot grow any further"
                                                      : sqlite3_errmsg(handle_.get()));
}

Database::Statement::Statement(const Database& database, std::string_view sql)
    : database_(&database), handle_(nullptr, sqlite3_finalize) {
    sqlite3_stmt* handle = nullptr;
    database.check(
        sqlite3_prepare_v2(database.handle_.get(), sql.data(), static_cast<int>(sql.size()), &handle, nullptr));
    handle_.reset(handle);
}

Database::Statement& Database::Statement::with_cells(std::span<const Cell> cells) {
    reset();
    for (int index = 1; const Cell& cell : cells) {
        std::visit(
            [&]<typename Value>(const Value& value) {
                if constexpr (std::is_same_v<Value, std::monostate>) {
                    bind_null(index);
                } else if constexpr (std::is_same_v<Value, Blob>) {
                    bind(index, std::as_bytes(std::span(value.bytes)));
                } else {
                    bind(index, value);
                }
            },
            cell);
        ++index;
    }
    return *this;
}

int Database::Statement::columns() const {
    return sqlite3_column_count(handle_.get());
}

Cell Database::Statement::cell(int column) const {
    switch (sqlite3_column_type(handle_.get(), column)) {
        case SQLITE_INTEGER:
            return integer(column);
        case SQLITE_FLOAT:
            return real(column);
        case SQLITE_TEXT:
            return bytes(column);
        case SQLITE_BLOB:
            return Blob{bytes(column)};
        default:
            return {};
    }
}

bool Database::Statement::step() {
    const int status = sqlite3_step(handle_.get());
    database_->check(status);
    return status == SQLITE_ROW;
}

void Database::Statement::bind_null(int index) {
    database_->check(sqlite3_bind_null(handle_.get(), index));
}

bool Database::Statement::is_null(int column) const {
    return sqlite3_column_type(handle_.get(), column) == SQLITE_NULL;
}

int64_t Database::Statement::integer(int column) const {
    return sqlite3_column_int64(handle_.get(), column);
}

double Database::Statement::real(int column) const {
    return sqlite3_column_double(handle_.get(), column);
}

std::string_view Database::Statement::bytes(int column) const {
    const void* data = sqlite3_column_blob(handle_.get(), column);
    return {static_cast<const char*>(data), static_cast<size_t>(sqlite3_column_bytes(handle_.get(), column))};
}

void Database::Statement::reset() {
    sqlite3_reset(handle_.get());
}

void Database::Statement::bind(int index, int64_t value) {
    database_->check(sqlite3_bind_int64(handle_.get(), index, value));
}

void Database::Statement::bind(int index, double value) {
    database_->check(sqlite3_bind_double(handle_.get(), index, value));
}

void Database::Statement::bind(int index, std::string_view text) {
    const char* data = text.empty() ? "" : text.data();
    database_->check(sqlite3_bind_text64(handle_.get(), index, data, text.size(), SQLITE_TRANSIENT, SQLITE_UTF8));
}

void Database::Statement::bind(int index, std::span<const std::byte> blob) {
    database_->check(sqlite3_bind_blob64(handle_.get(), index, blob.data(), blob.size(), SQLITE_TRANSIENT));
}

}  // namespace tactus
