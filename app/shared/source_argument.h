// Reads the value of `--source`.
#pragma once

#include "app/shared/argument.h"
#include "device/acquisition/device_store.h"

namespace tactus::cli {

/// A source or a remembered device's name, with its stored calibration.
inline SourceSpec source_argument(const std::string& text) {
    const DeviceStore store;

    // A damaged store is bad input, and not wrong usage.
    if (!text.starts_with("sim:") && !text.starts_with("replay:")) store.devices();
    return usage([&] { return store.resolve(text); });
}

}  // namespace tactus::cli
