// Puts a `.tactus` database on the disk whole, under its name.
#pragma once

#include "core/record/staged_file.h"
#include "core/record/tactus/database.h"

namespace tactus {

/// A file that is still written has a write-ahead log, so that others can read it meanwhile. A finished one is a single
/// file.
enum class Journal : uint8_t { finished = 1, live = 2 };

/// Each call adds the next bytes of a database to the file.
class DatabaseFile {
public:
    DatabaseFile(const std::filesystem::path& path, Journal journal, Paths inputs = {});

    void write(std::string_view bytes);
    void write(const Database& database);
    void sync() { file_.sync(); }

    /// Replaces any file of that name, and its journals.
    void commit();

private:
    std::filesystem::path path_;
    Journal journal_;
    StagedFile file_;
    bool has_header_ = false;
};

}  // namespace tactus
