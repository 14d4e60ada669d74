// The strips that the beat classifiers learn from, with what is known of each beat.
#pragma once

#include "core/ppd/classes/beat_sketch.h"
#include "core/training/fit/composer.h"

namespace tactus::fit {

struct BeatTarget {
    std::optional<uint8_t> label;  ///< an index of ClassVerdict's logits
    std::optional<bool> is_af;
    float interest = 0;  ///< how often the beats around it are to be shown
};

/// A strip's beats as the first pass found them.
struct SketchedStrip {
    std::vector<ppd::BeatSketch> sketches;
    std::vector<BeatTarget> targets;
};

using TakeStrip = std::function<void(SketchedStrip)>;

/// What a strip's labels can be trusted for.
struct Trust {
    bool beats = true;  ///< every beat is marked, so anything else is none
    bool classes = true;
    bool af = true;
    bool rhythms = true;  ///< without rhythm labels, AF is ruled out only where the beats' labels explain the intervals
};

SketchedStrip sketch_strip(const Strip& strip, Trust trust, Lookahead lookahead, const Models& models);

/// Each of these gives versions of its source with other leads, speeds, noise and devices.
void sketch_record(const std::filesystem::path& header, const Corpus& corpus, const Models& models, Random& random,
                   const TakeStrip& take);
void sketch_short_strip(const LabelledStrip& labelled, const Corpus& corpus, const Models& models, Random& random,
                        const TakeStrip& take);
void sketch_composed(const Corpus& corpus, const Models& models, Random& random, const TakeStrip& take);

}  // namespace tactus::fit
