// Loads and saves the weights of all fitted networks.
#pragma once

#include <filesystem>
#include <string_view>

#include "core/ppd/networks.h"
#include "core/rhythm/networks.h"

namespace tactus {

/// Everything in PPD that is fitted. `tactus-cli fit` rebuilds it.
struct Models : ppd::Networks, rhythm::Networks {
    static const Models& built_in();

    /// Throws InputError if a network is missing, empty or cut short. In a folder that an earlier release wrote, a part
    /// whose networks have changed since is replaced by the built-in one, with a warning.
    static Models load(const std::filesystem::path& folder);

    /// For fitting, which goes part by part. A network that is still empty finds nothing.
    static Models load_unfinished(const std::filesystem::path& folder);

    void save(const std::filesystem::path& folder) const;

    std::vector<std::string> warnings;
};

/// The text of resources/weights/NAME.txt.
std::string_view embedded_weights(std::string_view name);

}  // namespace tactus
