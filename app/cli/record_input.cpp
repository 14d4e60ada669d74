#include "app/cli/record_input.h"

#include <fmt/format.h>

#include "core/analysis/analyze_record.h"
#include "core/analysis/corrected.h"
#include "core/analysis/interpret_record.h"
#include "core/analysis/strap_beats.h"
#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/text/titles.h"
#include "device/acquisition/device_store.h"

namespace tactus::cli {
namespace {

/// `CHANNEL=VALUE`, or a value for all channels.
std::pair<std::string, std::string> channel_and_value(const std::string& text) {
    const size_t mark = text.rfind('=');
    return {mark == std::string::npos ? "" : text.substr(0, mark), text.substr(mark + 1)};
}

}  // namespace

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

corrections::EditStore stored_corrections(Record& record) {
    return {record, DeviceStore().corrections_folder()};
}

Argument RecordInput::corrected_argument() {
    return {"--corrected", "With the corrections that were made in Review", &corrected};
}

Argument RecordInput::path_argument() {
    return {"RECORD",
            "A .tactus recording, WFDB (100.hea or 100), EDF, BDF, a table, a list of RR intervals, DICOM, aECG, MUSE, "
            "SCP-ECG, ISHNE, XDF, MATLAB or WAV",
            &path, true};
}

std::vector<Argument> RecordInput::with_file_arguments(std::vector<Argument> own) {
    const auto take_unit = [this](const std::string& text) {
        const auto [channel, unit] = channel_and_value(text);
        if (unit.empty()) throw UsageError("--unit needs a unit, as in mV or II=uV");
        open_options.units[channel] = text::voltage_unit(unit).value_or(unit);
    };
    const auto take_kind = [this](const std::string& text) {
        const auto [channel, name] = channel_and_value(text);
        const std::optional<ChannelKind> kind = channel_kind_named(lowercase(name));
        if (!kind)
            throw UsageError(
                fmt::format("--kind: '{}' is not one of {}", excerpt(name), fmt::join(channel_kind_names, ", ")));
        open_options.kinds[channel] = *kind;
    };
    own.insert(
        own.end(),
        {{.name = "--rate",
          .help = "Samples a second, for a table or a MATLAB file",
          .value = &open_options.rate_hz,
          .range = {{lowest_record_rate_hz, highest_record_rate_hz}}},
         {"--time-column", "A table's column of times: its title, its number from 1, or none",
          &open_options.time_column},
         {.name = "--time-unit",
          .help = "The unit of that column",
          .value = &open_options.time_unit,
          .choices = {"s", "ms", "us", "ns", "min"}},
         {"--unit", "What the values are in, as in mV, or CHANNEL=uV for one; may be given several times", take_unit},
         {"--kind", "What the channels hold, as in ecg, or CHANNEL=pulse for one; may be given several times",
          take_kind}});
    return own;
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
    return {"--weights", "A folder written by `fit`, to use in place of the built-in models", &weights};
}

Argument RecordInput::jobs_argument() {
    return {.name = "--jobs",
            .help = "Threads to use, with the same result on any number; without it, one for each processor",
            .value = &jobs,
            .range = {{1, 1024}}};
}

Argument RecordInput::out_argument(std::string& out) {
    return {"OUT",
            "Its extension picks the format: .csv, .edf, .bdf, .hea (WFDB), .dcm, .xml (aECG), .rr (RR intervals) or "
            ".tactus",
            &out, true};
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

Interpretation RecordInput::interpret(Record& record, AnalyzerOptions options,
                                      const std::function<void(const Findings&)>& watch) const {
    const std::vector<corrections::Step> steps =
        corrected ? stored_corrections(record).steps() : std::vector<corrections::Step>();
    std::vector<size_t> leads;
    if (const auto signed_setup = corrections::setup_in(steps, record.info().channels.size())) {
        if (lead.empty()) leads = signed_setup->leads;
        if (options.patient_type == PatientType::adult) options.patient_type = signed_setup->patient_type;
    }
    if (leads.empty() && !(lead.empty() && strap_channel(record.info()))) leads = leads_of(record);
    const Interpretation found = *interpret_record(record, leads, options, {}, watch);
    warn_of(found.events, record);
    return tactus::corrected(found, steps);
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
