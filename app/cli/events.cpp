#include <fmt/core.h>

#include "app/cli/record_input.h"
#include "core/analysis/analyze_record.h"
#include "core/base/input_error.h"

namespace tactus::cli {

Command events_command() {
    const auto input = std::make_shared<RecordInput>();
    const auto run = [input] {
        const auto record = input->open(input->path);
        const AnalyzerOptions options = input->analyzer_options();
        if (input->live && input->corrected) throw UsageError("--corrected and --live cannot go together");
        const std::vector<size_t> leads = input->leads_of(*record);
        if (options.is_sound.value_or(is_heart_sound(record->info().channels[leads[0]]))) {
            throw InputError("{}: holds heart sound, and rhythms are named from an ECG alone", record->info().origin);
        }
        const std::vector<Event> events =
            input->corrected ? input->interpret(*record, options).events : find_events(*record, leads, options);
        if (!input->corrected) warn_of(events, *record);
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
