// Detects ventricular tachycardia and fibrillation.
#pragma once

#include "core/ppd/probe.h"
#include "core/rhythm/context.h"
#include "core/rhythm/cusum.h"
#include "core/rhythm/event_log.h"
#include "core/rhythm/networks.h"

namespace tactus::rhythm {

/// 100 a minute, with an allowance for the timing of wide beats.
inline constexpr double slowest_vt_interval_s = 0.615;

/// What one lead shows, in the order of both networks' classes. For a run, fibrillation is not told apart.
enum class Activity : uint8_t { ordinary, noise, tachycardia, fibrillation };

/// Finds ventricular fibrillation and tachycardia, in the waveform itself and in runs of fast beats.
class VtVfDetector {
public:
    /// The usual definition of a tachycardia that alarms.
    static constexpr size_t shortest_run = 5;

    VtVfDetector(const Networks& networks, ppd::Probe* probe) : networks_(networks), probe_(probe) {}

    /// Twice a second.
    void judge_segment(const RhythmContext& context);

    /// Four times a second.
    void judge_burst(const RhythmContext& context);

    /// After each described beat.
    void judge_run(const RhythmContext& context);

    void report(const RhythmContext& context, EventLog& log);

private:
    struct Verdict {
        float evidence = 0;
        float fibrillation_logit = 0;
    };

    Verdict classify(const Network& network, std::span<const float> features, size_t classes);
    Verdict classify_all_leads(const RhythmContext& context, TimeSpan span);

    const Networks& networks_;
    ppd::Probe* probe_;
    Activations activations_;

    /// Three clear segments start an episode, and five end it.
    Cusum sustained_{{.to_start = 7, .to_end = 14}};
    float fibrillation_logit_ = 0;  ///< against tachycardia, smoothed
    bool is_fibrillation_ = false;
    double kind_since_s_ = 0;
    float burst_evidence_ = 0;
    std::optional<TimeSpan> run_;
};

}  // namespace tactus::rhythm
