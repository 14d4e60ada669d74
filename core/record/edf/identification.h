// The patient and recording fields of an EDF+ header, and their subfields.
#pragma once

#include "core/record/record.h"

namespace tactus::edf {

/// The text of an annotation that holds, in UTF-8, a patient whom the header cannot spell.
inline constexpr std::string_view patient_prefix = "Patient: ";

inline constexpr size_t identification_length = 80;

/// Fills in the patient and the details. Plain EDF has free text in both fields.
void read_identification(const std::string& patient_field, const std::string& recording_field, RecordInfo& info);

/// In ASCII, and cut to the field's length.
std::string patient_field(const RecordInfo& info);
std::string recording_field(const RecordInfo& info, std::string_view start_date);

}  // namespace tactus::edf
