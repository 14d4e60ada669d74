// Finds Lab Streaming Layer streams, and reads one as a link.
#pragma once

#include "device/transport/liblsl.h"
#include "device/transport/transport.h"

namespace tactus {

/// What the transport hands over.
enum class LslEndpoint : uint8_t {
    /// Lines of text: the rate, the stream's type, and for each channel its label, unit and type with tabs between.
    description,

    /// Little-endian doubles, for each sample: its stamp, how long ago that was by this computer's clock, its values.
    samples
};

inline constexpr size_t lsl_times_a_sample = 2;

/// Of the stream with this name; or else of the one stream of this type.
std::unique_ptr<Transport> make_lsl_transport(const std::string& name, Transport::Listener& listener);

struct LslStream {
    std::string name;
    std::string type;
    std::string host;
    bool is_signal = false;  ///< it has numbers at a steady rate, and not markers
    std::shared_ptr<lsl::StreamInfo> info;
};

/// Asks the network for as long as it lives. Throws InputError if liblsl is not installed.
class LslSearch {
public:
    LslSearch();

    /// Never waits.
    std::vector<LslStream> streams() const;

private:
    lsl::Owned<lsl::Resolver> resolver_;
};

}  // namespace tactus
