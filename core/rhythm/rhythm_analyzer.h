// Runs all rhythm detectors over a stream of beats.
#pragma once

#include "core/rhythm/af_detector.h"
#include "core/rhythm/av_block_detector.h"
#include "core/rhythm/capture_detector.h"
#include "core/rhythm/lead_off_detector.h"
#include "core/rhythm/networks.h"
#include "core/rhythm/pattern_detector.h"
#include "core/rhythm/rate_detector.h"
#include "core/rhythm/vt_vf_detector.h"
#include "core/signal/findings.h"

namespace tactus::rhythm {

/// Names the rhythm from PPD's leads and beats. It steps through the signal at its own pace, behind the beat finder.
class RhythmAnalyzer {
public:
    RhythmAnalyzer(std::span<const ppd::Lead> leads, std::span<const Channel> channels, const Networks& networks,
                   const RateDetector::Settings& rates, ppd::Probe* probe);

    void add_announced(const Beat& beat, float uncertainty) { announced_.emplace_back(beat, uncertainty); }
    void add_described(Beat beat) { described_.push_back(std::move(beat)); }
    void add_cadence(Cadence cadence) { cadences_.push_back(cadence); }
    void add_quality(const QualitySecond& second) { qualities_.push_back(second); }

    /// For a signal whose unit is known to be wrong.
    void drop_calibration();

    /// Every beat before `settled_s` has been announced. Adds events and lone marks.
    void advance(double settled_s, double arrived_s, Findings& out);

    /// Every beat has been described. What is running ends with the signal.
    void finish(double length_s, Findings& out);

private:
    void step(double to_s);
    void take_announced(Beat beat);
    void take_described(Beat fresh);
    void judge_noise();
    void mark_spikes();
    void hand_over(Findings& out);

    RhythmContext context_;
    EventLog log_;
    LeadOffDetector lead_off_;
    RateDetector rate_;
    VtVfDetector ventricles_;
    AfDetector atria_;
    AvBlockDetector blocks_;
    PatternDetector patterns_;
    CaptureDetector capture_;
    Cusum noise_{{.to_start = 5, .to_end = 3}};  ///< in seconds; longer than a pause, so that one is no noise
    std::deque<std::pair<Beat, float>> announced_;
    std::deque<Beat> described_;
    std::deque<Cadence> cadences_;
    std::deque<QualitySecond> qualities_;
    std::vector<LoneMark> lone_marks_;
    double spikes_marked_until_s_ = 0;
    bool has_previous_beat_ = false;
    int64_t steps_ = 0;
};

}  // namespace tactus::rhythm
