// A label or a comment at some time in a record.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace tactus {

struct Annotation {
    static constexpr char comment = '"';

    double time_s = 0;
    char symbol = comment;  ///< WFDB's one-letter code, such as N for a normal beat
    std::string text;
    double duration_s = 0;

    /// The AAMI class, if this is a beat.
    std::optional<char> beat_class() const;

    /// A change of rhythm by one of WFDB's own codes, or one of Tactus's events. Such a text can name nobody.
    bool names_a_rhythm() const;

    /// Something that a person wrote or a device said.
    bool is_note() const { return !text.empty() && !names_a_rhythm(); }

    bool operator==(const Annotation&) const = default;
};

bool is_rhythm_code(std::string_view text);

/// The extensions of the files that a WFDB record's annotations are read from; the first that is there counts.
inline constexpr std::array<const char*, 4> annotators{"atr", "qrs", "ecg", "ann"};

class Record;
struct Note;

/// Those inside the file, or in the annotation file beside a WFDB header or a CSV table; in order of time.
std::vector<Annotation> stored_annotations(const Record& record);

/// The same for an export, which a damaged annotation file does not stop.
std::vector<Annotation> stored_annotations(const Record& record, std::vector<std::string>& warnings);

inline constexpr std::string_view alarm_note_prefix = "Alarm: ";
inline constexpr std::string_view phase_note_prefix = "Phase: ";

/// With a recording's marks, notes, phases and alarms among them. A phase that the recording ended in has no duration.
std::vector<Annotation> with_notes(std::vector<Annotation> annotations, std::span<const Note> notes);

/// Both together.
std::vector<Annotation> own_annotations(const Record& record);

}  // namespace tactus
