#include <fmt/format.h>

#include <algorithm>

#include "core/base/text.h"
#include "core/record/clinical/codes.h"
#include "core/record/clinical/identity.h"
#include "core/record/clinical/lead_export.h"
#include "core/record/clinical/strips.h"
#include "core/record/clinical/time_stamp.h"
#include "core/record/xml/document.h"
#include "core/record/xml/xml_format.h"

namespace tactus::xml {
namespace {

/// As many steps as the finest converters have.
constexpr int32_t largest_count = (1 << 23) - 1;

/// A count takes up to nine letters, so the file stays small enough to be read again.
constexpr int64_t most_counts = 100'000'000;

constexpr const char* mdc_system = "2.16.840.1.113883.6.24";
constexpr const char* act_system = "2.16.840.1.113883.5.4";

/// Adds the elements of a path, and gives the last these attributes, but for the empty ones.
pugi::xml_node add(pugi::xml_node node, std::string_view path,
                   std::initializer_list<std::pair<const char*, std::string_view>> attributes = {}) {
    for (const std::string_view name : split_words(path, "/")) node = node.append_child(std::string(name).c_str());
    for (const auto& [name, value] : attributes) {
        if (!value.empty()) node.append_attribute(name) = clinical::printable(value, false).c_str();
    }
    return node;
}

void add_text(pugi::xml_node node, std::string_view path, std::string_view text) {
    if (!text.empty()) add(node, path).text() = clinical::printable(text, true).c_str();
}

std::string number(double value) {
    return fmt::format("{:.15g}", value);
}

std::string uuid() {
    const auto [high, low] = clinical::random_uuid();
    return fmt::format("{:08x}-{:04x}-{:04x}-{:04x}-{:012x}", high >> 32, high >> 16 & 0xFFFF, high & 0xFFFF, low >> 48,
                       low << 16 >> 16);
}

/// A lead that has no code is "unspecified". The original text keeps every name as it was.
void add_lead_code(pugi::xml_node parent, const std::string& name) {
    const clinical::Lead* const lead = clinical::lead_named(name);
    std::string code(lead ? lead->name : "CONFIG");
    std::ranges::replace(code, 'a', 'A');
    const pugi::xml_node node =
        add(parent, "code", {{"code", std::string(lead_prefix) + code}, {"codeSystem", mdc_system}});
    if (code != name) add_text(node, "originalText", name);
}

class AecgWriter : public pugi::xml_writer {
public:
    AecgWriter(const RecordInfo& info, clinical::LeadExport& leads, StagedFile& file)
        : info_(info), leads_(leads), file_(file), start_(info.start.value_or(StartTime())) {
        start_.day = start_.day.value_or(0);
    }

    void write_document() {
        const clinical::Identity who = clinical::identity_of(info_);
        pugi::xml_document document;
        pugi::xml_node declaration = document.append_child(pugi::node_declaration);
        add(declaration, "", {{"version", "1.0"}, {"encoding", "UTF-8"}});
        const pugi::xml_node root =
            add(document, "AnnotatedECG",
                {{"xmlns", "urn:hl7-org:v3"}, {"xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance"}});
        add(root, "id", {{"root", uuid()}});
        add(root, "code", {{"code", "93000"}, {"codeSystem", "2.16.840.1.113883.6.12"}});
        add_text(root, "text", who.comment);
        add_effective_time(root);
        add_subject(add(root, "componentOf/timepointEvent/componentOf/subjectAssignment"), who);
        add_series(add(root, "component/series"), who);
        document.save(*this, " ", pugi::format_indent, pugi::encoding_utf8);
    }

private:
    void write(const void* data, size_t size) override {
        written_bytes_ += size;
        if (written_bytes_ > largest_file_bytes) {
            throw InputError(ErrorCause::too_large, info_.origin,
                             fmt::format("as aECG it is past the limit of {} MiB", largest_file_bytes >> 20),
                             "write a part with --from and --to");
        }
        file_.write({static_cast<const char*>(data), size});
    }

    void add_effective_time(pugi::xml_node act) const {
        const pugi::xml_node time = add(act, "effectiveTime");
        add(time, "low", {{"value", clinical::time_stamp(start_)}});
        const double duration_s = static_cast<double>(leads_.samples()) / leads_.rate_hz();
        add(time, "high", {{"value", clinical::time_stamp(start_.later_by(duration_s))}, {"inclusive", "false"}});
    }

    static void add_subject(pugi::xml_node assignment, const clinical::Identity& who) {
        const pugi::xml_node subject = add(assignment, "subject/trialSubject");
        add(subject, "id", {{"root", uuid()}, {"extension", who.code}});
        const pugi::xml_node person = add(subject, "subjectDemographicPerson");
        add_text(person, "name", who.name);
        if (!who.sex.empty())
            add(person, "administrativeGenderCode", {{"code", who.sex}, {"codeSystem", "2.16.840.1.113883.5.1"}});
        if (!who.birth.empty()) add(person, "birthTime", {{"value", who.birth}});
        add(assignment, "componentOf/clinicalTrial/id", {{"root", uuid()}, {"extension", who.investigation}});
    }

    void add_series(pugi::xml_node series, const clinical::Identity& who) {
        add(series, "id", {{"root", uuid()}});
        add(series, "code", {{"code", "RHYTHM"}, {"codeSystem", act_system}});
        add_effective_time(series);
        add_text(series, "author/seriesAuthor/manufacturedSeriesDevice/manufacturerModelName",
                 who.equipment.empty() ? clinical::own_equipment : who.equipment);
        add_text(series, "secondaryPerformer/seriesPerformer/assignedPerson/name", who.technician);

        const pugi::xml_node set = add(series, "component/sequenceSet");
        const pugi::xml_node time = add(set, "component/sequence");
        add(time, "code", {{"code", "TIME_ABSOLUTE"}, {"codeSystem", act_system}});
        const pugi::xml_node list = add(time, "value", {{"xsi:type", "GLIST_TS"}});
        add(list, "head", {{"value", clinical::time_stamp(start_)}});
        add(list, "increment", {{"value", number(1 / leads_.rate_hz())}, {"unit", "s"}});

        annotations_ = add(series, "subjectOf/annotationSet");
        for (size_t i = 0; i < leads_.leads().size(); ++i) add_lead(add(set, "component/sequence"), i);
        for (const Annotation& a : clinical::beats_and_comments(info_)) {
            const TimeSpan span{a.time_s, a.time_s + a.duration_s};
            if (a.text.empty()) {
                add_annotation("MDC_ECG_BEAT", clinical::beat_code(a.symbol).reference, "", span);
            } else {
                add_annotation("MDC_ECG_INTERPRETATION_COMMENT", "", a.text, span);
            }
        }
        if (!annotations_.first_child()) series.remove_child("subjectOf");
    }

    void add_lead(pugi::xml_node sequence, size_t index) {
        const clinical::ExportedLead& lead = leads_.leads()[index];
        add_lead_code(sequence, lead.name);
        const std::string_view unit = lead.is_calibrated ? "uV" : clinical::arbitrary_unit;
        const pugi::xml_node value = add(sequence, "value", {{"xsi:type", "SLIST_PQ"}});
        add(value, "origin", {{"value", number(lead.origin)}, {"unit", unit}});
        add(value, "scale", {{"value", number(lead.step)}, {"unit", unit}});

        std::string digits;
        int64_t gap_length = 0;
        const auto end_gap = [&](int64_t end) {
            if (gap_length == 0) return;
            const TimeSpan span{static_cast<double>(end - gap_length) / leads_.rate_hz(),
                                static_cast<double>(end) / leads_.rate_hz()};
            add_lead_code(add(add_annotation("MDC_ECG_NOISE", no_signal_code, "", span), "component/boundary"),
                          lead.name);
            gap_length = 0;
        };
        leads_.for_each_count(index, [&](int64_t sample, int32_t count) {
            const bool is_missing = count == clinical::LeadExport::no_count;
            if (!is_missing) end_gap(sample);
            gap_length += is_missing ? 1 : 0;
            if (sample > 0) digits += ' ';
            digits += fmt::format_int(is_missing ? 0 : count).c_str();
        });
        end_gap(leads_.samples());
        if (!add(value, "digits").text().set(digits.c_str())) throw InputError::out_of_memory(info_.origin);
    }

    /// With a code or a text as its value. Returns its region, for a lead to be added.
    pugi::xml_node add_annotation(std::string_view kind, std::string_view code, std::string_view text, TimeSpan span) {
        const pugi::xml_node annotation = add(annotations_, "component/annotation");
        add(annotation, "code", {{"code", kind}, {"codeSystem", mdc_system}});
        if (code.empty()) {
            add(annotation, "value", {{"xsi:type", "ST"}}).text() = clinical::printable(text, true).c_str();
        } else {
            add(annotation, "value", {{"xsi:type", "CE"}, {"code", code}, {"codeSystem", mdc_system}});
        }
        const pugi::xml_node region = add(annotation, "support/supportingROI", {{"classCode", "ROIBND"}});
        add(region, "code", {{"code", "ROIPS"}, {"codeSystem", act_system}});
        const pugi::xml_node boundary = add(region, "component/boundary");
        add(boundary, "code", {{"code", "TIME_RELATIVE"}, {"codeSystem", act_system}});
        if (span.end_s > span.start_s) {
            const pugi::xml_node interval = add(boundary, "value", {{"xsi:type", "IVL_PQ"}});
            add(interval, "low", {{"value", number(span.start_s * 1000)}, {"unit", "ms"}});
            add(interval, "high", {{"value", number(span.end_s * 1000)}, {"unit", "ms"}});
        } else {
            add(boundary, "value", {{"xsi:type", "PQ"}, {"value", number(span.start_s * 1000)}, {"unit", "ms"}});
        }
        return region;
    }

    const RecordInfo& info_;
    clinical::LeadExport& leads_;
    StagedFile& file_;
    StartTime start_;
    pugi::xml_node annotations_;
    uintmax_t written_bytes_ = 0;
};

}  // namespace
}  // namespace tactus::xml

tactus::Warnings tactus::write_aecg(Record& record, const std::filesystem::path& path) {
    clinical::LeadExport leads(record, path, "aECG");
    leads.check_size(xml::most_counts);
    StagedFile file(path, {record.info().files});
    leads.choose_scales(xml::largest_count);
    xml::AecgWriter(record.info(), leads, file).write_document();
    file.commit();
    return leads.warnings("zeros under a \"no signal\" annotation");
}
