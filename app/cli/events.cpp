#include <fmt/core.h>

#include "app/cli/record_input.h"
#include "core/analysis/analyze_record.h"
#include "core/analysis/strap_beats.h"

namespace tactus::cli {

Command events_command() {
    const auto input = std::make_shared<RecordInput>();
    const auto run = [input] {
        const auto record = input->open(input->path);
        const AnalyzerOptions options = input->analyzer_options();
        if (input->live && input->corrected) throw UsageError("--corrected and --live cannot go together");
        std::vector<Event> events;
        if (input->corrected) {
            Interpretation interpretation = input->interpret(*record, options);
            if (!interpretation.has_rhythms) throw no_rhythms_in_sound(record->info());
            events = std::move(interpretation.events);
        } else {
            const bool is_strap = input->lead.empty() && strap_channel(record->info());
            events = find_events(*record, is_strap ? std::vector<size_t>() : input->leads_of(*record), options);
            warn_of(events, *record);
        }
        fmt::print("start_s,end_s,kind{}\n", input->live ? ",decided_s" : "");
        for (const Event& event : events) {
            fmt::print("{:.3f},{:.3f},{}{}\n", event.start_s, *event.end_s, event_name(event.kind),
                       input->live ? fmt::format(",{:.3f}", event.decided_s) : "");
        }
        return 0;
    };
    return {
        "events", "A record's rhythms, pauses and faults of the signal, as CSV",
        input->with_file_arguments({input->path_argument(), input->lead_argument(), input->signal_argument(),
                                    input->patient_type_argument(), input->live_argument(), input->corrected_argument(),
                                    input->jobs_argument(), input->weights_argument()}),
        run};
}

}  // namespace tactus::cli
