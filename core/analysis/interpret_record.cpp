#include "core/analysis/interpret_record.h"

#include "core/analysis/analyze_record.h"
#include "core/analysis/strap_beats.h"

namespace tactus {
namespace {

CompactBeat compact(const Beat& beat, size_t first_channel) {
    CompactBeat kept{.time_s = beat.time_s,
                     .shape = beat.shape,
                     .channel = static_cast<uint16_t>(first_channel),
                     .label = beat.label,
                     .follows_one = beat.rr_s.has_value()};
    if (beat.waves.empty()) return kept;
    const Waves& waves = beat.waves[0];
    kept.channel = static_cast<uint16_t>(waves.lead);
    kept.st_level = waves.st_level.value_or(NAN);
    for (size_t point = 0; point < point_names.size(); ++point) {
        if (waves.marks[point]) kept.set_mark(static_cast<Point>(point), waves.marks[point]->time_s);
    }
    return kept;
}

/// What passes for a beat in fibrillation is one of its waves, and in asystole a P wave.
void drop_false_beats(Interpretation& interpretation) {
    constexpr double margin_s = 0.01;
    constexpr char dropped = ' ';
    for (const Event& event : interpretation.events) {
        if (event.kind != EventKind::vf && event.kind != EventKind::asystole) continue;
        auto beat = std::ranges::upper_bound(interpretation.beats, event.start_s + margin_s, {}, &CompactBeat::time_s);
        for (; beat != interpretation.beats.end() && beat->time_s < *event.end_s - margin_s; ++beat)
            beat->label = dropped;
        if (beat != interpretation.beats.end() && event.kind == EventKind::vf) beat->follows_one = false;
    }
    std::erase_if(interpretation.beats, [](const CompactBeat& beat) { return beat.label == dropped; });
}

}  // namespace

std::optional<Interpretation> interpret_record(Record& record, std::span<const size_t> leads, AnalyzerOptions options,
                                               const Progress& progress) {
    Interpretation interpretation;
    if (leads.empty()) {
        const std::optional<size_t> channel = strap_channel(record.info());
        for (const Beat& beat : channel ? strap_beats(record, *channel) : std::vector<Beat>())
            interpretation.beats.push_back(compact(beat, *channel));
        return interpretation;
    }
    options.leads_marked = std::min<size_t>(leads.size(), 3);
    options.names_rhythm = true;
    try {
        analyze_record(record, leads, options, [&](const Findings& findings) {
            for (const Beat& beat : findings.beats) interpretation.beats.push_back(compact(beat, leads[0]));
            interpretation.events.insert(interpretation.events.end(), findings.events.begin(), findings.events.end());
            if (progress && !progress(findings.share_done)) throw Cancelled();
        });
    } catch (const Cancelled&) {
        return std::nullopt;
    }
    std::ranges::stable_sort(interpretation.beats, {}, &CompactBeat::time_s);
    settle_events(interpretation.events, record.info());
    drop_false_beats(interpretation);
    return interpretation;
}

std::string wrong_scale_warning(const RecordInfo& info) {
    return info.origin +
           ": its beats are about a thousand times too small for its unit, as when volts are titled mV; "
           "the amplitudes are wrong, and the rest does not depend on them";
}

}  // namespace tactus
