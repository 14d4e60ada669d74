#include "core/record/tactus/database.h"

#include <sqlite3.h>

#include "core/base/input_error.h"

namespace tactus {

Database::Database(const std::filesystem::path& path, Access access)
    : name_(path.string()), handle_(nullptr, sqlite3_close_v2) {
    sqlite3* handle = nullptr;
    // An absolute path cannot be taken for a URI or for ":memory:".
    const int status = sqlite3_open_v2(std::filesystem::absolute(path).c_str(), &handle,
                                       access == Access::read ? SQLITE_OPEN_READONLY : SQLITE_OPEN_READWRITE, nullptr);
    handle_.reset(handle);
    check(status);
    sqlite3_busy_timeout(handle, 1000);
}

void Database::execute(const std::string& sql) {
    check(sqlite3_exec(handle_.get(), sql.c_str(), nullptr, nullptr, nullptr));
}

int64_t Database::last_row_id() const {
    return sqlite3_last_insert_rowid(handle_.get());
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
    throw InputError(cause, name_, sqlite3_errmsg(handle_.get()));
}

Database::Statement::Statement(const Database& database, std::string_view sql)
    : database_(&database), handle_(nullptr, sqlite3_finalize) {
    sqlite3_stmt* handle = nullptr;
    database.check(
        sqlite3_prepare_v2(database.handle_.get(), sql.data(), static_cast<int>(sql.size()), &handle, nullptr));
    handle_.reset(handle);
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
