// The `--capture` option of the commands that read devices.
#pragma once

#include <filesystem>
#include <span>

#include "app/cli/command.h"
#include "device/acquisition/capture_files.h"

namespace tactus::cli {

class CaptureOption {
public:
    Argument argument() { return {"--capture", CaptureFiles::help, &path_}; }

    /// Null if it was not given. Throws UsageError if no source is a device, or the file is among `outputs`.
    std::unique_ptr<CaptureFiles> start(std::span<const SourceSpec> sources, std::span<const std::string> outputs,
                                        bool may_replace) const;

private:
    std::string path_;
};

}  // namespace tactus::cli
