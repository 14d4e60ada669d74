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
        remove_note
    };

    static constexpr std::array<std::string_view, 8> kind_names{
        "label", "remove-beat", "move-beat", "set-wave", "remove-wave", "noise", "note", "remove-note"};

    Kind kind = Kind::label;
    double time_s = 0;
    double other_s = 0;
    std::string text;

    bool operator==(const Edit&) const = default;
};

/// What is undone as one.
using Step = std::vector<Edit>;

Interpretation with_edits(Interpretation interpretation, std::span<const Step> steps);

}  // namespace tactus::corrections
