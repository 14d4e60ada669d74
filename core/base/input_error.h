// The error that bad input, a failed device or a failed disk throws.
#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <stdexcept>
#include <string>
#include <utility>

namespace tactus {

/// What went wrong, for code that must act on it. The message is for people alone.
enum class ErrorCause : uint8_t {
    invalid,  ///< the input breaks a rule or a limit
    not_found,
    no_permission,
    exists,
    is_input,  ///< an output would replace what is being read
    disk_full,
    too_large,  ///< for the memory, the file system or a stated limit
    locked,     ///< by another program
    system,     ///< any other failure of the disk or the system
    damaged,
    too_new,
    no_samples,
    unknown_rate
};

/// Bad input or a failed device. The message is one line that names the file or port, and the reason.
class InputError : public std::runtime_error {
public:
    /// For input that is invalid. The whole message is its reason.
    template <typename... Args>
    explicit InputError(fmt::format_string<Args...> format, Args&&... args)
        : InputError(ErrorCause::invalid, {}, fmt::format(format, std::forward<Args>(args)...)) {}

    /// Reads "SUBJECT: REASON; ADVICE". The advice may name a flag, and so suit the command line alone.
    InputError(ErrorCause cause, std::string_view subject, std::string_view reason, std::string_view advice = {});

    /// From `errno`. `action` stands before the system's own words, as in "cannot write".
    static InputError from_system(int error_number, std::string_view subject, std::string_view action = {});

    /// In place of std::bad_alloc. It names the limit that this process has.
    static InputError out_of_memory(std::string_view subject);

    ErrorCause cause() const { return cause_; }
    std::string_view subject() const { return {what(), subject_size_}; }
    std::string_view reason() const { return {what() + reason_start_, reason_size_}; }

private:
    ErrorCause cause_;

    /// Places in the message, so that copying cannot throw.
    size_t subject_size_;
    size_t reason_start_;
    size_t reason_size_;
};

ErrorCause cause_of_errno(int error_number);

}  // namespace tactus
