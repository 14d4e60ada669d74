// Delineates beats after they are detected, and sketches them for the classifiers.
#pragma once

#include <deque>

#include "core/ppd/beats/beat_finder.h"
#include "core/ppd/classes/beat_sketch.h"
#include "core/ppd/waves/delineator.h"

namespace tactus::ppd {

struct DescribedBeat {
    Beat beat;
    BeatSketch sketch;
};

/// Gives found beats their waves, once the signal after them is known. Each lead's share of the work
/// depends on no other's, so it is planned in order and can then be carried out on several threads.
class BeatDescriber {
public:
    struct Settings {
        double lookahead_s;  ///< how long a beat waits, so that later ones go into its cluster's average
        size_t most_leads_marked;
        bool lends_marks;  ///< see Delineator
        std::pmr::memory_resource* sketch_memory;
    };

    BeatDescriber(std::span<const Lead> leads, std::span<const Channel> channels, const Networks& networks,
                  Settings settings, Probe* probe);

    void add(FoundBeat&& found);

    /// No beat before `settled_s` is still to be added. With infinity, every waiting beat is described.
    void plan(double settled_s);

    /// Before the leads forget the signal that the plan needs.
    void carry_out(size_t threads, std::vector<DescribedBeat>& out);

private:
    struct Share {
        BeatOnLead beat;
        Waves waves;
        bool is_lent = false;
        LeadSketch* sketch = nullptr;  ///< if the lead is one of those classified
    };

    struct Waiting {
        Waiting(FoundBeat&& beat, std::pmr::memory_resource* memory)
            : found(std::move(beat)),
              sketch{.time_s = found.beat.time_s,
                     .confidence = found.beat.confidence,
                     .leads = std::pmr::vector<LeadSketch>(memory)} {}

        FoundBeat found;
        std::vector<Share> shares;  ///< the clearest lead first
        BeatSketch sketch;
        double earliness = 0;  ///< log of the interval before, against the usual one
    };

    struct Step {
        enum class Kind { cluster, mark };

        Kind kind;
        const Waiting* waiting;
        Share* share;
    };

    struct OnLead {
        TemplateBank<BeatCluster> clusters;
        Delineator delineator;
        std::vector<Step> steps;
    };

    void plan_clustering();
    void keep_classified_leads(std::vector<size_t>& leads);
    void plan_marking(Waiting& waiting);
    size_t leads_described(const Waiting& waiting) const;
    void cluster(const Step& step);
    void mark(const Step& step);
    bool repeats(const Waiting& waiting);
    DescribedBeat join_shares(Waiting& waiting);

    std::span<const Lead> leads_;
    Settings settings_;
    IntegerNetwork network_;
    std::vector<OnLead> on_leads_;
    Recent<10> intervals_s_;
    std::vector<size_t> classified_leads_;
    std::deque<FoundBeat> unclustered_;
    std::deque<Waiting> waiting_;
    size_t planned_ = 0;  ///< how many of those are to be marked
    int64_t previous_anchor_ = 0;

    /// The last beat that did not repeat another, if it can be repeated.
    struct Original {
        double before_s;
        std::array<size_t, most_leads_classified> leads;
        int repeats = 0;
    };
    std::optional<Original> original_;
    int64_t beats_since_spike_ = INT32_MAX;
};

}  // namespace tactus::ppd
