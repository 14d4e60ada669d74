// Chooses the sample rates and bit depths that fit a slow link.
#pragma once

#include <functional>
#include <vector>

#include "core/reconstruction/order.h"

namespace tactus {

struct LinkNeeds {
    int channels = 3;
    double link_bits_per_s = 4800;
    double signal_hz = 17;  ///< the fastest wave that matters; this is the paper's figure for R
    Order order = Order::cubic;
};

/// The bits a second that a choice takes on the link, overhead included.
using LinkCost = std::function<double(int channels, int rate_hz, int bits)>;

/// Overhead as a percentage on top of the samples' own bits.
LinkCost cost_with_overhead(double percent);

/// Errors are in percent of the wave's amplitude.
struct LinkChoice {
    int rate_hz = 0;
    int bits = 0;
    double bits_per_s = 0;
    double peak_error = 0;
    double baseline_error = 0;
    double quantization_error = 0;

    double worst_error() const { return std::max(peak_error, baseline_error) + quantization_error; }
};

/// The usual rates and bit depths that fit, the least error first.
std::vector<LinkChoice> plan_link(const LinkNeeds& needs, const LinkCost& cost);

}  // namespace tactus
