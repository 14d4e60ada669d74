#include "core/record/edf/identification.h"

#include <algorithm>
#include <regex>

#include "core/base/ascii.h"
#include "core/base/text.h"

namespace tactus::edf {
namespace {

constexpr std::string_view unknown = "X";
constexpr std::string_view own_equipment = "Tactus";
constexpr std::span patient_keys = std::span(detail_keys).first<4>();
constexpr std::span recording_keys = std::span(detail_keys).last<3>();

bool is_date(std::string_view word) {
    static const std::regex date("[0-3][0-9]-(JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)-[0-9]{4}");
    return std::regex_match(word.begin(), word.end(), date);
}

std::string known_words(std::span<const std::string_view> words) {
    std::string known;
    for (const std::string_view word : words) {
        if (word != unknown) known.append(known.empty() ? "" : " ").append(word);
    }
    std::ranges::replace(known, '_', ' ');
    return known;
}

/// Further subfields go with the last.
void read_subfields(std::span<const std::string_view> words, std::span<const std::string_view> keys, Details& details) {
    for (size_t i = 0; i < std::min(keys.size(), words.size()); ++i) {
        const std::string value = known_words(i + 1 < keys.size() ? words.subspan(i, 1) : words.subspan(i));
        if (!value.empty()) details[std::string(keys[i])] = value;
    }
}

/// Letters without an ASCII spelling make a word unknown, and not a row of question marks.
std::string subfield(std::string_view text) {
    std::string word(trimmed(to_ascii(text)));
    std::ranges::replace(word, ' ', '_');
    return word.empty() || std::ranges::count(word, '?') > std::ranges::count(text, '?') ? std::string(unknown) : word;
}

std::string_view detail(const RecordInfo& info, std::string_view key, std::string_view otherwise = {}) {
    const auto found = info.details.find(key);
    return found == info.details.end() ? otherwise : found->second;
}

}  // namespace

void read_identification(const std::string& patient_field, const std::string& recording_field, RecordInfo& info) {
    const std::vector<std::string_view> patient = split_words(patient_field);
    info.patient = known_words(patient);
    const bool has_subfields = patient.size() >= patient_keys.size() &&
                               (patient[1] == "F" || patient[1] == "M" || patient[1] == unknown) &&
                               (patient[2] == unknown || is_date(patient[2]));
    if (has_subfields) read_subfields(patient, patient_keys, info.details);

    const std::vector<std::string_view> recording = split_words(recording_field);
    if (recording.size() >= 2 && recording[0] == "Startdate") {
        read_subfields(std::span(recording).subspan(2), recording_keys, info.details);
    } else {
        read_subfields(recording, recording_keys.first<1>(), info.details);
    }
    if (detail(info, "equipment") == own_equipment) info.details.erase("equipment");
}

std::string patient_field(const RecordInfo& info) {
    // Sex, birthdate and a letter of the name must still fit.
    constexpr size_t longest_code = 64;
    const std::string sex = lowercase(detail(info, "sex"));
    const std::string_view birthdate = detail(info, "birthdate");
    const bool is_all_in_fields =
        info.details.contains("code") || info.details.contains("birthdate") || info.patient == detail(info, "sex");
    const std::string field = subfield(detail(info, "code")).substr(0, longest_code) + ' ' +
                              (sex.starts_with('f')   ? 'F'
                               : sex.starts_with('m') ? 'M'
                                                      : 'X') +
                              ' ' + std::string(is_date(birthdate) ? birthdate : unknown) + ' ' +
                              subfield(detail(info, "name", is_all_in_fields ? "" : std::string_view(info.patient)));
    return field.substr(0, identification_length);
}

std::string recording_field(const RecordInfo& info, std::string_view start_date) {
    // Each subfield must be there, so the first two leave room for the rest.
    constexpr size_t longest_subfield = 27;
    const std::string field = "Startdate " + std::string(start_date) + ' ' +
                              subfield(detail(info, "investigation")).substr(0, longest_subfield) + ' ' +
                              subfield(detail(info, "technician")).substr(0, longest_subfield) + ' ' +
                              subfield(detail(info, "equipment", own_equipment));
    return field.substr(0, identification_length);
}

}  // namespace tactus::edf
