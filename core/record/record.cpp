#include "core/record/record.h"

#include <algorithm>

namespace tactus {

double RecordInfo::time_s(size_t channel, int64_t sample) const {
    const auto place = static_cast<double>(sample);
    return other_clock(channel) ? other_clock(channel)->at(place) : place / channels[channel].rate_hz;
}

double RecordInfo::duration_s() const {
    double longest_s = 0;
    for (size_t i = 0; i < channels.size(); ++i) {
        longest_s = std::max(longest_s, time_s(i, samples[i]));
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

void Record::read_aligned(size_t channel, double rate_hz, int64_t first, std::span<double> out) {
    const Curve* clock = info_.other_clock(channel);
    const double step = info_.channels[channel].rate_hz / rate_hz;
    if (!clock && step == 1) return read(channel, first, out);
    const auto place_of = [&](int64_t row) {
        const auto place = static_cast<double>(first + row);
        return clock ? clock->where(place / rate_hz) : place * step;
    };
    const auto own_first = static_cast<int64_t>(std::max(place_of(0), 0.0));
    const double own_end = std::min(place_of(std::ssize(out)), static_cast<double>(info_.samples[channel]));
    std::vector<double> own(std::max<int64_t>(static_cast<int64_t>(own_end) - own_first, 0) + 2);
    read(channel, own_first, own);
    for (int64_t row = 0; row < std::ssize(out); ++row) {
        const double place = place_of(row) - static_cast<double>(own_first);
        out[row] = missing_sample;
        if (place < 0 || place >= static_cast<double>(own.size() - 1)) continue;
        const auto before = static_cast<size_t>(place);
        const double after = std::isnan(own[before + 1]) ? own[before] : own[before + 1];
        out[row] = std::lerp(own[before], after, place - static_cast<double>(before));
    }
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
        bool in_gap = false;
        for_each_piece(record, channel, [&](int64_t index, std::span<const double> values) {
            for (const double value : values) {
                if (std::isnan(value) && !in_gap)
                    gaps.push_back({std::max(record.info().time_s(channel, index), 0.0), 0});
                ++index;
                in_gap = std::isnan(value);
                if (in_gap) gaps.back().end_s = record.info().time_s(channel, index);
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
