// The entries of the offset/drift log, as bytes and as CSV.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace tactus {

/// One average of the offset, as the EvtHRMOffset log keeps it.
struct LogEntry {
    double utc_s = 0;        ///< since 1970
    int32_t average_us = 0;  ///< the low 32 bits
    int32_t difference_us = 0;
    uint8_t spare = 0;  ///< the paper does not explain this byte

    static constexpr size_t size = 16;

    bool operator==(const LogEntry&) const = default;
};

/// The drift that each entry shows, in parts per million. The first after a start shows none.
std::vector<std::optional<double>> drifts_ppm(std::span<const LogEntry> log);

/// As in `2003-01-14 11:01:39.067`.
std::string utc_text(double utc_s);

std::string encode_log(std::span<const LogEntry> log);
std::vector<LogEntry> decode_log(std::string_view bytes, std::string_view origin);
std::string log_as_csv(std::span<const LogEntry> log);

}  // namespace tactus
