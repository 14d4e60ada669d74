// Unpacks the samples in a node's frame.
#pragma once

#include <string_view>
#include <vector>

namespace tactus {

/// The counts in the body of a node's frame, a channel at a time for each sample, with leads that are off as missing.
/// Empty if the body does not hold whole samples of that many channels.
std::vector<double> plain_counts(std::string_view body, size_t channels);
std::vector<double> packed_counts(std::string_view body, size_t channels);

}  // namespace tactus
