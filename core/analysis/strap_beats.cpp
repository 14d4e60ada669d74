#include "core/analysis/strap_beats.h"

#include <utility>

#include "core/base/statistics.h"
#include "core/record/intervals/beat_list.h"
#include "core/rhythm/interval_rhythm.h"

namespace tactus {
namespace {

/// Further than this from the recent median, an interval is ectopic or a miscount.
constexpr double largest_change = 0.25;

char label_after(double ms, Recent<7>& recent_ms) {
    recent_ms.add(static_cast<float>(ms));
    return std::abs(ms / recent_ms.median() - 1) > largest_change ? 'Q' : 'N';
}

bool gives_classes(std::span<const Annotation> annotations) {
    return std::ranges::any_of(annotations,
                               [](const Annotation& one) { return one.beat_class().value_or('Q') != 'Q'; });
}

/// A list that gives classes keeps them.
std::vector<Beat> listed_beats(std::span<const Annotation> annotations) {
    const bool has_classes = gives_classes(annotations);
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

Beat reported_beat(double ms, double reported_s, std::optional<double> before_s) {
    constexpr double latest_report_s = 2;
    const bool fits = before_s && std::abs(*before_s + ms / 1000 - reported_s) < latest_report_s;
    return fits ? Beat{.time_s = *before_s + ms / 1000, .label = 'N', .rr_s = ms / 1000}
                : Beat{.time_s = reported_s, .label = 'N'};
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
            Beat beat = reported_beat(ms, reported_s, follows ? std::optional(beats.back().time_s) : std::nullopt);
            beat.label = label_after(ms, recent_ms);
            follows = true;
            if (beats.empty() || beat.time_s > beats.back().time_s) beats.push_back(beat);
        }
    });
    return beats;
}

Findings analyze_intervals(Record& record, size_t channel, const AnalyzerOptions& options) {
    Findings findings{.beats = strap_beats(record, channel), .share_done = 1};
    std::vector<Beat>& beats = findings.beats;
    rhythm::IntervalRhythm rhythm(options.models->intervals, options.patient_type, options.lookahead,
                                  options.shortest_pause_s);
    for (const Beat& beat : beats) rhythm.add(beat);
    rhythm.interrupt();
    findings.events = rhythm.take_events();
    for (size_t i = 1; i < beats.size(); ++i) {
        if (!beats[i].rr_s)
            findings.events.push_back({EventKind::gap, beats[i - 1].time_s, beats[i].time_s, beats[i].time_s});
    }
    std::erase_if(findings.events, [](const Event& event) { return !(event.end_s > event.start_s); });
    std::ranges::stable_sort(findings.events, {}, &Event::start_s);
    if (gives_classes(record.info().annotations)) return findings;
    for (const Event& event : findings.events) {
        if (event.kind != EventKind::af) continue;
        for (auto beat = std::ranges::lower_bound(beats, event.start_s, {}, &Beat::time_s);
             beat != beats.end() && beat->time_s <= *event.end_s; ++beat)
            beat->label = 'N';
    }
    return findings;
}

}  // namespace tactus
