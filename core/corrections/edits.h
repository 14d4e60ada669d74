// The corrections that a reader can make, and applying them.
#pragma once

#include "core/corrections/interpretation.h"

namespace tactus::corrections {

/// One correction. It finds its beat by time, and so outlasts the analysis that it was made on.
struct Edit {
    enum class Kind : uint8_t {
        label,  ///< gives the beat there the class in `text`, or adds one
        remove_beat,
        move_beat,  ///< to `other_s`
        set_wave,   ///< puts the point named in `text` at `other_s`
        remove_wave,
        noise,  ///< until `other_s`
        note,
        remove_note,
        shape,    ///< moves the beat to the template that has the number `other_s`
        confirm,  ///< these three are of the episode that is named in `text`, until `other_s`
        reject,
        episode,
        strip,  ///< for the report, until `other_s` and with `text` as its caption
        remove_strip,
        start,  ///< at second `time_s` of day `other_s` since 1970, which is negative if unknown
        patient,
        conclusion,
        setup,  ///< the patient type and the leads of the analysis that was signed
        sign    ///< by the name in `text`, at Unix time `other_s`; `time_s` is a digest of the findings
    };

    static constexpr std::array<std::string_view, 19> kind_names{
        "label",       "remove-beat", "move-beat",  "set-wave", "remove-wave", "noise", "note",
        "remove-note", "shape",       "confirm",    "reject",   "episode",     "strip", "remove-strip",
        "start",       "patient",     "conclusion", "setup",    "sign"};

    Kind kind = Kind::label;
    double time_s = 0;
    double other_s = 0;
    std::string text;

    bool operator==(const Edit&) const = default;
};

/// What is undone as one.
using Step = std::vector<Edit>;

/// Changes the beats, and takes down the rest as the reading. corrected() then judges the rhythms again.
Interpretation with_edits(Interpretation interpretation, std::span<const Step> steps);

/// The steps for a part of the record. Anonymous ones lose every text and date.
std::vector<Step> steps_within(std::span<const Step> steps, std::optional<TimeSpan> span, bool is_anonymous);

/// How an analysis was made.
struct Setup {
    PatientType patient_type = PatientType::adult;
    std::vector<size_t> leads;  ///< empty for the usual ones
};

Edit edit_of(const Setup& setup);

/// The last that was signed, if the record has its leads.
std::optional<Setup> setup_in(std::span<const Step> steps, size_t channels);

}  // namespace tactus::corrections
