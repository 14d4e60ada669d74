#include "core/record/record.h"

#include <algorithm>

namespace tactus {

double RecordInfo::duration_s() const {
    double longest_s = 0;
    for (size_t i = 0; i < channels.size(); ++i) {
        longest_s = std::max(longest_s, static_cast<double>(samples[i]) / channels[i].rate_hz);
    }
    return longest_s;
}

void Record::read(size_t channel, int64_t first, std::span<double> out) {
    std::ranges::fill(out, missing_sample);
    const int64_t available = std::min(std::ssize(out), info_.samples.at(channel) - first);
    if (available > 0) read_within(channel, first, out.first(available));
}

std::vector<double> Record::read_all(size_t channel) {
    std::vector<double> values(info_.samples.at(channel));
    read(channel, 0, values);
    return values;
}

MemoryRecord::MemoryRecord(std::string origin, std::vector<Channel> channels, std::vector<std::vector<double>> values,
                           std::vector<std::string> warnings)
    : values_(std::move(values)) {
    info_ = {.origin = std::move(origin), .channels = std::move(channels), .warnings = std::move(warnings)};
    for (const auto& channel : values_) info_.samples.push_back(std::ssize(channel));
}

void MemoryRecord::read_within(size_t channel, int64_t first, std::span<double> out) {
    std::ranges::copy(std::span(values_[channel]).subspan(first, out.size()), out.begin());
}

std::vector<TimeSpan> find_gaps(Record& record) {
    std::vector<TimeSpan> gaps;
    for (size_t channel = 0; channel < record.info().channels.size(); ++channel) {
        const double rate_hz = record.info().channels[channel].rate_hz;
        bool in_gap = false;
        for_each_piece(record, channel, [&](int64_t index, std::span<const double> values) {
            for (const double value : values) {
                if (std::isnan(value) && !in_gap) gaps.push_back({static_cast<double>(index) / rate_hz, 0});
                ++index;
                in_gap = std::isnan(value);
                if (in_gap) gaps.back().end_s = static_cast<double>(index) / rate_hz;
            }
        });
    }
    std::ranges::sort(gaps, {}, &TimeSpan::start_s);
    std::vector<TimeSpan> merged;
    for (const TimeSpan& gap : gaps) {
        if (merged.empty() || gap.start_s > merged.back().end_s) merged.push_back(gap);
        merged.back().end_s = std::max(merged.back().end_s, gap.end_s);
    }
    return merged;
}

}  // namespace tactus
