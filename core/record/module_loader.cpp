#include "core/record/module_loader.h"

#include <dlfcn.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "core/base/input_error.h"

#ifndef TACTUS_MODULE_FOLDER
#define TACTUS_MODULE_FOLDER "/usr/local/lib/tactus"
#endif

namespace tactus {
namespace {

/// Of the shared library that this code is in, such as Python's extension. Empty in a program, whose name its caller
/// gives.
std::filesystem::path own_folder() {
    static const char here = 0;
    Dl_info info{};
    const std::filesystem::path library = dladdr(&here, &info) != 0 && info.dli_fname ? info.dli_fname : "";
    return library.extension() == ".so" ? library.parent_path() : std::filesystem::path();
}

}  // namespace

const void* module_symbol(std::string_view name, const char* symbol, std::string_view origin) {
    namespace fs = std::filesystem;
    std::error_code ignored;
    const fs::path file = fmt::format("tactus-{}.so", name);
    const fs::path program = fs::read_symlink("/proc/self/exe", ignored);
    const std::array places{program.parent_path().parent_path() / "lib/tactus" / file,
                            own_folder() / "lib/tactus" / file, TACTUS_MODULE_FOLDER / file, "/usr/lib/tactus" / file};

    // Without /proc the first place is relative, and code must never come from the working folder.
    const auto* const found =
        std::ranges::find_if(places, [&](const fs::path& at) { return at.is_absolute() && exists(at, ignored); });
    void* const handle = dlopen((found == places.end() ? file : *found).c_str(), RTLD_LAZY | RTLD_LOCAL);
    if (const void* const address = handle ? dlsym(handle, symbol) : nullptr) return address;
    const char* const cause = dlerror();
    throw InputError(ErrorCause::system, origin,
                     fmt::format("this format needs the module {}, which cannot be loaded ({})", file.string(),
                                 cause ? cause : "no cause is given"),
                     fmt::format("it belongs in {}", places[0].parent_path().string()));
}

}  // namespace tactus
