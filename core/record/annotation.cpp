#include "core/record/annotation.h"

#include <algorithm>
#include <utility>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/files.h"
#include "core/record/record.h"
#include "core/record/text/annotation_table.h"
#include "core/record/wfdb/annotations.h"
#include "core/record/wfdb/header.h"
#include "core/signal/beat.h"
#include "core/signal/event.h"

namespace tactus {

std::optional<char> Annotation::beat_class() const {
    static constexpr std::array<std::string_view, 5> symbols{"NLRBejn", "AaJS", "VEr", "F", "/fQ?"};
    for (size_t i = 0; i < symbols.size(); ++i) {
        if (symbols[i].find(symbol) != std::string_view::npos) return beat_labels[i];
    }
    return std::nullopt;
}

bool is_rhythm_code(std::string_view text) {
    // Those of the MIT-BIH arrhythmia and malignant ventricular ectopy databases, and of the long-term AF one.
    static constexpr std::array codes{"(AB",  "(AFIB", "(AFL", "(ASYS", "(B",     "(BI",   "(BII", "(BIII", "(HGEA",
                                      "(IVR", "(J",    "(N",   "(NOD",  "(NOISE", "(NSR",  "(P",   "(PM",   "(PREX",
                                      "(SBR", "(SVTA", "(T",   "(VER",  "(VF",    "(VFIB", "(VFL", "(VT"};
    return std::ranges::count(codes, text) > 0;
}

bool Annotation::names_a_rhythm() const {
    return (symbol == '+' && is_rhythm_code(text)) || (duration_s > 0 && std::ranges::count(event_names, text) > 0);
}

std::vector<Annotation> stored_annotations(const Record& record) {
    const RecordInfo& info = record.info();
    const std::filesystem::path origin = info.origin;
    std::vector<Annotation> annotations = info.annotations;
    std::error_code ignored;
    for (const char* annotator : lowercase(origin.extension().string()) == ".hea"
                                     ? std::span<const char* const>(annotators)
                                     : std::span<const char* const>()) {
        const std::filesystem::path path = companion_of(origin, annotator);
        if (!is_regular_file(path, ignored)) continue;
        annotations = wfdb::read_annotations(path, wfdb::read_header(origin).frame_rate_hz);
        break;
    }
    if (annotations.empty() && origin.extension() == ".csv")
        annotations = read_annotation_table(annotation_table_of(origin));
    std::ranges::stable_sort(annotations, {}, &Annotation::time_s);
    return annotations;
}

std::vector<Annotation> stored_annotations(const Record& record, std::vector<std::string>& warnings) {
    try {
        return stored_annotations(record);
    } catch (const InputError& error) {
        warnings.push_back(fmt::format("{}; its annotations are left out", error.what()));
        return {};
    }
}

std::vector<Annotation> with_notes(std::vector<Annotation> annotations, std::span<const Note> notes) {
    bool is_named = false;
    std::optional<size_t> phase;
    for (const Note& note : notes) {
        if (note.kind == "phase") {
            if (phase) annotations[*phase].duration_s = note.time_s - annotations[*phase].time_s;
            phase = note.text.empty() ? std::nullopt : std::optional(annotations.size());
            if (phase)
                annotations.push_back({.time_s = note.time_s, .text = std::string(phase_note_prefix) + note.text});
        }
        const bool changes_patient = note.kind == "patient" && std::exchange(is_named, true);
        const std::string_view prefix = note.kind == "alarm" ? alarm_note_prefix
                                        : changes_patient    ? "Patient from here: "
                                                             : "";
        if (!prefix.empty() ||
            (!note.text.empty() && (note.kind == "mark" || note.kind == "note" || note.kind == "continues")))
            annotations.push_back({.time_s = note.time_s, .text = std::string(prefix) + note.text});
    }
    std::ranges::stable_sort(annotations, {}, &Annotation::time_s);
    return annotations;
}

std::vector<Annotation> own_annotations(const Record& record) {
    return with_notes(stored_annotations(record), record.info().notes);
}

}  // namespace tactus
