#include <fmt/format.h>

#include "app/cli/csv_row.h"
#include "app/cli/record_input.h"
#include "core/analysis/analyze_record.h"
#include "core/analysis/beat_table.h"
#include "core/analysis/strap_beats.h"
#include "core/base/prefetch.h"
#include "core/ppd/classic.h"

namespace tactus::cli {
namespace {

struct BeatsOptions : RecordInput {
    std::string method = "ppd";
    bool no_waves = false;
    bool every_lead = false;
};

/// A day's rows are 20 MB, which would take 5,000 system calls with the usual buffer.
void enlarge_output_buffer() {
    static std::array<char, 1 << 17> buffer;
    std::setvbuf(stdout, buffer.data(), _IOFBF, buffer.size());
}

void print_titles(bool live) {
    fmt::print("time_s,label");
    for (const BeatColumn& column : beat_columns()) fmt::print(",{}", column.name);
    fmt::print("{}\n", live ? ",decided_s" : "");
}

void print_row(const Beat& beat, bool live) {
    CsvRow row;
    row.add(beat.time_s, 4);
    row.add(beat.label);
    const auto& columns = beat_columns();
    const auto values = beat_values(beat);
    for (size_t i = 0; i < values.size(); ++i) {
        const size_t first = i;
        while (i + 1 < values.size() && std::isnan(values[i])) ++i;
        if (i > first) row.add_empty(i - first);
        columns[i].decimals ? row.add(values[i], *columns[i].decimals) : row.add_amplitude(values[i]);
    }
    if (live) row.add(beat.decided_s, 4);
    row.print();
}

/// A row for each lead that has marks.
void print_beat(const Beat& found, const BeatsOptions& options) {
    if (found.waves.size() <= (options.no_waves ? 0U : 1U)) return print_row(found, options.live);
    Beat beat = found;
    if (options.no_waves) beat.waves.clear();
    std::ranges::sort(beat.waves, {}, &Waves::lead);
    print_row(beat, options.live);
    while (beat.waves.size() > 1) {
        beat.waves.erase(beat.waves.begin());
        print_row(beat, options.live);
    }
}

/// A mark that the reader has not moved keeps its exact time and its amplitude.
void keep_unmoved_marks(const Waves& found, Waves& waves) {
    for (size_t i = 0; i < waves.marks.size(); ++i) {
        if (!waves.marks[i]) continue;
        const bool is_unmoved = found.marks[i] && std::abs(found.marks[i]->time_s - waves.marks[i]->time_s) <
                                                      1 / CompactBeat::ticks_a_second;
        waves.marks[i] = is_unmoved ? *found.marks[i] : Mark{waves.marks[i]->time_s, NAN};
    }
}

void print_corrected(Record& record, BeatsOptions& options) {
    std::vector<Beat> found;
    const Interpretation interpretation =
        options.interpret(record, options.analyzer_options(), [&](const Findings& findings) {
            for (const Beat& beat : findings.beats) {
                std::vector<Waves>& waves = found.emplace_back(beat).waves;
                if (!options.every_lead && waves.size() > 1) waves = std::vector{waves[0]};
            }
        });
    std::ranges::stable_sort(found, {}, &Beat::time_s);
    print_titles(false);
    for (size_t i = 0; i < interpretation.beats.size(); ++i) {
        const auto same = std::ranges::lower_bound(found, interpretation.beats[i].time_s, {}, &Beat::time_s);
        Beat beat = same != found.end() && same->time_s == interpretation.beats[i].time_s ? *same : Beat();
        const std::vector<Waves> unchanged = beat.waves;
        interpretation.expand(i, beat);
        if (interpretation.beats[i].is_reviewed) beat.confidence = 1;
        if (!beat.waves.empty()) keep_unmoved_marks(unchanged.empty() ? Waves() : unchanged[0], beat.waves[0]);
        if (!unchanged.empty()) beat.waves.insert(beat.waves.end(), unchanged.begin() + 1, unchanged.end());
        print_beat(beat, options);
    }
}

int run(BeatsOptions& options) {
    if (options.corrected && (options.live || options.method != "ppd"))
        throw UsageError("--corrected cannot go with --live or another --method");
    enlarge_output_buffer();
    const auto record = options.open(options.path);
    if (options.corrected) {
        print_corrected(*record, options);
        return 0;
    }
    if (const std::optional<size_t> strap = options.lead.empty() ? strap_channel(record->info()) : std::nullopt) {
        print_titles(options.live);
        for (const Beat& beat : analyze_intervals(*record, *strap, options.analyzer_options()).beats)
            print_beat(beat, options);
        return 0;
    }
    const std::vector<size_t> leads = options.leads_of(*record);
    AnalyzerOptions analysis = options.analyzer_options();
    analysis.leads_marked = options.no_waves ? 0 : options.every_lead ? leads.size() : 1;
    check_rates(record->info(), leads, analysis.patient_type);
    print_titles(options.live);
    if (options.method == "ppd-classic") {
        for (const Beat& beat : find_beats_classic(*record, leads[0])) print_beat(beat, options);
        return 0;
    }
    analyze_record(*record, leads, analysis, [&](const Findings& findings) {
        for (size_t i = 0; i < findings.beats.size(); ++i) {
            if (i + 2 < findings.beats.size() && !findings.beats[i + 2].waves.empty())
                prefetch(findings.beats[i + 2].waves[0]);
            print_beat(findings.beats[i], options);
        }
        warn_of(findings.events, *record);
    });
    return 0;
}

}  // namespace

Command beats_command() {
    const auto options = std::make_shared<BeatsOptions>();
    return {"beats", "Each beat's time, class, waves and intervals, as CSV",
            options->with_file_arguments(
                {options->path_argument(),
                 options->lead_argument(),
                 options->signal_argument(),
                 options->patient_type_argument(),
                 options->live_argument(),
                 options->corrected_argument(),
                 {.name = "--method",
                  .help = "ppd-classic is the method as first printed, on one lead",
                  .value = &options->method,
                  .choices = {"ppd", "ppd-classic"}},
                 {"--no-waves", "Find the beats only: no marks, and every label is Q", &options->no_waves},
                 {"--every-lead", "A row for each lead of a beat, not for the clearest alone", &options->every_lead},
                 options->jobs_argument(),
                 options->weights_argument()}),
            [options] { return run(*options); }};
}

}  // namespace tactus::cli
