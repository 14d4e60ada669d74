// Reads ISHNE Holter files.
#pragma once

#include "core/record/formats.h"

namespace tactus {

Match match_ishne(std::string_view opening_bytes, std::string_view extension);

/// The beats of an `.ann` file beside it come along. Such a file by itself is a record with no channels.
std::unique_ptr<Record> open_ishne(const std::filesystem::path& path, const OpenOptions& options);

}  // namespace tactus
