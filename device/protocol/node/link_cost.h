// The bit rate that a Tactus node needs.
#pragma once

namespace tactus {

/// The bits a second that a node needs on a serial line: samples, frames, answers to polls, and each byte's start and
/// stop bits. A twentieth is added, so that the line catches up after a hitch.
double node_bits_per_s(int channels, int rate_hz, int bits);

}  // namespace tactus
