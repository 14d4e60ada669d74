// The codes of ISO/IEEE 11073 (MDC) for leads and beats, which DICOM and HL7 aECG share.
#pragma once

#include "core/record/record.h"

namespace tactus::clinical {

struct Lead {
    int number;  ///< the same in SCP-ECG
    std::string_view name;
};

/// Null for a number that names no common lead.
const Lead* lead_numbered(int number);

/// In any letter case, and among words such as "Lead", "ECG" and "(Einthoven)". Null if it is no common lead.
const Lead* lead_named(std::string_view name);

struct BeatCode {
    char symbol;
    std::string_view number;     ///< as DICOM has it
    std::string_view reference;  ///< as aECG has it
    std::string_view meaning;
};

/// Of a beat that a device has found and not classified.
inline constexpr char unclassified_beat = 'Q';

/// A symbol without a code of its own gets that of an unclassified beat.
const BeatCode& beat_code(char symbol);

/// From a number or a reference. Empty if that is no beat's.
std::optional<char> beat_symbol(std::string_view code);

/// A record's annotations and notes, each either a beat without text or a comment.
std::vector<Annotation> beats_and_comments(const RecordInfo& info);

/// Undoes that for a comment: rhythm codes and markers get their symbols back.
Annotation from_comment(double time_s, double duration_s, std::string_view text);

}  // namespace tactus::clinical
