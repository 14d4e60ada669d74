#include "core/review/overview.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "core/base/input_error.h"

namespace tactus::review {
namespace {

constexpr int64_t finest_step = 64;
constexpr int64_t coarsening = 4;

/// Their extremes take 2.7 GB.
constexpr double most_reviewed_samples = 16e9;

Extremes extremes_of(std::span<const double> values) {
    // With a single lowest and highest, each comparison would wait for the one before.
    constexpr size_t lanes = 8;
    std::array<double, lanes> lowest;
    std::array<double, lanes> highest;
    lowest.fill(INFINITY);
    highest.fill(-INFINITY);
    const auto take = [&](size_t lane, double value) {
        // Neither comparison holds for a missing sample.
        lowest[lane] = value < lowest[lane] ? value : lowest[lane];
        highest[lane] = value > highest[lane] ? value : highest[lane];
    };
    for (; values.size() >= lanes; values = values.subspan(lanes)) {
        for (size_t lane = 0; lane < lanes; ++lane) take(lane, values[lane]);
    }
    for (const double value : values) take(0, value);
    return {static_cast<float>(std::ranges::min(lowest)), static_cast<float>(std::ranges::max(highest))};
}

}  // namespace

std::optional<Overview> Overview::of(Record& record, const Progress& progress,
                                     const std::function<void(std::span<const double>)>& watch) {
    const RecordInfo& info = record.info();
    const double total = std::accumulate(info.samples.begin(), info.samples.end(), 0.0);
    if (total > most_reviewed_samples)
        throw InputError("{}: has {:.3g} samples; review takes up to {:.3g}", info.origin, total,
                         most_reviewed_samples);
    Overview overview;
    overview.record_ = &record;
    std::vector<double> values(256 * finest_step);
    double done = 0;
    for (size_t channel = 0; channel < info.channels.size(); ++channel) {
        std::vector<Level>& levels = overview.channels_.emplace_back(1);
        levels[0].reserve(info.samples[channel] / finest_step + 1);
        for (int64_t first = 0; first < info.samples[channel]; first += std::ssize(values)) {
            record.read(channel, first, values);
            const int64_t count = std::min(std::ssize(values), info.samples[channel] - first);
            for (int64_t at = 0; at < count; at += finest_step)
                levels[0].push_back(extremes_of(std::span(values).subspan(at, finest_step)));
            if (watch) watch(std::span(values).first(count));
            done += static_cast<double>(count);
            if (progress && !progress(done / total)) return std::nullopt;
        }
        while (levels.back().size() > coarsening) {
            Level coarser((levels.back().size() + coarsening - 1) / coarsening);
            for (size_t i = 0; i < levels.back().size(); ++i) coarser[i / coarsening].add(levels.back()[i]);
            levels.push_back(std::move(coarser));
        }
    }
    return overview;
}

Overview Overview::for_strips(Record& record) {
    Overview overview;
    overview.record_ = &record;
    return overview;
}

double Overview::place(size_t channel, double time_s) const {
    const RecordInfo& info = record_->info();
    return info.other_clock(channel) ? info.other_clock(channel)->where(time_s)
                                     : time_s * info.channels[channel].rate_hz;
}

std::vector<Extremes> Overview::columns(size_t channel, TimeSpan span, size_t count) const {
    const double start = place(channel, span.start_s);
    const double width = (place(channel, span.end_s) - start) / static_cast<double>(count);
    const auto border = [&](size_t column) {
        return static_cast<int64_t>(std::clamp(std::ceil(start + width * static_cast<double>(column)), 0.0,
                                               static_cast<double>(record_->info().samples[channel])));
    };
    std::vector<Extremes> result(count);
    if (width < finest_step || channels_.empty()) {
        std::vector<double> values(border(count) - border(0));
        record_->read(channel, border(0), values);
        for (size_t i = 0; i < count; ++i)
            result[i] = extremes_of(std::span(values).subspan(border(i) - border(0), border(i + 1) - border(i)));
        return result;
    }
    const std::vector<Level>& levels = channels_[channel];
    size_t level = 0;
    int64_t step = finest_step;
    for (; level + 1 < levels.size() && static_cast<double>(step * coarsening) <= width; ++level) step *= coarsening;

    // A step goes to the one column in which it starts.
    const auto step_at = [&](size_t column) {
        return column == 0 ? border(0) / step : (border(column) + step - 1) / step;
    };
    for (size_t i = 0; i < count; ++i) {
        for (int64_t at = step_at(i); at < step_at(i + 1); ++at) result[i].add(levels[level][at]);
    }
    return result;
}

}  // namespace tactus::review
