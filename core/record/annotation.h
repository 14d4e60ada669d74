// A label or a comment at some time in a record.
#pragma once

#include <optional>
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

    bool operator==(const Annotation&) const = default;
};

class Record;

/// Those inside the file, a recording's notes, or the WFDB annotation file beside a header; in order of time.
std::vector<Annotation> own_annotations(const Record& record);

}  // namespace tactus
