#include "core/analysis/strap_beats.h"

#include "core/base/statistics.h"

namespace tactus {
namespace {

/// Further than this from the recent median, an interval is ectopic or a miscount.
constexpr double largest_change = 0.25;

}  // namespace

std::optional<size_t> strap_channel(const RecordInfo& info) {
    const auto rr = std::ranges::find_if(info.channels, is_reported_rr);
    if (rr == info.channels.end() || std::ranges::any_of(info.channels, shows_the_heart)) return std::nullopt;
    return rr - info.channels.begin();
}

std::vector<Beat> strap_beats(Record& record, size_t channel) {
    std::vector<Beat> beats;
    Recent<7> recent_ms;
    bool follows = false;
    for_each_piece(record, channel, [&](int64_t sample, std::span<const double> values) {
        for (const double ms : values) {
            const double reported_s = record.info().time_s(channel, sample++);
            follows &= !std::isnan(ms);
            if (!(ms > 0)) continue;
            recent_ms.add(static_cast<float>(ms));
            Beat beat{.time_s = reported_s,
                      .label = std::abs(ms / recent_ms.median() - 1) > largest_change ? 'Q' : 'N'};

            // The intervals are exact, and the times of their reports are not.
            const double due_s = beats.empty() ? 0 : beats.back().time_s + ms / 1000;
            if (follows && std::abs(due_s - reported_s) < 2) {
                beat.time_s = due_s;
                beat.rr_s = ms / 1000;
            }
            follows = true;
            if (beats.empty() || beat.time_s > beats.back().time_s) beats.push_back(beat);
        }
    });
    return beats;
}

}  // namespace tactus
