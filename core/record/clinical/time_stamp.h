// Dates and times as DICOM and HL7 spell them: YYYYMMDDhhmmss.ffffff.
#pragma once

#include "core/record/start_time.h"

namespace tactus::clinical {

/// It may end after the day, the hour or the minute. Separators and a time zone are ignored. Empty if it is impossible.
std::optional<StartTime> parse_time_stamp(std::string_view text);

/// With no day known, the date is 1 January 1970.
std::string time_stamp(const StartTime& time);

/// Takes that date for an unknown one, and its midnight for an unknown time.
std::optional<StartTime> known_part(std::optional<StartTime> time);

double seconds_between(const StartTime& from, const StartTime& to);

/// Between 19510502 and 02-MAY-1951. Empty if it is no date.
std::string birthdate_of(std::string_view stamp);
std::string stamp_of_birthdate(std::string_view birthdate);

}  // namespace tactus::clinical
