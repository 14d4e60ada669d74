#include "core/record/binary/header_fields.h"

#include <fmt/core.h>

#include <array>

#include "core/base/text.h"

namespace tactus::binary {
namespace {

std::optional<StartTime> midnight_of(Date date) {
    if (date.year <= 0 || date.year > 9999 || date.month <= 0 || date.day <= 0) return std::nullopt;
    return parse_start_time("0:0:0", fmt::format("{}/{}/{}", date.day, date.month, date.year));
}

}  // namespace

void set_detail(std::string_view key, std::string_view value, RecordInfo& info) {
    if (!value.empty()) info.details[std::string(key)] = value;
}

void set_patient(const PatientFields& fields, RecordInfo& info) {
    static constexpr std::array months{"JAN", "FEB", "MAR", "APR", "MAY", "JUN",
                                       "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"};
    const auto add = [&](std::string_view key, std::string_view value) {
        set_detail(key, value, info);
        if (!value.empty()) info.patient.append(info.patient.empty() ? "" : " ").append(value);
    };
    add("code", fields.code);
    add("sex", fields.sex == 1 ? "M" : fields.sex == 2 ? "F" : "");
    // A year of two digits leaves the century of a birth open.
    if (const Date born = fields.birthdate; born.year >= 1000 && midnight_of(born))
        add("birthdate", fmt::format("{:02}-{}-{}", born.day, months.at(born.month - 1), born.year));
    add("name", trimmed(fields.first_name + ' ' + fields.last_name));
}

void set_start(Date date, int hour, int minute, int second, RecordInfo& info) {
    const std::optional<StartTime> midnight = midnight_of(date);
    const bool is_dated = date.year > 0 || date.month > 0 || date.day > 0;
    const bool is_timed = hour >= 0 && minute >= 0 && second >= 0;
    if (!is_timed || (!is_dated && hour + minute + second == 0)) return;
    info.start = parse_start_time(fmt::format("{}:{}:{}", hour, minute, second), "");
    if (info.start && midnight) info.start->day = midnight->day;
    if (!info.start || (is_dated && !midnight))
        info.warnings.push_back(fmt::format("{}: its start, '{}-{:02}-{:02} {:02}:{:02}:{:02}', is no date and time",
                                            info.origin, date.year, date.month, date.day, hour, minute, second));
}

}  // namespace tactus::binary
