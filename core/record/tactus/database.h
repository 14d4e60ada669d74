// A thin wrapper around SQLite.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

struct sqlite3;
struct sqlite3_stmt;

namespace tactus {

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

        /// Runs on to the next row; false when there is none.
        bool step();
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

    Statement prepare(std::string_view sql) const { return {*this, sql}; }
    void execute(const std::string& sql);
    int64_t last_row_id() const;

private:
    void check(int status) const;

    std::string name_;
    std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
};

}  // namespace tactus
