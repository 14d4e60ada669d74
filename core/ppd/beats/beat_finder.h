// The QRS detector: decides which candidates are beats.
#pragma once

#include "core/ppd/beats/context_features.h"
#include "core/ppd/networks.h"
#include "core/signal/beat.h"

namespace tactus::ppd {

struct FoundBeat {
    Beat beat;
    int64_t anchor = 0;         ///< the sample at the centre of the complex's energy
    std::vector<size_t> leads;  ///< those that have signal, the clearest first
    std::array<Vote, most_leads> votes{};
    float uncertainty = 0;  ///< the finder's, just then
};

/// Decides which candidates are beats. A clear case is settled at once; a doubtful one waits for what follows.
class BeatFinder {
public:
    struct Settings {
        float sure_logit;       ///< a verdict at least this far from even odds does not wait
        size_t preferred_lead;  ///< gives the beat's time unless another is much clearer
        bool takes_shortcuts;   ///< in a steady rhythm, plain peaks are settled without the networks
    };

    BeatFinder(std::span<const Lead> leads, const Networks& networks, Settings settings, Probe* probe);

    /// After the leads have finished a block.
    void finish_block();

    /// Takes in the signal up to `tick`, which is within the block.
    void advance(int64_t tick, std::vector<FoundBeat>& out);

    /// No beat before this time is still to come.
    double settled_s() const {
        return !queue_.empty()       ? queue_.front().time_s()
               : !low_peaks_.empty() ? low_peaks_[0].time_s()
                                     : scanner_.scanned_s();
    }

    /// About 0 while the verdicts are clear, and 1 or more where noise leaves them to chance.
    float uncertainty() const { return memory_.uncertainty; }

    float agreement(size_t lead) const { return scanner_.agreement(lead); }

private:
    void take(const Peak& peak, std::vector<FoundBeat>& out);
    bool is_steady() const;
    void queue_low_peaks();
    bool accept_if_plain(Candidate& candidate, std::vector<FoundBeat>& out);
    void collect_votes(Candidate& candidate, bool may_borrow);
    void judge_queue(std::vector<FoundBeat>& out);
    void settle(const Candidate& candidate, float logit, bool is_borrowed, std::vector<FoundBeat>& out);
    std::optional<float> judge_first();
    float ask(const ContextFeatures& features);
    void reject(const Candidate& candidate, float logit);
    bool may_hide_beats(double interval_s) const;
    void accept(const Candidate& candidate, float logit, bool is_borrowed, FoundBeat& found);
    std::vector<size_t> rank_leads(const Candidate& candidate);
    double main_deflection_s(size_t lead, int64_t anchor, bool like_the_last);

    std::span<const Lead> leads_;
    const Network& context_network_;
    Settings settings_;
    Probe* probe_;
    CandidateScanner scanner_;
    Activations activations_;
    std::deque<Candidate> queue_;
    std::vector<Peak> low_peaks_;  ///< since the last beat; they are judged only if the next does not come in time
    double next_due_by_s_ = 0;
    std::optional<ContextFeatures> waiting_features_;
    BeatMemory memory_;
    int64_t next_tick_ = 0;
    size_t timing_lead_;
    const Template* last_template_ = nullptr;
    float last_polarity_ = 0;
    std::optional<double> last_beat_s_;
    double last_verdict_s_ = 0;
    bool gap_since_last_ = false;
    int artefacts_since_last_ = 0;
};

}  // namespace tactus::ppd
