// Finds what each release stored and printed, for the tests that hold later versions to it.
#pragma once

#include <filesystem>
#include <vector>

#include "tests/support/files.h"

namespace tactus::test {

/// A folder for each release, inside the folder `released` beside TACTUS_DATA. There is at least one.
std::vector<std::filesystem::path> releases();

/// The first release, whose stored files have known contents.
std::filesystem::path first_release();

/// Copies a release's folder, and makes the copy writable: opening a recording may change it.
void copy_release(const std::filesystem::path& release, const Folder& to);

}  // namespace tactus::test
