#include "app/cli/bed_arguments.h"

#include <set>

#include "app/cli/listening.h"
#include "core/base/text.h"
#include "device/bed/bed_settings.h"
#include "device/bed/limit_text.h"

namespace tactus::cli {

BedArguments::Given& BedArguments::last() {
    return beds_.empty() ? beds_.emplace_back(Given{"1"}) : beds_.back();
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

std::vector<BedPlan> BedArguments::plans() const {
    if (beds_.empty()) throw UsageError("monitor needs a --source (see --help)");
    const SettingsFile settings(DeviceStore().settings_path());
    const AlarmLimits stored = stored_limits(settings);
    std::set<std::string> names;
    std::set<std::string> devices;
    std::set<std::string> files;
    const auto claim = [](std::set<std::string>& taken, const std::string& what, std::string_view kind) {
        if (!taken.insert(what).second) throw UsageError(fmt::format("the {} '{}' is given twice", kind, what));
    };
    std::vector<BedPlan> plans;
    for (const Given& bed : beds_) {
        if (trimmed(bed.name).empty()) throw UsageError("a bed's name cannot be empty");
        if (bed.sources.empty())
            throw UsageError(
                fmt::format("bed '{}' has no --source; a bed's options follow its --bed", excerpt(bed.name)));
        claim(names, bed.name, "bed");
        for (const auto& [option, values] : {std::pair("--out", &bed.outs),
                                             {"--patient-type", &bed.patient_types},
                                             {"--subject", &bed.subjects},
                                             {"--protocol", &bed.protocols}}) {
            if (values->size() > 1)
                throw UsageError(fmt::format("bed '{}' has more than one {}", excerpt(bed.name), option));
        }
        const AlarmLimits usual = bed.patient_types.empty()
                                      ? stored
                                      : stored.for_patient(patient_type_named(lowercase(bed.patient_types[0])).value());
        BedPlan& plan = plans.emplace_back(BedPlan{bed.name});
        plan.limits = usage([&] { return changed_limits(usual, bed.limits, stored_profiles(settings)); });
        if (!bed.patient_types.empty() && plan.limits.patient_type() != usual.patient_type())
            throw UsageError(fmt::format("bed '{}' has a profile for the patient type {}, not {}", excerpt(bed.name),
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
