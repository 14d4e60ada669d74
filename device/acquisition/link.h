// What a source knows of its link, whether that is live or played from a capture.
#pragma once

#include <functional>

#include "device/protocol/source_spec.h"

namespace tactus {

struct LinkEvent {
    enum class Kind : uint8_t { opened, received, sent, baud, found, battery, closed, tick };

    Kind kind = Kind::tick;
    double time_s = 0;
    size_t number = 0;  ///< the endpoint, the baud rate, the usable bytes of what was found, or the percent
    std::string text;   ///< the bytes, the source that was found, or why the link closed
};

/// It belongs to the acquisition's thread. A tick event comes many times a second while it is open.
class Link {
public:
    using Take = std::function<void(const LinkEvent&)>;

    virtual ~Link() = default;

    virtual void start(double now_s) = 0;
    virtual void tick(double now_s) = 0;
    virtual void stop() {}

    virtual void write(std::string_view /*bytes*/) {}
    virtual void set_baud(int /*baud*/) {}

    /// It comes back as an event, and the link is from then on that source's.
    virtual void take_found(const FoundDevice& /*found*/) {}

    /// Whether it may open again after it has closed.
    virtual bool retries() const = 0;
    virtual bool is_pairing() const { return false; }
    virtual bool has_ended() const { return false; }
};

}  // namespace tactus
