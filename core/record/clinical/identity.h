// The patient's and the recording's details, in the separate fields that clinical formats have for them.
#pragma once

#include "core/record/record.h"

namespace tactus::clinical {

struct Identity {
    std::string code;
    std::string sex;    ///< M or F; in reading, any word that begins so
    std::string birth;  ///< YYYYMMDD
    std::string name;
    std::string investigation;
    std::string technician;
    std::string equipment;
    std::string comment;  ///< the record's text about the patient, if the fields do not say it all
};

/// Stands for the equipment where a format needs some and none is known.
inline constexpr std::string_view own_equipment = "Tactus";

Identity identity_of(const RecordInfo& info);

/// Fills in the patient and the details.
void set_identity(const Identity& identity, RecordInfo& info);

/// Those that are not empty, with a space between.
std::string joined(const std::vector<std::string>& words);

/// Valid UTF-8 in which control characters are spaces, but for line feeds if those are kept.
std::string printable(std::string_view text, bool keeps_lines);

}  // namespace tactus::clinical
