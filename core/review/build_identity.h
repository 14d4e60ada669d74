// Tells this build of the analysis from every other, which a version number does not.
#pragma once

#include <string>

namespace tactus::review {

/// In hexadecimal: the ELF build IDs of the running program, whose code and weights they cover, and of its mathematics
/// library; then the processor's vector instructions, which decide the rounding. Empty if the program has no build ID.
const std::string& build_identity();

}  // namespace tactus::review
