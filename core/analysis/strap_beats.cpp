#include "core/analysis/strap_beats.h"

#include <utility>

#include "core/base/statistics.h"
#include "core/record/intervals/beat_list.h"

namespace tactus {
namespace {

/// Further than this from the recent median, an interval is ectopic or a miscount.
constexpr double largest_change = 0.25;

char label_after(double ms, Recent<7>& recent_ms) {
    recent_ms.add(static_cast<float>(ms));
    return std::abs(ms / recent_ms.median() - 1) > largest_change ? 'Q' : 'N';
}

/// A list that gives classes keeps them.
std::vector<Beat> listed_beats(std::span<const Annotation> annotations) {
    const bool has_classes =
        std::ranges::any_of(annotations, [](const Annotation& one) { return one.beat_class().value_or('Q') != 'Q'; });
    std::vector<Beat> beats;
    Recent<7> recent_ms;
    bool follows = false;
    for (const Annotation& annotation : annotations) {
        follows &= annotation.symbol != lost_beats_symbol;
        if (!annotation.beat_class() || (!beats.empty() && annotation.time_s <= beats.back().time_s)) continue;
        Beat beat{.time_s = annotation.time_s, .label = has_classes ? *annotation.beat_class() : 'N'};
        if (std::exchange(follows, true)) beat.rr_s = beat.time_s - beats.back().time_s;
        if (beat.rr_s && !has_classes) beat.label = label_after(1000 * *beat.rr_s, recent_ms);
        beats.push_back(beat);
    }
    return beats;
}

}  // namespace

std::optional<size_t> strap_channel(const RecordInfo& info) {
    const auto rr = std::ranges::find_if(info.channels, is_reported_rr);
    if (rr == info.channels.end() || std::ranges::any_of(info.channels, shows_the_heart)) return std::nullopt;
    return rr - info.channels.begin();
}

std::vector<Beat> strap_beats(Record& record, size_t channel) {
    if (is_beat_list(record.info())) return listed_beats(record.info().annotations);
    std::vector<Beat> beats;
    Recent<7> recent_ms;
    bool follows = false;
    for_each_piece(record, channel, [&](int64_t sample, std::span<const double> values) {
        for (const double ms : values) {
            const double reported_s = record.info().time_s(channel, sample++);
            follows &= !std::isnan(ms);
            if (!(ms > 0)) continue;
            Beat beat{.time_s = reported_s, .label = label_after(ms, recent_ms)};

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
