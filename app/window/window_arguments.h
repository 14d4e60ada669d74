// Reads the arguments of `tactus`.
#pragma once

#include <QStringList>

#include "app/shared/network_arguments.h"

namespace tactus {

struct WindowArguments {
    /// Throws UsageError, or InputError for a file.
    explicit WindowArguments(const QStringList& words);

    std::string help;  ///< if that was asked for
    bool wants_version = false;
    QString record;
    std::string recordings;
    std::string capture;
    bool sends_lsl = false;
    bool is_demo = false;
    bool may_replace = false;
    std::vector<cli::BedPlan> beds;  ///< none for a station
    cli::NetworkPlan network;
};

}  // namespace tactus
