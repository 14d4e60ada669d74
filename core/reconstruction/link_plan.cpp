#include "core/reconstruction/link_plan.h"

#include "core/reconstruction/errors.h"

namespace tactus {

LinkCost cost_with_overhead(double percent) {
    return [percent](int channels, int rate_hz, int bits) { return channels * rate_hz * bits * (100 + percent) / 100; };
}

std::vector<LinkChoice> plan_link(const LinkNeeds& needs, const LinkCost& cost) {
    std::vector<LinkChoice> choices;
    for (const int rate_hz : {50, 75, 100, 110, 125, 150, 175, 200, 250, 300, 360, 400, 500, 1000}) {
        const double per_cycle = rate_hz / needs.signal_hz;
        for (const int bits : {16, 8, 7, 6}) {
            const double bits_per_s = cost(needs.channels, rate_hz, bits);
            if (bits_per_s > needs.link_bits_per_s || per_cycle <= 2) continue;
            choices.push_back({rate_hz, bits, bits_per_s, peak_error_percent(needs.order, per_cycle),
                               baseline_error_percent(needs.order, per_cycle), quantization_error_percent(bits)});
        }
    }
    std::ranges::stable_sort(choices, {}, &LinkChoice::worst_error);
    return choices;
}

}  // namespace tactus
