#include <cstdlib>

#include "device/transport/packet_framing.h"
#include "tests/support/collector.h"

/// Feeds the driver of the source that TACTUS_FUZZ names. A byte of length and a byte of endpoint go before each piece.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {  // NOLINT(readability-identifier-naming)
    using namespace tactus;
    static const std::string source = std::getenv("TACTUS_FUZZ");
    test::Collector host;
    const auto driver = test::driver_for(source);
    PacketReader framing;
    driver->connect(host);
    for (std::string_view rest(reinterpret_cast<const char*>(data), size); rest.size() > 2;) {
        // A copy, so that reading past its end is caught.
        const std::string_view view = rest.substr(2, static_cast<uint8_t>(rest[0]));
        const std::vector<char> piece(view.begin(), view.end());
        host.advance(*driver, host.time_s + 0.05 * (rest[1] >> 1 & 63));
        driver->receive(rest[1] & 1, {piece.data(), piece.size()}, host);
        framing.read(view, [](size_t, std::string_view) {});
        if (driver->held_bytes() > 4097) std::abort();
        rest.remove_prefix(2 + piece.size());
    }
    driver->disconnect(host);
    return 0;
}
