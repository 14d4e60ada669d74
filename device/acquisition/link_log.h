// Keeps the beginning and the last minutes of what has passed on a link, so that a capture can be saved after a fault.
#pragma once

#include <mutex>

#include "device/acquisition/link.h"

namespace tactus {

/// May be read from any thread. The beginning is kept because a device describes itself there.
class LinkLog {
public:
    static constexpr size_t usual_capacity_bytes = 4 << 20;

    explicit LinkLog(const SourceSpec& source, size_t capacity_bytes = usual_capacity_bytes);

    void add(const LinkEvent& event, double started_s);

    /// The capture's lines from `position` on, which is moved to their end. From 0 it is a whole capture.
    std::string read(size_t& position) const;

private:
    size_t capacity_bytes_;
    mutable std::mutex mutex_;
    std::string beginning_;
    std::string latest_;
    size_t dropped_bytes_ = 0;
};

}  // namespace tactus
