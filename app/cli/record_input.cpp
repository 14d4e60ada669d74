#include "app/cli/record_input.h"

#include <fmt/core.h>

#include "core/analysis/analyze_record.h"
#include "core/analysis/interpret_record.h"
#include "core/analysis/strap_beats.h"
#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/corrections/edit_store.h"
#include "device/acquisition/device_store.h"

namespace tactus::cli {

void refuse_to_replace_recording(const std::filesystem::path& path) {
    std::error_code ignored;
    if (lowercase(path.extension().string()) == ".tactus" && std::filesystem::file_size(path, ignored) > 0 && !ignored)
        throw InputError(ErrorCause::exists, path.string(), "a recording has that name",
                         "choose another, or replace it with --force");
}

void write_and_warn(Record& record, const std::filesystem::path& path) {
    for (const std::string& warning : format_for_writing(path).write(record, path)) report(warning);
}

void warn_of(std::span<const Event> events, const Record& record) {
    if (std::ranges::count(events, EventKind::wrong_scale, &Event::kind) > 0)
        report(wrong_scale_warning(record.info()));
}

Argument RecordInput::path_argument() {
    return {"RECORD",
            "A WFDB record (100.hea or 100), an .edf or .bdf file, a .csv or .txt table, a .wav file or a .tactus "
            "recording",
            &path, true};
}

Argument RecordInput::rate_argument() {
    return {.name = "--rate",
            .help = "Samples a second, for a text file",
            .value = &open_options.rate_hz,
            .range = {{lowest_record_rate_hz, highest_record_rate_hz}}};
}

Argument RecordInput::lead_argument() {
    return {"--lead", "An index from 0 or a name; without it, all ECG leads together", &lead};
}

Argument RecordInput::signal_argument() {
    return {.name = "--signal",
            .help = "What the channel holds; without it, the kind that `info` gives",
            .value = &signal,
            .choices = {"ecg", "sound"}};
}

Argument RecordInput::patient_type_argument() {
    Argument argument{"--patient-type", "Scales the analysis and its limits to a faster heart (default: adult)",
                      &patient_type};
    for (const PatientInfo& type : patient_types) argument.choices.emplace_back(type.name);
    return argument;
}

Argument RecordInput::live_argument() {
    return {"--live", "Take the bedside path, in blocks of 40 ms", &live};
}

Argument RecordInput::weights_argument() {
    return {"--weights", "A folder written by `fit`, to use in place of the built-in weights", &weights};
}

Argument RecordInput::jobs_argument() {
    return {.name = "--jobs",
            .help = "Threads to use, with the same result on any number; without it, one for each processor",
            .value = &jobs,
            .range = {{1, 1024}}};
}

Argument RecordInput::out_argument(std::string& out) {
    return {"OUT", "Its extension picks the format: .csv, .edf, .bdf, .hea (WFDB) or .tactus", &out, true};
}

Argument RecordInput::force_argument() {
    return {"--force", "Replace OUT even if it is a .tactus recording", &force};
}

std::unique_ptr<Record> RecordInput::open_to_write(const std::string& out) const {
    auto record = open(path);
    check_writable(out, record->info().files);
    if (!force) refuse_to_replace_recording(out);
    return record;
}

std::unique_ptr<Record> RecordInput::open(const std::string& file) const {
    auto record = open_record(file, open_options);
    for (const std::string& warning : record->info().warnings) report(warning);
    return record;
}

std::vector<size_t> RecordInput::leads_of(Record& record) const {
    const RecordInfo& info = record.info();
    std::vector<size_t> leads = leads_to_analyze(record, lead);
    if (const size_t chosen = choose_leads(info.channels, lead, info.origin).size(); leads.size() < chosen) {
        report(fmt::format("{}: using {} of its {} leads: analysis takes up to {}, at {} to {} Hz", info.origin,
                           leads.size(), chosen, ppd::most_leads, lowest_ecg_rate_hz, highest_ecg_rate_hz));
    }
    return leads;
}

std::pair<Interpretation, bool> RecordInput::corrected_interpretation(Record& record) {
    const corrections::EditStore edits(record, DeviceStore().corrections_folder());
    const std::vector<size_t> leads =
        lead.empty() && strap_channel(record.info()) ? std::vector<size_t>() : leads_of(record);
    Interpretation found = *interpret_record(record, leads, analyzer_options());
    warn_of(found.events, record);
    return {corrections::with_edits(std::move(found), edits.steps()), !edits.steps().empty()};
}

AnalyzerOptions RecordInput::analyzer_options() {
    AnalyzerOptions options{.lookahead = live ? Lookahead::live : Lookahead::offline, .threads = jobs};
    if (!signal.empty()) options.is_sound = signal == "sound";
    options.patient_type = patient_type_named(lowercase(patient_type)).value();
    if (!weights.empty()) options.models = &(loaded_models_ = Models::load(weights));
    for (const std::string& warning : options.models->warnings) report(warning);
    return options;
}

}  // namespace tactus::cli
