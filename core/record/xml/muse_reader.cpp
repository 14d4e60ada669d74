#include <zlib.h>

#include <algorithm>
#include <utility>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/clinical/codes.h"
#include "core/record/clinical/identity.h"
#include "core/record/clinical/strips.h"
#include "core/record/clinical/time_stamp.h"
#include "core/record/xml/document.h"

namespace tactus::xml {
namespace {

std::string from_base64(std::string_view text, std::string_view place) {
    constexpr std::string_view alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string bytes;
    uint32_t bits = 0;
    int held = 0;
    for (const char letter : text) {
        if (letter == '=' || static_cast<unsigned char>(letter) <= ' ') continue;
        const size_t value = alphabet.find(letter);
        if (value == std::string_view::npos)
            throw InputError("{}: <WaveFormData> is not base64 after byte {}", place, bytes.size());
        bits = bits << 6 | static_cast<uint32_t>(value);
        held += 6;
        if (held >= 8) {
            held -= 8;
            bytes += static_cast<char>(bits >> held);
        }
    }
    return bytes;
}

/// MUSE writes the decimal mark of the computer that it runs on.
std::optional<double> number_at(pugi::xml_node node, const char* name) {
    std::string text = text_of(node.child(name));
    std::ranges::replace(text, ',', '.');
    return parse_number(text);
}

/// MM-DD-YYYY as YYYYMMDD. The day is first only where it cannot be a month.
std::string date_stamp(const std::string& date) {
    const std::vector<std::string_view> parts = split_words(date, "-/.");
    if (parts.size() != 3) return {};
    if (parts[0].size() == 4) return date;
    const size_t month = parse_number(parts[0]).value_or(0) > 12 ? 1 : 0;
    return fmt::format("{}{:0>2}{:0>2}", parts[2], parts[month], parts[1 - month]);
}

void read_demographics(pugi::xml_node root, RecordInfo& info) {
    const auto patient = [&](const char* name) { return text_of(root.child("PatientDemographics").child(name)); };
    const auto test = [&](const char* name) { return text_of(root.child("TestDemographics").child(name)); };
    clinical::set_identity(
        {patient("PatientID"), patient("Gender"), date_stamp(patient("DateofBirth")),
         clinical::joined({patient("PatientFirstName"), patient("PatientLastName")}), test("TestReason"),
         clinical::joined({test("AcquisitionTechFirstName"), test("AcquisitionTechLastName")}),
         test("AcquisitionDevice")},
        info);
    info.start = parse_start_time(test("AcquisitionTime"), "");
    const std::optional<StartTime> date = clinical::parse_time_stamp(date_stamp(test("AcquisitionDate")));
    if (info.start && date) info.start->day = date->day;
}

void read_findings(pugi::xml_node root, RecordInfo& info) {
    // A line of the diagnosis may be made of several statements.
    std::string line;
    const auto end_line = [&] {
        if (!line.empty()) info.annotations.push_back({.text = std::exchange(line, {})});
    };
    const pugi::xml_node diagnosis = root.child(root.child("Diagnosis") ? "Diagnosis" : "OriginalDiagnosis");
    for (const pugi::xml_node statement : diagnosis.children("DiagnosisStatement")) {
        const std::string text = text_of(statement.child("StmtText"));
        line.append(line.empty() || text.empty() ? "" : " ").append(text);
        for (const pugi::xml_node flag : statement.children("StmtFlag")) {
            if (text_of(flag) == "ENDSLINE") end_line();
        }
    }
    end_line();
    for (const pugi::xml_node beat : root.child("QRSTimesTypes").children("QRS")) {
        if (const std::optional<double> time_ms = number_at(beat, "Time"))
            info.annotations.push_back({*time_ms / 1000, clinical::unclassified_beat});
    }
}

clinical::Strip read_lead(pugi::xml_node lead, double rate_hz, RecordInfo& info) {
    const std::string name = clinical::printable(text_of(lead.child("LeadID")), false);
    const std::string place = fmt::format("{}: lead '{}'", info.origin, excerpt(name));
    const std::optional<double> step = number_at(lead, "LeadAmplitudeUnitsPerBit");
    if (!step) throw InputError("{}: has no valid <LeadAmplitudeUnitsPerBit>", place);
    if (const double size = number_at(lead, "LeadSampleSize").value_or(2); size != 2)
        throw InputError("{}: has samples of {:g} bytes, and Tactus reads those of 2", place, size);
    const std::string unit = lead.child("LeadAmplitudeUnits") ? text_of(lead.child("LeadAmplitudeUnits")) : "uV";

    std::string bytes = from_base64(text_of(lead.child("WaveFormData")), place);
    const int64_t samples = std::ssize(bytes) / 2;
    if (const auto stated = number_at(lead, "LeadSampleCountTotal"); stated && *stated != static_cast<double>(samples))
        info.warnings.push_back(fmt::format("{}: has {} samples, and claims {:g}", place, samples, *stated));
    const double checksum = number_at(lead, "LeadDataCRC32").value_or(0);
    if (checksum > 0 &&
        checksum != static_cast<double>(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size())))
        info.warnings.push_back(fmt::format("{}: its checksum is wrong, so its samples may be damaged", place));

    return {clinical::calibrated_channel(name, rate_hz, *step, 0, unit, place), 0,
            number_at(lead, "LeadTimeOffset").value_or(0) / 1000, samples,
            [bytes = std::move(bytes)](int64_t sample) -> double {
                const auto byte = [&](int64_t at) { return static_cast<unsigned char>(bytes[2 * sample + at]); };
                return static_cast<int16_t>(byte(0) | byte(1) << 8);
            }};
}

}  // namespace

std::unique_ptr<Record> read_muse(pugi::xml_node root, RecordInfo info) {
    read_demographics(root, info);
    read_findings(root, info);
    std::vector<clinical::Strip> strips;
    size_t group = 0;
    for (const pugi::xml_node waveform : root.children("Waveform")) {
        if (lowercase(text_of(waveform.child("WaveformType"))) == "median") continue;
        ++group;
        const std::optional<double> base = number_at(waveform, "SampleBase");
        if (!base) throw InputError("{}: rhythm waveform {} has no valid <SampleBase>", info.origin, group);
        const double rate_hz = *base * std::pow(10.0, number_at(waveform, "SampleExponent").value_or(0));
        for (const pugi::xml_node lead : waveform.children("LeadData")) {
            strips.push_back(read_lead(lead, rate_hz, info));
            strips.back().group = group;
        }
    }
    return clinical::join_strips(std::move(info), std::move(strips));
}

}  // namespace tactus::xml
