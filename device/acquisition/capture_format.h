// The lines of a capture: a link's raw bytes with their times, as text that can go into a bug report.
#pragma once

#include "device/acquisition/link.h"

namespace tactus::capture {

/// The first line is this and the version; the second is `source` and the source's address.
inline constexpr std::string_view title = "tactus-capture";
inline constexpr int version = 1;

/// Stands alone where lines have been left out.
inline constexpr std::string_view omission = "...";

std::string header_for(const SourceSpec& source);

/// With its end. Its time counts from `started_s`.
std::string line_of(const LinkEvent& event, double started_s);

/// Empty if the line is damaged.
std::optional<LinkEvent> parse_line(std::string_view line);

}  // namespace tactus::capture
