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
        std::vector<double>& column = columns.emplace_back(count);
        const double step = record_.info().channels[channel].rate_hz / rate_hz_;
        if (step == 1) {
            record_.read(channel, first, column);
            continue;
        }
        const auto own_first = static_cast<int64_t>(static_cast<double>(first) * step);
        std::vector<double> own(static_cast<size_t>(static_cast<double>(count) * step) + 3);
        record_.read(channel, own_first, own);
        for (int64_t row = 0; row < count; ++row) {
            const double position = static_cast<double>(first + row) * step - static_cast<double>(own_first);
            const auto before = static_cast<size_t>(position);
            const double after = std::isnan(own[before + 1]) ? own[before] : own[before + 1];
            column[row] = std::lerp(own[before], after, position - static_cast<double>(before));
        }
    }
    return columns;
}

}  // namespace tactus
