// An address as a QR code.
#pragma once

#include <string>
#include <vector>

namespace tactus {

/// Rows of squares, true for dark, with the light margin that a camera needs.
std::vector<std::vector<bool>> qr_code_of(const std::string& text);

/// In block characters, black on white whatever the terminal's colours.
std::string qr_code_for_terminal(const std::string& text);

}  // namespace tactus
