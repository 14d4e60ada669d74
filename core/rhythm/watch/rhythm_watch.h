#pragma once

#include "core/ppd/quality.h"
#include "core/rhythm/watch/atria.h"
#include "core/rhythm/watch/av_block.h"
#include "core/rhythm/watch/contact.h"
#include "core/rhythm/watch/pace.h"
#include "core/rhythm/watch/ventricles.h"

namespace tactus::rhythm {

/// Names the rhythm from PPD's leads and beats. It steps through the signal at its own pace, behind the beat finder.
class RhythmWatch {
public:
    RhythmWatch(std::span<const ppd::Lead> leads, std::span<const Channel> channels, const Models& models,
                double shortest_pause_s, ppd::Probe* probe);

    void add_announced(const Beat& beat, float doubt) { announced_.emplace_back(beat, doubt); }
    void add_described(const Beat& beat) { described_.push_back(beat); }
    void add_quality(const QualitySecond& second) { qualities_.push_back(second); }

    /// Every beat before `settled_s` has been announced.
    void advance(double settled_s, double arrived_s, std::vector<Event>& out);

    /// Every beat has been described. What is running ends with the signal.
    void finish(double length_s, std::vector<Event>& out);

private:
    void step(double to_s);
    void take_announced(Beat beat);
    void take_described(Beat beat);
    void judge_noise();

    Scene scene_;
    EventLog log_;
    ContactWatch contact_;
    PaceWatch pace_;
    VentricleWatch ventricles_;
    AtriumWatch atria_;
    BlockWatch blocks_;
    ChangeDetector noise_{{.to_start = 5, .to_end = 3}};
    std::deque<std::pair<Beat, float>> announced_;
    std::deque<Beat> described_;
    std::deque<QualitySecond> qualities_;
    bool chain_is_whole_ = false;
    int64_t steps_ = 0;
};

}  // namespace tactus::rhythm
