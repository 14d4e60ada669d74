// Delineates and classifies beats after they are detected.
#pragma once

#include <deque>

#include "core/ppd/beats/beat_finder.h"
#include "core/ppd/classes/class_features.h"

namespace tactus::ppd {

/// Gives found beats their waves and their class, once the signal after them is known. Each lead's share of the work
/// depends on no other's, so it is planned in order and can then be carried out on several threads.
class BeatDescriber {
public:
    struct Settings {
        double lookahead_s;  ///< how long a beat waits, so that later ones go into its cluster's average
        size_t most_leads_marked;
    };

    BeatDescriber(std::span<const Lead> leads, std::span<const Channel> channels, const Networks& networks,
                  Settings settings, Probe* probe);

    void add(FoundBeat found);

    /// No beat before `settled_s` is still to be added. With infinity, every waiting beat is described.
    void plan(double settled_s);

    /// Before the leads forget the signal that the plan needs.
    void carry_out(size_t threads, std::vector<Beat>& out);

private:
    struct Share {
        BeatOnLead beat;
        Waves waves;
        std::array<float, beat_labels.size()> class_logits{};
    };

    struct Waiting {
        FoundBeat found;
        std::vector<Share> shares;  ///< the clearest lead first
        Timing timing;
    };

    struct Step {
        enum class Kind { cluster, mark, mark_and_classify };

        Kind kind;
        const Waiting* waiting;
        Share* share;
    };

    struct OnLead {
        TemplateBank<BeatCluster> clusters;
        Delineator delineator;
        Activations activations;
        std::vector<Step> steps;
    };

    void plan_clustering();
    void plan_marking(Waiting& waiting);
    size_t leads_described(const Waiting& waiting) const;
    void cluster(const Step& step);
    void mark(const Step& step);
    Beat join_shares(Waiting& waiting);

    std::span<const Lead> leads_;
    const Network& class_network_;
    Settings settings_;
    Probe* probe_;
    std::vector<OnLead> on_leads_;
    RhythmMemory rhythm_;
    std::deque<FoundBeat> unclustered_;
    std::deque<Waiting> waiting_;
    size_t planned_ = 0;  ///< how many of those are to be marked
    int64_t previous_anchor_ = 0;
    uint32_t clusters_numbered_ = 0;
};

}  // namespace tactus::ppd
