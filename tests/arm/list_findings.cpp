// Prints a record's beats, wave marks and events as `KIND TIME_S`, so that two builds of the core can be compared.
#include <fmt/core.h>

#include "core/analysis/analyze_record.h"
#include "core/record/formats.h"

namespace tactus {
namespace {

void print_beat(const Beat& beat) {
    fmt::print("beat {0}\nlabel-{1} {0}\n", beat.time_s, beat.label);
    for (const Waves& waves : beat.waves) {
        for (size_t point = 0; point < waves.marks.size(); ++point) {
            if (const auto& mark = waves.marks[point]) fmt::print("mark-{} {}\n", point_names[point], mark->time_s);
        }
    }
}

void print_findings(const char* path) {
    const auto record = open_record(path);
    const auto leads = leads_to_analyze(*record, "");
    for (const Beat& beat : find_beats(*record, leads)) print_beat(beat);
    for (const Event& event : find_events(*record, leads))
        fmt::print("event-{0} {1}\nevent-{0}-end {2}\n", event_name(event.kind), event.start_s, event.end_s.value());
}

}  // namespace
}  // namespace tactus

int main(int argc, char** argv) {
    try {
        if (argc != 2) throw std::invalid_argument("usage: list_findings RECORD");
        tactus::print_findings(argv[1]);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
}
