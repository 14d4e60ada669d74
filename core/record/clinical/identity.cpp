#include "core/record/clinical/identity.h"

#include <algorithm>

#include "core/base/text.h"
#include "core/record/clinical/time_stamp.h"

namespace tactus::clinical {
namespace {

/// DICOM's limit. A longer text is a description, and no name.
constexpr size_t longest_name = 64;

std::string sex_letter(std::string_view sex) {
    const std::string lower = lowercase(trimmed(sex));
    return lower.starts_with('f') ? "F" : lower.starts_with('m') ? "M" : "";
}

/// In the order of EDF+, so that a patient reads the same in every format.
std::string summary(const Identity& who) {
    return joined({who.code, sex_letter(who.sex), birthdate_of(who.birth), who.name});
}

}  // namespace

Identity identity_of(const RecordInfo& info) {
    const auto detail = [&](std::string_view key) {
        const auto found = info.details.find(key);
        return found == info.details.end() ? std::string() : found->second;
    };
    Identity who{detail("code"),     sex_letter(detail("sex")), stamp_of_birthdate(detail("birthdate")),
                 detail("name"),     detail("investigation"),   detail("technician"),
                 detail("equipment")};
    if (summary(who).empty() && info.patient.size() <= longest_name && info.patient.find('\n') == std::string::npos)
        who.name = info.patient;
    if (summary(who) != info.patient) who.comment = info.patient;
    return who;
}

void set_identity(const Identity& identity, RecordInfo& info) {
    const std::array<std::string, detail_keys.size()> values{
        identity.code,
        sex_letter(identity.sex),
        birthdate_of(identity.birth),
        identity.name,
        identity.investigation,
        identity.technician,
        identity.equipment == own_equipment ? "" : identity.equipment};
    for (size_t i = 0; i < values.size(); ++i) {
        if (!values[i].empty()) info.details[std::string(detail_keys[i])] = printable(values[i], false);
    }
    const auto is_told = [&](const std::string& field) { return identity.comment.find(field) != std::string::npos; };
    const bool comment_says_all = !identity.comment.empty() && is_told(identity.code) && is_told(identity.name);
    info.patient = printable(comment_says_all ? identity.comment : joined({summary(identity), identity.comment}), true);
}

std::string joined(const std::vector<std::string>& words) {
    std::string text;
    for (const std::string& word : words) {
        if (!trimmed(word).empty()) text.append(text.empty() ? "" : " ").append(trimmed(word));
    }
    return text;
}

std::string printable(std::string_view text, bool keeps_lines) {
    std::string plain(text);
    std::ranges::replace_if(
        plain, [&](unsigned char byte) { return (byte < ' ' || byte == 0x7F) && !(keeps_lines && byte == '\n'); }, ' ');

    // The space keeps the first bytes from being taken for a byte order mark.
    return to_utf8(' ' + plain).substr(1);
}

}  // namespace tactus::clinical
