#include "core/record/scp/description.h"

#include <algorithm>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/binary/header_fields.h"

namespace tactus::scp {
namespace {

enum class Tag : uint8_t {
    last_name = 0,
    first_name = 1,
    patient_code = 2,
    birthdate = 5,
    sex = 8,
    acquiring_device = 14,
    technician = 22,
    date = 25,
    time = 26,
    free_text = 30,
    end = 255
};

void add_note(std::string_view field, RecordInfo& info) {
    if (std::string text = binary::field_text(field); !text.empty()) info.notes.push_back({0, "note", std::move(text)});
}

void read_patient_section(binary::ByteReader fields, RecordInfo& info) {
    std::map<Tag, std::string> values;
    while (fields.left() >= 3) {
        const auto tag = fields.next<Tag>();
        if (tag == Tag::end) break;
        values[tag] = fields.take(fields.next<uint16_t>());
        if (tag == Tag::free_text) add_note(values[tag], info);
    }
    // A field that is absent or short reads as zeros, which mean "unknown".
    const auto byte = [&](Tag tag, size_t at) -> int {
        return at < values[tag].size() ? static_cast<unsigned char>(values[tag][at]) : 0;
    };
    const auto date = [&](Tag tag) {
        return binary::Date{byte(tag, 0) | byte(tag, 1) << 8, byte(tag, 2), byte(tag, 3)};
    };
    const auto text = [&](Tag tag) { return binary::field_text(values[tag]); };
    binary::set_patient(
        {text(Tag::patient_code), text(Tag::first_name), text(Tag::last_name), byte(Tag::sex, 0), date(Tag::birthdate)},
        info);
    binary::set_detail("technician", text(Tag::technician), info);
    constexpr size_t model_offset = 8;
    constexpr size_t model_bytes = 6;
    if (const std::string& device = values[Tag::acquiring_device]; device.size() > model_offset)
        binary::set_detail("equipment", binary::field_text(device.substr(model_offset, model_bytes)), info);
    if (!values[Tag::time].empty())
        binary::set_start(date(Tag::date), byte(Tag::time, 0), byte(Tag::time, 1), byte(Tag::time, 2), info);
}

void read_statements(binary::ByteReader fields, bool are_coded, RecordInfo& info) {
    fields.take(8);  // whether and when they were confirmed
    for (int left = fields.next<uint8_t>(); left > 0; --left) {
        fields.take(1);  // its number
        std::string statement(fields.take(fields.next<uint16_t>()));
        // A coded one begins with its type, and has zero bytes between its parts.
        if (are_coded) std::ranges::replace(statement.erase(0, 1), '\0', ' ');
        add_note(statement, info);
    }
}

}  // namespace

void read_description(const Sections& sections, RecordInfo& info) {
    for (const SectionId id : {SectionId::patient, SectionId::statements, SectionId::coded_statements}) {
        if (!sections.has(id) || sections.open(id).left() == 0) continue;
        try {
            id == SectionId::patient ? read_patient_section(sections.open(id), info)
                                     : read_statements(sections.open(id), id == SectionId::coded_statements, info);
        } catch (const InputError& error) {
            info.warnings.emplace_back(error.what());
        }
    }
}

std::string lead_name(int code) {
    // Each run of names, with the code of its first. A "d" marks a lead that was derived from others.
    static constexpr std::array<std::pair<int, std::string_view>, 7> runs{{
        {1, "I II V1 V2 V3 V4 V5 V6 V7 V2R V3R V4R V5R V6R V7R X Y Z CC5 CM5 LA RA LL fI fE fC fA fM fF fH"},
        {31, "dI dII dV1 dV2 dV3 dV4 dV5 dV6 dV7 dV2R dV3R dV4R dV5R dV6R dV7R dX dY dZ dCC5 dCM5 dLA dRA dLL"},
        {54, "dfI dfE dfC dfA dfM dfF dfH III aVR aVL aVF -aVR V8 V9 V8R V9R D A J Defib Extern A1 A2 A3 A4"},
        {79, "dV8 dV9 dV8R dV9R dD dA dJ Chest V VR VL VF MCL MCL1 MCL2 MCL3 MCL4 MCL5 MCL6"},
        {98, "CC CC1 CC2 CC3 CC4 CC6 CC7 CM CM1 CM2 CM3 CM4 CM6 dIII daVR daVL daVF d-aVR dChest dV dVR dVL dVF"},
        {121, "CM7 CH5 CS5 CB5 CR5 ML AB1 AB2 AB3 AB4 ES AS AI S"},
        {147, "RL CV5RL CV6LL CV6LU V10"},
    }};
    for (const auto& [first, run] : runs) {
        const std::vector<std::string_view> names = split_words(run);
        if (code >= first && code < first + std::ssize(names)) return std::string(names[code - first]);
    }
    return {};
}

}  // namespace tactus::scp
