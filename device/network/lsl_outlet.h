// One stream that this program offers on Lab Streaming Layer.
#pragma once

#include <span>

#include "core/signal/channel.h"
#include "device/transport/liblsl.h"

namespace tactus {

/// Stamps are on liblsl's clock. Making one throws InputError if the network cannot be used.
class LslOutlet {
public:
    struct Identity {
        std::string name;
        std::string source_id;  ///< the same from run to run, so that a reader finds the stream again
    };

    /// In the channels' own units. Its type is that of the channel which says most of the heart.
    static LslOutlet for_signals(const Identity& identity, std::span<const Channel> channels);

    /// A text for each label, at no steady rate.
    static LslOutlet for_markers(const Identity& identity, std::span<const char* const> labels);

    /// A value of each channel for each stamp.
    void push(std::span<const double> values, std::span<const double> stamps_s);
    void push(std::span<const std::string> texts, double stamp_s);

private:
    explicit LslOutlet(lsl::StreamInfo* info);

    lsl::Owned<lsl::Outlet> outlet_;
};

}  // namespace tactus
