#pragma once

#include "core/ppd/models.h"
#include "core/ppd/probe.h"
#include "core/rhythm/watch/change_detector.h"
#include "core/rhythm/watch/event_log.h"
#include "core/rhythm/watch/scene.h"

namespace tactus::rhythm {

/// What one lead shows, in the order of both networks' classes. For a run, fibrillation is not told apart.
enum class Activity : uint8_t { ordinary, noise, tachycardia, fibrillation };

/// Watches for ventricular fibrillation and tachycardia, in the waveform itself and in runs of fast beats.
class VentricleWatch {
public:
    static constexpr size_t shortest_run = 5;

    VentricleWatch(const Models& models, ppd::Probe* probe) : models_(models), probe_(probe) {}

    /// Twice a second.
    void judge_stretch(const Scene& scene);

    /// Four times a second.
    void judge_burst(const Scene& scene);

    /// After each described beat.
    void judge_run(const Scene& scene);

    void report(const Scene& scene, EventLog& log);

private:
    struct Opinion {
        float evidence = 0;
        float fibrillation_logit = 0;
    };

    Opinion ask(const Network& network, std::span<const float> features, size_t classes);
    Opinion ask_all_leads(const Scene& scene, TimeSpan span);

    const Models& models_;
    ppd::Probe* probe_;
    Activations activations_;
    ChangeDetector sustained_{{.to_start = 7, .to_end = 14}};
    float fibrillation_logit_ = 0;  ///< against tachycardia, smoothed
    bool is_fibrillation_ = false;
    double kind_since_s_ = 0;
    float burst_evidence_ = 0;
    std::optional<TimeSpan> run_;
};

}  // namespace tactus::rhythm
