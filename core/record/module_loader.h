// Loads the modules that hold heavy libraries, so that only a program that meets their formats pays for them.
#pragma once

#include <string_view>

namespace tactus {

/// The address of `symbol` in the module `tactus-NAME.so`, which is looked for in ../lib/tactus from the program, then
/// where Tactus is installed, then on the library path. It stays loaded. Throws InputError about `origin`.
const void* module_symbol(std::string_view name, const char* symbol, std::string_view origin);

}  // namespace tactus
