#include "core/base/input_error.h"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

namespace tactus {
namespace {

constexpr std::string_view after_subject = ": ";

/// A zero byte from a damaged file would end the message early.
std::string message_of(std::string_view subject, std::string_view reason, std::string_view advice) {
    std::string message = fmt::format("{}{}{}{}{}", subject, subject.empty() ? "" : after_subject, reason,
                                      advice.empty() ? "" : "; ", advice);
    std::ranges::replace(message, '\0', '?');
    return message;
}

}  // namespace

InputError::InputError(ErrorCause cause, std::string_view subject, std::string_view reason, std::string_view advice)
    : std::runtime_error(message_of(subject, reason, advice)),
      cause_(cause),
      subject_size_(subject.size()),
      reason_start_(subject.empty() ? 0 : subject.size() + after_subject.size()),
      reason_size_(reason.size()) {}

InputError InputError::from_system(int error_number, std::string_view subject, std::string_view action) {
    const std::string words = std::generic_category().message(error_number);
    return {cause_of_errno(error_number), subject, action.empty() ? words : fmt::format("{}: {}", action, words)};
}

InputError InputError::out_of_memory(std::string_view subject) {
    auto limit_bytes = static_cast<rlim_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
    for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
        if (rlimit limit{}; getrlimit(resource, &limit) == 0) limit_bytes = std::min(limit_bytes, limit.rlim_cur);
    }
    return {ErrorCause::too_large, subject,
            fmt::format("needs more memory than the limit of {} MiB", limit_bytes >> 20)};
}

ErrorCause cause_of_errno(int error_number) {
    switch (error_number) {
        case ENOENT:
        case ENOTDIR:
            return ErrorCause::not_found;
        case EACCES:
        case EPERM:
        case EROFS:
            return ErrorCause::no_permission;
        case EEXIST:
            return ErrorCause::exists;
        case ENOSPC:
        case EDQUOT:
            return ErrorCause::disk_full;
        case EFBIG:
            return ErrorCause::too_large;
        default:
            return ErrorCause::system;
    }
}

}  // namespace tactus
