#include "core/record/tactus/database_file.h"

#include <unistd.h>

#include <utility>

namespace tactus {

DatabaseFile::DatabaseFile(const std::filesystem::path& path, Journal journal, Paths inputs)
    : path_(path),
      journal_(journal),
      file_(path, {.inputs = inputs, .is_private = true, .is_claimed = journal == Journal::live}) {}

void DatabaseFile::write(std::string_view bytes) {
    if (std::exchange(has_header_, true)) return file_.write(bytes);

    // SQLite's header gives the kind of journal twice: for writers, and for readers.
    constexpr size_t journal_offset = 18;
    file_.write(std::string(bytes).replace(journal_offset, 2, 2, static_cast<char>(journal_)));
}

void DatabaseFile::write(const Database& database) {
    database.for_each_chunk([this](std::string_view chunk) { write(chunk); });
}

void DatabaseFile::commit() {
    file_.sync();

    // SQLite would apply the journal of an earlier file to a new one of the same name.
    for (const char* suffix : {"-wal", "-shm", "-journal"}) unlink((path_.string() + suffix).c_str());
    file_.commit();
}

}  // namespace tactus
