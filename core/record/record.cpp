#include "core/record/record.h"

#include <algorithm>

#include "core/base/input_error.h"
#include "core/reconstruction/reconstructor.h"

namespace tactus {
namespace {

/// Slower channels are reports such as a heart rate, whose steps a cubic would make ring.
constexpr double slowest_waveform_hz = 25;

}  // namespace

void check_declared_gaps(std::string_view origin, double missing_s, double missing_samples) {
    constexpr double most_days = 14;
    constexpr double most_missing_samples = 2e9;
    if (missing_s <= most_days * 86400 && missing_samples <= most_missing_samples) return;
    throw InputError(ErrorCause::too_large, origin,
                     fmt::format("declares gaps of {:.4g} s and {:.4g} samples; the limit is {} days and {:g} samples",
                                 missing_s, missing_samples, most_days, most_missing_samples));
}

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
    const int64_t available = std::min(std::ssize(out), info_.samples.at(channel) - first);
    std::ranges::fill(out.subspan(writes_every_sample_ ? std::max<int64_t>(available, 0) : 0), missing_sample);
    if (available > 0) read_within(channel, first, out.first(available));
}

std::vector<double> Record::read_all(size_t channel) {
    std::vector<double> values(info_.samples.at(channel));
    read(channel, 0, values);
    return values;
}

void Record::read_aligned(size_t channel, double rate_hz, int64_t first, std::span<double> out,
                          std::optional<Order> order) {
    const Curve* clock = info_.other_clock(channel);
    const double own_hz = info_.channels[channel].rate_hz;
    if (!clock && own_hz == rate_hz) return read(channel, first, out);
    Reconstructor reconstructor(order.value_or(own_hz < slowest_waveform_hz ? Order::linear : Order::cubic), own_hz,
                                rate_hz, first);
    const auto sample_near = [&](int64_t row, int64_t further) {
        const double time_s = static_cast<double>(row) / rate_hz;
        const double place = (clock ? clock->where(time_s) : time_s * own_hz) + static_cast<double>(further);
        return static_cast<int64_t>(std::clamp(place, 0.0, static_cast<double>(info_.samples[channel])));
    };
    const int64_t end = first + std::ssize(out);
    const int64_t own_end = sample_near(end, reconstructor.reach() + 2);
    std::vector<double> rebuilt;
    std::vector<double> own;
    for (int64_t at = sample_near(first, -reconstructor.reach() - 1); at < own_end && rebuilt.size() < out.size();) {
        own.resize(std::min<int64_t>(own_end - at, 16384));
        read(channel, at, own);
        for (const double value : own) {
            if (rebuilt.size() < out.size()) reconstructor.add(info_.time_s(channel, at), value, rebuilt);
            ++at;
        }
    }
    reconstructor.finish(end, rebuilt);
    std::copy_n(rebuilt.begin(), out.size(), out.begin());
}

MemoryRecord::MemoryRecord(std::string origin, std::vector<Channel> channels, std::vector<std::vector<double>> values,
                           std::vector<std::string> warnings)
    : values_(std::move(values)) {
    info_ = {.origin = std::move(origin), .channels = std::move(channels), .warnings = std::move(warnings)};
    writes_every_sample_ = true;
    for (const auto& channel : values_) info_.samples.push_back(std::ssize(channel));
}

MemoryRecord::MemoryRecord(RecordInfo info, std::vector<std::vector<double>> values) : values_(std::move(values)) {
    info_ = std::move(info);
    writes_every_sample_ = true;
    info_.samples.clear();
    for (const std::vector<double>& channel : values_) info_.samples.push_back(std::ssize(channel));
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
