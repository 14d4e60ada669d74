// Turns the names, codes and dates of a binary header into a record's patient and start.
#pragma once

#include "core/record/record.h"

namespace tactus::binary {

struct Date {
    int year = 0;
    int month = 0;
    int day = 0;
};

struct PatientFields {
    std::string code;
    std::string first_name;
    std::string last_name;
    int sex = 0;  ///< by ISO 5218: 1 is male and 2 is female
    Date birthdate;
};

/// Fills in `patient` and `details`, without the fields that are empty or impossible.
void set_patient(const PatientFields& fields, RecordInfo& info);

/// Does nothing for an empty value.
void set_detail(std::string_view key, std::string_view value, RecordInfo& info);

/// Keeps a time whose date is impossible. Warns of what is impossible, unless it is zero or negative for "unknown".
void set_start(Date date, int hour, int minute, int second, RecordInfo& info);

}  // namespace tactus::binary
