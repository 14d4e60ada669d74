#pragma once

#include <deque>

#include "core/ppd/beats/beat_finder.h"
#include "core/ppd/classes/class_features.h"

namespace tactus::ppd {

/// Gives found beats their waves and their class, once the signal after them is known.
class BeatDescriber {
public:
    struct Settings {
        double hindsight_s;  ///< how long a beat waits, so that later ones go into its group's average
        size_t most_leads_marked;
    };

    BeatDescriber(std::span<const Lead> leads, std::span<const Channel> channels, const Models& models,
                  Settings settings, Probe* probe);

    void add(FoundBeat found);

    /// No beat before `settled_s` is still to be added.
    void advance(double settled_s, std::vector<Beat>& out);

    /// Describes every waiting beat now.
    void flush(std::vector<Beat>& out);

private:
    struct Waiting {
        FoundBeat found;
        std::vector<BeatOnLead> on_leads;
        Timing timing;
    };

    struct OnLead {
        ShapeBank<BeatGroup> groups;
        WaveMarker marker;
    };

    void group_next();
    Beat describe(Waiting& waiting);
    void add_class_logits(const BeatToClassify& subject, const Waiting& waiting, std::span<float> sums);

    std::span<const Lead> leads_;
    const Network& class_network_;
    Settings settings_;
    Probe* probe_;
    std::vector<OnLead> on_leads_;
    RhythmMemory rhythm_;
    Activations activations_;
    std::deque<FoundBeat> ungrouped_;
    std::deque<Waiting> waiting_;
    int64_t previous_anchor_ = 0;
    uint32_t groups_numbered_ = 0;
};

}  // namespace tactus::ppd
