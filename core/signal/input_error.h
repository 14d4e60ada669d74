#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

namespace tactus {

/// Bad input or a failed device. The message is one line that names the file or port, and the cause.
class InputError : public std::runtime_error {
public:
    template <typename... Args>
    explicit InputError(fmt::format_string<Args...> format, Args&&... args)
        : std::runtime_error(fmt::format(format, std::forward<Args>(args)...)) {}
};

}  // namespace tactus
