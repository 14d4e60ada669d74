#include "core/record/common_grid.h"

#include <algorithm>

namespace tactus {

CommonGrid::CommonGrid(Record& record) : record_(record) {
    for (const Channel& channel : record.info().channels) rate_hz_ = std::max(rate_hz_, channel.rate_hz);
    rows_ = std::llround(record.info().duration_s() * rate_hz_);
}

std::vector<std::vector<double>> CommonGrid::read(int64_t first, int64_t count) {
    count = std::min(count, rows_ - first);
    std::vector<std::vector<double>> columns;
    for (size_t channel = 0; channel < record_.info().channels.size(); ++channel) {
        record_.read_aligned(channel, rate_hz_, first, columns.emplace_back(count));
    }
    return columns;
}

}  // namespace tactus
