#include "core/record/ishne/header.h"

#include <algorithm>
#include <array>

#include "core/base/input_error.h"
#include "core/record/binary/byte_reader.h"
#include "core/record/binary/header_fields.h"

namespace tactus::ishne {
namespace {

constexpr int64_t fixed_header_bytes = 522;
constexpr int lead_slots = 12;

/// The block of free text is a few lines. A longer one holds a maker's own data, and is neither shown nor checked.
constexpr int64_t longest_comment_bytes = 1 << 16;

using LeadFields = std::array<int16_t, lead_slots>;

binary::Date day_month_year(binary::ByteReader& fields) {
    const auto [day, month, year] = fields.next<std::array<int16_t, 3>>();
    return {year, month, day};
}

void read_patient_and_start(binary::ByteReader& fields, RecordInfo& info) {
    binary::PatientFields patient;
    patient.first_name = binary::field_text(fields.take(40));
    patient.last_name = binary::field_text(fields.take(40));
    patient.code = binary::field_text(fields.take(20));
    patient.sex = fields.next<int16_t>();
    fields.take(2);  // race
    patient.birthdate = day_month_year(fields);
    binary::set_patient(patient, info);
    const binary::Date recorded = day_month_year(fields);
    fields.take(6);  // the day on which the file was made
    const auto [hour, minute, second] = fields.next<std::array<int16_t, 3>>();
    binary::set_start(recorded, hour, minute, second, info);
}

Channel describe_lead(int index, int code, int step_nv, double rate_hz, RecordInfo& info) {
    // Codes 0 and 1 are "unknown" and "bipolar".
    static constexpr std::array<std::string_view, 20> names{"",    "",    "X",   "Y",   "Z",  "I",  "II",
                                                            "III", "aVR", "aVL", "aVF", "V1", "V2", "V3",
                                                            "V4",  "V5",  "V6",  "ES",  "AS", "AI"};
    Channel lead{.rate_hz = rate_hz, .stated_kind = ChannelKind::ecg};
    if (code >= 0 && code < std::ssize(names)) lead.name = names[code];
    if (lead.name.empty()) lead.name = fmt::format("ECG {}", index + 1);
    if (step_nv > 0) {
        lead.unit = "mV";
        lead.counts_per_unit = 1e6 / step_nv;
    } else {
        info.warnings.push_back(
            fmt::format("{}: lead {} has no resolution, and is read as counts", info.origin, index + 1));
    }
    return lead;
}

/// The checksum covers all from its own end to the data. Many writers leave it zero.
void read_comment_and_check(std::istream& stream, std::string bytes, int64_t comment_bytes, RecordInfo& info) {
    if (comment_bytes > longest_comment_bytes) return;
    bytes.resize(fixed_header_bytes + comment_bytes);
    stream.read(bytes.data() + fixed_header_bytes, comment_bytes);
    binary::ByteReader fields(bytes, info.origin);
    fields.take(samples_mark.size());
    const auto checksum = fields.next<uint16_t>();
    if (checksum != 0 && checksum != binary::crc_ccitt(fields.take(fields.left())))
        info.warnings.push_back(fmt::format("{}: the checksum of its header is wrong", info.origin));

    const std::string_view comment = bytes.c_str() + fixed_header_bytes;
    const auto is_binary = [](unsigned char byte) {
        return byte < ' ' && byte != '\t' && byte != '\r' && byte != '\n';
    };
    if (const std::string text = binary::field_text(comment); !text.empty() && std::ranges::none_of(comment, is_binary))
        info.notes.push_back({0, "note", text});
}

}  // namespace

Header read_header(std::istream& stream, int64_t file_bytes, RecordInfo& info) {
    std::string bytes(fixed_header_bytes, '\0');
    if (!stream.read(bytes.data(), fixed_header_bytes))
        throw InputError("{}: cut short within its header", info.origin);
    binary::ByteReader fields(bytes, info.origin);
    Header header{.holds_beats = fields.take(beats_mark.size()) == beats_mark};
    fields.take(2);  // checksum
    const int64_t comment_bytes = std::max(fields.next<int32_t>(), 0);
    header.stated_samples = fields.next<uint32_t>();
    fields.take(4);  // the offset of the comment, which is fixed
    header.data_offset = fields.next<int32_t>();
    if (header.data_offset < fixed_header_bytes) {
        header.data_offset = fixed_header_bytes + comment_bytes;
        info.guesses.push_back(
            {"layout", fmt::format("data from byte {}", header.data_offset), "the header's offset lies within itself"});
    }
    if (header.data_offset >= file_bytes)
        throw InputError("{}: cut short: its data begin at byte {}, and it has {}", info.origin, header.data_offset,
                         file_bytes);
    fields.take(2);  // version
    read_patient_and_start(fields, info);

    const int leads = fields.next<int16_t>();
    const auto codes = fields.next<LeadFields>();
    fields.take(sizeof(LeadFields));  // quality
    const auto steps_nv = fields.next<LeadFields>();
    fields.take(2);  // pacemaker
    binary::set_detail("equipment", binary::field_text(fields.take(40)), info);
    header.rate_hz = fields.next<int16_t>();
    if (header.rate_hz <= 0) throw InputError("{}: its header gives a rate of {} Hz", info.origin, header.rate_hz);
    if (!header.holds_beats) {
        if (leads < 1 || leads > lead_slots)
            throw InputError("{}: the number of leads is {}, outside 1 to {}", info.origin, leads, lead_slots);
        for (int i = 0; i < leads; ++i)
            header.leads.push_back(describe_lead(i, codes[i], steps_nv[i], header.rate_hz, info));
    }
    read_comment_and_check(stream, bytes, header.data_offset - fixed_header_bytes, info);
    return header;
}

}  // namespace tactus::ishne
