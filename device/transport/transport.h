#pragma once

#include <string>
#include <string_view>

namespace tactus {

/// Carries bytes, and knows nothing of what they mean.
class Transport {
public:
    class Listener {
    public:
        virtual ~Listener() = default;
        virtual void link_opened() = 0;
        virtual void bytes_received(std::string_view bytes) = 0;

        /// The link could not be opened, or broke. The reason is one line that names the port.
        virtual void link_closed(const std::string& reason) = 0;
    };

    virtual ~Transport() = default;

    /// The listener hears of the outcome, at once or later.
    virtual void open() = 0;

    /// Hands over what has arrived, and lets go of the link.
    virtual void close() = 0;

    /// False where the address could by now belong to something else.
    virtual bool may_reopen() const { return true; }
};

}  // namespace tactus
