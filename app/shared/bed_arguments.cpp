#include "app/shared/bed_arguments.h"

#include <set>

#include "app/shared/source_argument.h"
#include "core/base/text.h"
#include "device/bed/bed.h"
#include "device/bed/bed_settings.h"
#include "device/bed/limit_text.h"
#include "device/network/topics.h"

namespace tactus::cli {

void BedPlan::start(Bed& bed, const std::vector<SourceSpec>& all_sources) const {
    bed.set_limits(limits);
    bed.set_patient({subject});
    bed.set_protocol(phases);
    bed.next_phase();
    if (output) bed.start_recording([output = *output, all_sources] { return output.recording_path(all_sources); });
    if (!sources.empty()) bed.open(sources);
}

std::vector<SourceSpec> sources_in(std::span<const BedPlan> plans) {
    std::vector<SourceSpec> sources;
    for (const BedPlan& plan : plans) sources.insert(sources.end(), plan.sources.begin(), plan.sources.end());
    return sources;
}

BedArguments::Given& BedArguments::last() {
    return beds_.empty() ? beds_.emplace_back() : beds_.back();
}

std::vector<Argument> BedArguments::arguments() {
    const auto add_to = [this](std::vector<std::string> Given::*list) -> Argument::Each {
        return [this, list](const std::string& value) { (last().*list).push_back(value); };
    };
    Argument patient_type{
        "--patient-type",
        "Scales the bed's analysis and limits to a faster heart; without it, as last set in the window",
        add_to(&Given::patient_types)};
    for (const PatientInfo& type : patient_types) patient_type.choices.emplace_back(type.name);
    return {{"--bed", "Start a bed of this name; the sources, file and limits after it are its own (default: 1)",
             [this](const std::string& name) { beds_.push_back({name}); }},
            {"--source", "Where the bed's samples come from; may be given several times", add_to(&Given::sources)},
            {"--out", std::string("Record the bed. ") + RecordingOutput::help, add_to(&Given::outs)},
            patient_type,
            {"--limit", "An alarm's setting, as in hr-low=40 or profile=sleep; may be given several times",
             add_to(&Given::limits)},
            {"--subject", "The subject's ID, for the recording", add_to(&Given::subjects)},
            {"--protocol", "Timed phases, as in 'rest 5 min, stand 3 min'", add_to(&Given::protocols)},
            {"--force", "Replace files that exist", &force_}};
}

std::vector<std::string> BedArguments::outputs() const {
    std::vector<std::string> files;
    for (const Given& bed : beds_) files.insert(files.end(), bed.outs.begin(), bed.outs.end());
    return files;
}

std::vector<BedPlan> BedArguments::plans(bool needs_sources) const {
    if (beds_.empty() && needs_sources) throw UsageError("monitor needs a --source (see --help)");
    const SettingsFile settings(DeviceStore().settings_path());
    std::set<std::string> names;
    std::set<std::string> devices;
    std::set<std::string> files;
    const auto claim = [](std::set<std::string>& taken, const std::string& what, std::string_view kind) {
        if (!taken.insert(what).second) throw UsageError(fmt::format("the {} '{}' is given twice", kind, what));
    };
    std::vector<BedPlan> plans;
    for (const Given& bed : beds_.empty() ? std::vector<Given>(1) : beds_) {
        const std::string name = bed.name.value_or("1");
        usage([&] { check_bed_name(name); });
        const AlarmLimits stored = stored_limits(settings, bed.name.value_or(""));
        if (bed.sources.empty() && needs_sources)
            throw UsageError(fmt::format("bed '{}' has no --source; a bed's options follow its --bed", excerpt(name)));
        claim(names, name, "bed");
        for (const auto& [option, values] : {std::pair("--out", &bed.outs),
                                             {"--patient-type", &bed.patient_types},
                                             {"--subject", &bed.subjects},
                                             {"--protocol", &bed.protocols}}) {
            if (values->size() > 1)
                throw UsageError(fmt::format("bed '{}' has more than one {}", excerpt(name), option));
        }
        const AlarmLimits usual = bed.patient_types.empty()
                                      ? stored
                                      : stored.for_patient(patient_type_named(lowercase(bed.patient_types[0])).value());
        BedPlan& plan = plans.emplace_back(BedPlan{name, bed.name.has_value()});
        plan.limits = usage([&] { return changed_limits(usual, bed.limits, stored_profiles(settings)); });
        if (!bed.patient_types.empty() && plan.limits.patient_type() != usual.patient_type())
            throw UsageError(fmt::format("bed '{}' has a profile for the patient type {}, not {}", excerpt(name),
                                         plan.limits.patient().name, usual.patient().name));
        if (!bed.subjects.empty()) plan.subject = trimmed(bed.subjects[0]);
        if (!bed.protocols.empty()) plan.phases = usage([&] { return parse_phases(bed.protocols[0]); });
        for (const std::string& text : bed.sources) {
            const SourceSpec& source = plan.sources.emplace_back(source_argument(text));
            if (source.protocol().has_link()) claim(devices, source.address(), "device");
        }
        for (const std::string& out : bed.outs) {
            plan.output.emplace(out, force_);
            claim(files, std::filesystem::absolute(out).lexically_normal(), "file");
        }
    }
    return plans;
}

}  // namespace tactus::cli
