// Who was recorded and by whom: the fields that EDF+ has, and the names given during a recording.
#pragma once

#include <array>
#include <functional>
#include <map>
#include <span>
#include <string>

namespace tactus {

struct Note;

/// The first four are the patient's, and the others the recording's. A birthdate is spelt as in 02-MAY-1951.
inline constexpr std::array<std::string_view, 7> detail_keys{"code",          "sex",        "birthdate", "name",
                                                             "investigation", "technician", "equipment"};

using Details = std::map<std::string, std::string, std::less<>>;

/// `<key>: value`, as WFDB headers spell such fields.
std::string detail_line(std::string_view key, std::string_view value);

/// Adds those of the text's lines that are such.
void read_details(std::string_view text, Details& details);

/// Whose signal it is in each part of a recording, as in "Ann; from 0:12:30 Ben". A name holds until the next one, and
/// the first also for what came before it.
std::string patient_in(std::span<const Note> notes);

}  // namespace tactus
