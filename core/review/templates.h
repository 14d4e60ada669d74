// Groups beats into templates, orders a template's beats, and makes the steps that change many at once.
#pragma once

#include "core/base/progress.h"
#include "core/corrections/edits.h"
#include "core/record/record.h"

namespace tactus::review {

/// Places in an interpretation's beats.
using BeatList = std::vector<uint32_t>;

/// The beats that have one shape and one class.
struct Template {
    uint32_t shape = 0;
    char label = 'Q';
    BeatList beats;  ///< in order of time
};

/// The commonest first.
std::vector<Template> templates_of(const Interpretation& interpretation);

/// So many of them, spread evenly.
BeatList some_of(std::span<const uint32_t> beats, size_t most);

/// A beat's interval as a share of the usual one there.
std::optional<double> share_of_usual_interval(const Interpretation& interpretation, size_t beat);

/// The earliest first.
BeatList by_prematurity(const Interpretation& interpretation, BeatList beats);

/// The least like their average first. It reads each beat, and throws Cancelled when `progress` says no.
BeatList by_likeness(Record& record, const Interpretation& interpretation, BeatList beats,
                     const Progress& progress = {});

/// Those that the analysis is unsure of and no reader has labelled, the most doubtful first.
BeatList doubtful_beats(const Interpretation& interpretation);

/// Gives each the label, and marks it as reviewed.
corrections::Step labelling(const Interpretation& interpretation, std::span<const uint32_t> beats, char label);

/// Says that their shape is a conducted one: those that come early are S, unless the atria fibrillate, and the rest N.
corrections::Step labelling_conducted(const Interpretation& interpretation, std::span<const uint32_t> beats);

/// A shape that is called N keeps its early beats S. A template of S beats that is called N is meant to lose them.
corrections::Step labelling(const Interpretation& interpretation, const Template& whole, char label);

corrections::Step removing(const Interpretation& interpretation, std::span<const uint32_t> beats);

/// Into a new template.
corrections::Step splitting_off(const Interpretation& interpretation, std::span<const uint32_t> beats);

/// Into one, with the class of the largest.
corrections::Step merging(const Interpretation& interpretation, std::span<const Template> templates);

}  // namespace tactus::review
