// Reads what an SCP-ECG file says in words: the patient, the start, the statements and the names of leads.
#pragma once

#include "core/record/scp/sections.h"

namespace tactus::scp {

/// Fills in the patient, the start and the notes. A damaged section gives a warning, since the signal can do without.
void read_description(const Sections& sections, RecordInfo& info);

/// Empty for a lead that is unspecified, or a maker's own.
std::string lead_name(int code);

}  // namespace tactus::scp
