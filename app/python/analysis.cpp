#include "app/python/analysis.h"

#include <chrono>

#include "core/analysis/analyze_record.h"
#include "core/analysis/interpret_record.h"
#include "core/analysis/resting_record.h"
#include "core/analysis/strap_beats.h"
#include "core/base/parallel.h"
#include "core/base/text.h"

namespace tactus::python {
namespace {

namespace nb = nanobind;

/// Lets Python's signal handlers run now and then. Taking its lock more often would wait on other threads.
class Interruptions {
public:
    void operator()() {
        constexpr std::chrono::milliseconds between_looks(100);
        if (std::chrono::steady_clock::now() - looked_ < between_looks) return;
        const nb::gil_scoped_acquire locked;
        if (PyErr_CheckSignals() != 0) throw nb::python_error();
        looked_ = std::chrono::steady_clock::now();
    }

private:
    std::chrono::steady_clock::time_point looked_ = std::chrono::steady_clock::now();
};

auto unlocked(const auto& work) {
    const nb::gil_scoped_release released;
    return work();
}

PatientType type_named(const std::string& name) {
    if (const std::optional<PatientType> type = patient_type_named(lowercase(name))) return *type;
    std::string names;
    for (const PatientInfo& type : patient_types) (names += names.empty() ? "" : ", ") += type.name;
    throw InputError("patient_type '{}' is not one of {}", excerpt(name), names);
}

AnalyzerOptions options_of(const Request& request) {
    return {.threads = std::max<size_t>(request.threads.value_or(processor_count()), 1),
            .patient_type = type_named(request.patient_type)};
}

/// None for a strap or a list.
std::vector<size_t> leads_of(Record& record, const Request& request) {
    if (request.lead.empty() && strap_channel(record.info())) return {};
    return leads_to_analyze(record, request.lead);
}

bool has_wrong_scale(std::span<const Event> events) {
    return std::ranges::count(events, EventKind::wrong_scale, &Event::kind) > 0;
}

Interpretation interpret(Record& record, const Request& request) {
    Interruptions look;
    Interpretation interpretation = unlocked([&] {
        return *interpret_record(record, leads_of(record, request), options_of(request), {},
                                 [&](const Findings& /*findings*/) { look(); });
    });
    if (has_wrong_scale(interpretation.events)) warn(wrong_scale_warning(record.info()));
    return interpretation;
}

}  // namespace

void warn(std::string_view message) {
    nb::module_::import_("warnings")
        .attr("warn")(text_of(message), nb::module_::import_("tactus._core").attr("InputWarning"), 2);
}

nb::dict beats_of(Record& record, const Request& request, bool marks_waves) {
    AnalyzerOptions options = options_of(request);
    options.leads_marked = marks_waves ? 1 : 0;
    BeatColumns columns;
    bool is_wrongly_scaled = false;
    Interruptions look;
    unlocked([&] {
        const std::vector<size_t> leads = leads_of(record, request);
        if (leads.empty()) return columns.add(analyze_intervals(record, *strap_channel(record.info()), options).beats);
        analyze_record(record, leads, options, [&](const Findings& findings) {
            columns.add(findings.beats);
            is_wrongly_scaled |= has_wrong_scale(findings.events);
            look();
        });
    });
    if (is_wrongly_scaled) warn(wrong_scale_warning(record.info()));
    return columns.take();
}

nb::dict events_of(Record& record, const Request& request) {
    const Interpretation interpretation = interpret(record, request);
    if (!interpretation.has_rhythms) throw no_rhythms_in_sound(record.info());
    return event_columns(interpretation.events);
}

nb::dict variability_of(Record& record, const Request& request, const StudyChoice& choice) {
    choice.check();
    const Interpretation interpretation = interpret(record, request);
    return variability_table(record.info().origin,
                             unlocked([&] { return study_record(record, interpretation, choice); }).rows);
}

nb::dict resting_of(Record& record, double start_s) {
    if (!(start_s >= 0 && start_s <= record.info().duration_s()))
        throw InputError("{}: at_s is {:g}, which is not within it", record.info().origin, start_s);
    const resting::RestingEcg ecg = unlocked([&] { return analyze_resting(record, start_s); });
    for (const std::string& warning : ecg.leads.warnings) warn(warning);
    return resting_result(record.info().origin, ecg);
}

Stream::Stream(std::vector<Channel> leads, const std::string& patient_type) : leads_(leads.size()) {
    const AnalyzerOptions options{.lookahead = Lookahead::live,
                                  .leads_marked = leads_,
                                  .names_rhythm = true,
                                  .patient_type = type_named(patient_type)};
    if (leads_ > ppd::most_leads)
        throw InputError("{} leads are more than the {} that can be analysed together", leads_, ppd::most_leads);
    if (!has_usable_rate(leads[0], options.patient_type))
        throw InputError("rate_hz is {:g}, and analysis needs {:g} to {:g}", leads[0].rate_hz,
                         lowest_ecg_rate_hz * patient_info(options.patient_type).speed, highest_ecg_rate_hz);
    analyzer_ = std::make_unique<Analyzer>(std::move(leads), options);
}

nb::tuple Stream::step(const std::function<Findings()>& act) {
    BeatColumns columns;
    std::vector<double> announced_s;
    const Findings findings = unlocked([&] {
        const std::scoped_lock lock(mutex_);
        if (!analyzer_) throw InputError("the stream has been finished");
        Findings found = act();
        columns.add(found.beats);
        for (const Beat& beat : found.announced) announced_s.push_back(beat.time_s);
        return found;
    });
    return nb::make_tuple(array_of(std::move(announced_s)), columns.take(), event_columns(findings.events));
}

nb::tuple Stream::push(const Samples& samples) {
    if (samples.shape(1) != leads_)
        throw InputError("the analyzer has {} leads, and was given samples of {}", leads_, samples.shape(1));
    return step([&] {
        std::vector<std::vector<double>> block(leads_, std::vector<double>(samples.shape(0)));
        for (size_t lead = 0; lead < leads_; ++lead) read_column(samples, lead, 0, block[lead]);
        return analyzer_->push(block);
    });
}

nb::tuple Stream::finish() {
    return step([&] { return std::exchange(analyzer_, nullptr)->finish(); });
}

}  // namespace tactus::python
