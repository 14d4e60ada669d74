// Opens a recording only after checking all of it, and rebuilds a damaged one from whatever is whole.
#pragma once

#include "core/record/tactus/database.h"

namespace tactus {

struct CheckedRecording {
    Database database;  ///< the file itself, or a temporary one that holds what could be saved
    bool has_seals = true;
    std::string warning;  ///< empty unless it was damaged
};

/// A transaction is open, so that a file which still grows is seen at one moment. The file is never changed. Throws
/// InputError if it is no recording, is from a newer Tactus, or holds nothing that is whole.
CheckedRecording open_checked(const std::filesystem::path& path);

}  // namespace tactus
