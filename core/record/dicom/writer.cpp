#include <fmt/format.h>

#include <algorithm>

#include "core/base/ascii.h"
#include "core/base/text.h"
#include "core/record/clinical/codes.h"
#include "core/record/clinical/identity.h"
#include "core/record/clinical/lead_export.h"
#include "core/record/clinical/strips.h"
#include "core/record/clinical/time_stamp.h"
#include "core/record/dicom/dicom_format.h"
#include "core/record/dicom/elements.h"

namespace tactus {
namespace dicom {
namespace {

struct SopClass {
    std::string_view uid;
    size_t most_leads;
    int64_t most_samples;
    double lowest_rate_hz;
};

/// The 12-lead, the general and the ambulatory ECG, with their limits from PS3.3 A.34.
constexpr std::array<SopClass, 3> sop_classes{{{"1.2.840.10008.5.1.4.1.1.9.1.1", 13, 16384, 200},
                                               {"1.2.840.10008.5.1.4.1.1.9.1.2", 24, INT64_MAX, 200},
                                               {"1.2.840.10008.5.1.4.1.1.9.1.3", 12, INT64_MAX, 50}}};
constexpr double highest_rate_hz = 1000;

/// Of two bytes each. It leaves room for annotations in a file that can be read again.
constexpr int64_t most_counts = 1'000'000'000;
constexpr int16_t padding_count = INT16_MIN;

/// The longest values of DICOM's kinds of text: SH and DS, LO and PN, ST, and LT.
constexpr size_t short_string = 16;
constexpr size_t long_string = 64;
constexpr size_t short_text = 1024;
constexpr size_t long_text = 10240;

std::string_view sop_class_for(const clinical::LeadExport& leads, const std::filesystem::path& path) {
    for (const SopClass& sop : sop_classes) {
        if (leads.leads().size() <= sop.most_leads && leads.samples() <= sop.most_samples &&
            leads.rate_hz() >= sop.lowest_rate_hz && leads.rate_hz() <= highest_rate_hz)
            return sop.uid;
    }
    throw InputError(
        "{}: a DICOM ECG has up to 24 leads at 200 to 1000 Hz, or 12 from 50 Hz on, and this has {} at "
        "{:g} Hz; EDF, WFDB and aECG can hold it",
        path.string(), leads.leads().size(), leads.rate_hz());
}

std::string decimal(double value) {
    std::string text;
    for (int digits = 14; text.empty() || text.size() > short_string; --digits)
        text = fmt::format("{:.{}g}", value, digits);
    return text;
}

/// The root 2.25 is for UUIDs. DCMTK's own UIDs would tell the host and the time.
std::string new_uid() {
    const auto [high, low] = clinical::random_uuid();
    return fmt::format("2.25.{}", __uint128_t{high} << 64 | low);
}

Element code(Tag tag, std::string_view value, std::string_view scheme, std::string_view meaning) {
    return {tag,
            "",
            {{{Tag::code_value, std::string(value)},
              {Tag::coding_scheme, std::string(scheme)},
              {Tag::code_meaning, std::string(meaning)}}}};
}

void put_count(std::string& bytes, size_t index, int32_t count) {
    bytes[2 * index] = static_cast<char>(count);
    bytes[2 * index + 1] = static_cast<char>(count >> 8);
}

class DataSetBuilder {
public:
    DataSetBuilder(const RecordInfo& info, clinical::LeadExport& leads, const std::filesystem::path& path)
        : info_(info), leads_(leads), path_(path) {}

    DataSet build(std::string_view sop_class) {
        const clinical::Identity who = clinical::identity_of(info_);
        const std::string stamp = clinical::time_stamp(info_.start.value_or(StartTime()));
        const std::string date = stamp.substr(0, 8);
        const std::string time = stamp.substr(8);
        DataSet data{
            {Tag::character_set, "ISO_IR 192"},
            {Tag::sop_class, std::string(sop_class)},
            {Tag::sop_instance, new_uid()},
            {Tag::study_instance, new_uid()},
            {Tag::series_instance, new_uid()},
            {Tag::study_date, date},
            {Tag::study_time, time},
            {Tag::content_date, date},
            {Tag::content_time, time},
            {Tag::acquisition_time, stamp},
            {Tag::accession_number},
            {Tag::referring_physician},
            {Tag::modality, "ECG"},
            {Tag::study_id, "1"},
            {Tag::series_number, "1"},
            {Tag::instance_number, "1"},
            {Tag::acquisition_context},
            {Tag::birth_date, who.birth},
            {Tag::sex, who.sex},
            fitted(Tag::patient_name, who.name, long_string),
            fitted(Tag::patient_id, who.code, long_string),
            fitted(Tag::manufacturer, who.equipment.empty() ? clinical::own_equipment : who.equipment, long_string)};
        for (const Element& optional : {fitted(Tag::study_description, who.investigation, long_string),
                                        fitted(Tag::operator_name, who.technician, long_string),
                                        fitted(Tag::patient_comments, who.comment, long_text)}) {
            if (!optional.value.empty()) data.push_back(optional);
        }
        data.push_back({Tag::waveforms});
        data.back().items.push_back(waveform());
        Element annotations{Tag::annotations};
        for (const Annotation& a : clinical::beats_and_comments(info_)) annotations.items.push_back(annotation(a));
        if (!annotations.items.empty()) data.push_back(std::move(annotations));
        return data;
    }

    Warnings warnings;

private:
    /// In a string a backslash separates values, and in a name ^ and = separate parts.
    Element fitted(Tag tag, std::string_view value, size_t most_bytes) {
        const bool is_text = most_bytes >= short_text;
        std::string plain = clinical::printable(value, is_text);
        if (!is_text) std::ranges::replace(plain, '\\', '/');
        if (tag == Tag::patient_name || tag == Tag::operator_name)
            std::ranges::replace_if(
                plain, [](char letter) { return letter == '^' || letter == '='; }, ' ');
        plain = std::string(utf8_prefix(plain, most_bytes));
        if (plain != value) {
            warnings.push_back(
                fmt::format("{}: DICOM cannot hold '{}' as it is; it is cut to {} bytes or has letters replaced",
                            path_.string(), excerpt(value), most_bytes));
        }
        return {tag, plain};
    }

    DataSet definition(const clinical::ExportedLead& lead) {
        const clinical::Lead* const known = clinical::lead_named(lead.name);
        DataSet data{known ? code(Tag::channel_source, fmt::format("2:{}", known->number), "MDC",
                                  fmt::format("Lead {}", known->name))
                           : code(Tag::channel_source, "2:0", "MDC", "Unspecified lead"),
                     {Tag::sensitivity, decimal(lead.step)},
                     lead.is_calibrated
                         ? code(Tag::sensitivity_units, "uV", "UCUM", "microvolt")
                         : code(Tag::sensitivity_units, clinical::arbitrary_unit, "UCUM", "arbitrary unit"),
                     {Tag::sensitivity_correction, "1"},
                     {Tag::baseline, decimal(lead.origin)},
                     {Tag::sample_skew, "0"},
                     {Tag::bits_stored, "16"}};
        if (!lead.name.empty()) data.push_back(fitted(Tag::channel_label, lead.name, short_string));
        return data;
    }

    DataSet waveform() {
        const size_t width = leads_.leads().size();
        Element definitions{Tag::channel_definitions};
        Element samples{Tag::waveform_data, std::string(2 * width * leads_.samples(), '\0')};
        for (size_t i = 0; i < width; ++i) {
            definitions.items.push_back(definition(leads_.leads()[i]));
            leads_.for_each_count(i, [&](int64_t sample, int32_t count) {
                put_count(samples.value, sample * width + i,
                          count == clinical::LeadExport::no_count ? padding_count : count);
            });
        }
        DataSet group{{Tag::originality, "ORIGINAL"},
                      {Tag::group_label, "RHYTHM"},
                      {Tag::channel_count, std::to_string(width)},
                      {Tag::sample_count, std::to_string(leads_.samples())},
                      {Tag::sampling_frequency, decimal(leads_.rate_hz())},
                      {Tag::bits_allocated, "16"},
                      {Tag::sample_interpretation, "SS"},
                      definitions};
        if (std::ranges::any_of(leads_.leads(), [](const auto& lead) { return lead.missing > 0; })) {
            group.push_back({Tag::padding_value, std::string(2, '\0')});
            put_count(group.back().value, 0, padding_count);
        }
        group.push_back(std::move(samples));
        return group;
    }

    DataSet annotation(const Annotation& a) {
        const clinical::BeatCode& beat = clinical::beat_code(a.symbol);
        const bool lasts = a.duration_s > 0;
        return {a.text.empty() ? code(Tag::concept_name, beat.number, "MDC", beat.meaning)
                               : fitted(Tag::text_value, a.text, short_text),
                {Tag::referenced_channels, "1\\0"},
                {Tag::temporal_range_type, lasts ? "SEGMENT" : "POINT"},
                {Tag::referenced_offsets, decimal(a.time_s) + (lasts ? '\\' + decimal(a.time_s + a.duration_s) : "")}};
    }

    const RecordInfo& info_;
    clinical::LeadExport& leads_;
    const std::filesystem::path& path_;
};

}  // namespace
}  // namespace dicom

Warnings write_dicom(Record& record, const std::filesystem::path& path) {
    clinical::LeadExport leads(record, path, "DICOM");
    const std::string_view sop_class = dicom::sop_class_for(leads, path);
    leads.check_size(dicom::most_counts);
    const dicom::Codec& codec = dicom::codec(path.string());
    StagedFile file(path, {record.info().files});
    leads.choose_scales(INT16_MAX);
    dicom::DataSetBuilder builder(record.info(), leads, path);
    dicom::DataSet data = builder.build(sop_class);
    try {
        codec.write(data, [&](std::string_view bytes) { file.write(bytes); });
    } catch (const InputError&) {
        throw;
    } catch (const std::runtime_error& error) {
        throw InputError("{}: cannot be written as DICOM: {}", path.string(), error.what());
    }
    file.commit();
    Warnings warnings = leads.warnings("the padding value");
    warnings.insert(warnings.end(), builder.warnings.begin(), builder.warnings.end());
    return warnings;
}

}  // namespace tactus
