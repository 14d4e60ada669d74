// A thin wrapper around SQLite.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>

#include "core/record/file_claims.h"

struct sqlite3;
struct sqlite3_stmt;

namespace tactus {

struct Blob {
    std::string_view bytes;

    bool operator==(const Blob&) const = default;
};

/// A value of any of SQLite's types. Texts and blobs are borrowed.
using Cell = std::variant<std::monostate, int64_t, double, std::string_view, Blob>;

/// Just enough of SQLite. Every failure is an InputError that names the file.
class Database {
public:
    enum class Access { read, write };

    class Statement {
    public:
        /// Starts the statement anew with these parameters.
        template <typename... Values>
        Statement& with(const Values&... values) {
            reset();
            [[maybe_unused]] int index = 0;
            (bind(++index, values), ...);
            return *this;
        }

        Statement& with_cells(std::span<const Cell> cells);

        /// Runs on to the next row; false when there is none.
        bool step();
        int columns() const;
        Cell cell(int column) const;
        bool is_null(int column) const;
        int64_t integer(int column) const;
        double real(int column) const;
        std::string_view bytes(int column) const;

    private:
        friend class Database;
        Statement(const Database& database, std::string_view sql);

        void reset();
        void bind(int index, int64_t value);
        void bind(int index, double value);
        void bind(int index, std::string_view text);
        void bind(int index, std::span<const std::byte> blob);
        void bind_null(int index);

        template <typename Value>
        void bind(int index, const std::optional<Value>& value) {
            value ? bind(index, *value) : bind_null(index);
        }

        const Database* database_;
        std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> handle_;
    };

    Database(const std::filesystem::path& path, Access access);

    /// An empty one that has no name and goes with this object. Errors name `stands_for`.
    static Database in_memory(const std::filesystem::path& stands_for);
    static Database temporary(const std::filesystem::path& stands_for);

    /// The same on the disk of `destination`, with no journal. Unlike the others, it can be read with for_each_chunk().
    static Database scratch(const std::filesystem::path& destination);

    Statement prepare(std::string_view sql) const { return {*this, sql}; }
    void execute(const std::string& sql);
    int64_t pragma(std::string_view name) const;

    /// Undoes the open transaction, if there is one.
    void roll_back();

    /// Replaces the other's contents by a copy.
    void copy_to(Database& other) const;

    /// The bytes of one that is in memory.
    std::string serialized() const;

    /// The file's own bytes, whatever their state. They come through SQLite, which so keeps its locks.
    void for_each_chunk(const std::function<void(std::string_view)>& visit) const;

private:
    Database(const std::filesystem::path& name, const std::string& file, int flags);
    void check(int status) const;

    std::string name_;
    std::unique_ptr<OpenDatabaseMark> mark_;
    std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
};

}  // namespace tactus
