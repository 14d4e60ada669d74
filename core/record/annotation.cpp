#include "core/record/annotation.h"

#include <algorithm>

#include "core/record/record.h"
#include "core/record/wfdb/annotations.h"
#include "core/record/wfdb/header.h"
#include "core/signal/beat.h"

namespace tactus {

std::optional<char> Annotation::beat_class() const {
    static constexpr std::array<std::string_view, 5> symbols{"NLRBejn", "AaJS", "VEr", "F", "/fQ?"};
    for (size_t i = 0; i < symbols.size(); ++i) {
        if (symbols[i].find(symbol) != std::string_view::npos) return beat_labels[i];
    }
    return std::nullopt;
}

std::vector<Annotation> own_annotations(const Record& record) {
    const RecordInfo& info = record.info();
    std::vector<Annotation> annotations = info.annotations;
    for (const Note& note : info.notes) {
        if (note.kind == "mark" || note.kind == "alarm" || note.kind == "note")
            annotations.push_back(
                {.time_s = note.time_s, .text = note.kind == "alarm" ? "Alarm: " + note.text : note.text});
    }
    std::filesystem::path path = info.origin;
    std::error_code ignored;
    if (path.extension() == ".hea") {
        for (const char* annotator : {"atr", "qrs", "ecg", "ann"}) {
            if (!std::filesystem::is_regular_file(path.replace_extension(annotator), ignored)) continue;
            annotations = wfdb::read_annotations(path, wfdb::read_header(info.origin).frame_rate_hz);
            break;
        }
    }
    std::ranges::stable_sort(annotations, {}, &Annotation::time_s);
    return annotations;
}

}  // namespace tactus
