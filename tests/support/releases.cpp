#include "tests/support/releases.h"

namespace tactus::test {

namespace fs = std::filesystem;

std::vector<fs::path> releases() {
    std::vector<fs::path> folders;
    for (const auto& entry : fs::directory_iterator(first_release().parent_path())) {
        if (entry.is_directory()) folders.push_back(entry.path());
    }
    return folders;
}

fs::path first_release() {
    return fs::canonical(data("../released/368d117"));
}

void copy_release(const fs::path& release, const Folder& to) {
    for (const auto& entry : fs::recursive_directory_iterator(release)) {
        if (entry.is_regular_file())
            to.write(entry.path().lexically_relative(release).string(), contents_of(entry.path()));
    }
}

}  // namespace tactus::test
