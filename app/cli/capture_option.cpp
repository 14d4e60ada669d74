#include "app/cli/capture_option.h"

#include <algorithm>

namespace tactus::cli {

std::unique_ptr<CaptureFiles> CaptureOption::start(std::span<const SourceSpec> sources,
                                                   std::span<const std::string> outputs, bool may_replace) const {
    if (path_.empty()) return nullptr;
    if (std::ranges::none_of(sources, [](const SourceSpec& source) { return source.protocol().has_link(); }))
        throw UsageError("--capture needs a device; a replay or a simulation has no link");
    const auto place_of = [](const std::string& path) {
        return std::filesystem::weakly_canonical(std::filesystem::absolute(path));
    };
    const auto is_played = [&](const SourceSpec& source) { return place_of(source.address()) == place_of(path_); };
    if (std::ranges::count(outputs, place_of(path_), place_of) > 0 || std::ranges::any_of(sources, is_played))
        throw UsageError(path_ + ": the capture needs a file of its own");
    return std::make_unique<CaptureFiles>(path_, may_replace);
}

}  // namespace tactus::cli
