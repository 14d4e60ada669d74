// Counts the breaths of an impedance or belt channel as its samples come.
#pragma once

#include <deque>
#include <span>

#include "core/base/statistics.h"
#include "core/breathing/swing_finder.h"
#include "core/filter/slow_sampler.h"
#include "core/signal/history.h"
#include "core/signal/patient_type.h"

namespace tactus {

/// Takes any gain and either polarity. Nothing depends on how the samples are cut into blocks.
///
/// It first learns how deep a breath is, from a few that are regular and alike. After that it counts every swing of a
/// good part of that depth, however irregular, and keeps the depth through a held breath.
class BreathDetector {
public:
    static bool takes_rate(double rate_hz, PatientType type);

    explicit BreathDetector(double rate_hz, PatientType type = PatientType::adult);

    /// A missing sample is NaN.
    void push(std::span<const double> samples);

    /// Where it is known. A slow heart's ripple cannot be told from fast breathing without it.
    void set_heart_rate(std::optional<double> bpm) { heart_bpm_ = bpm; }

    /// Over the last six breaths. Empty on noise, and once about two breaths are overdue.
    std::optional<double> breaths_per_min() const;

    /// Since the chest last began to move in or out, not counting gaps. Empty while samples are missing, and until
    /// there have been breaths.
    std::optional<double> since_breath_s() const;

private:
    void step(SlowSampler::Sample sample);
    double recent_range() const;
    Swing with_likeness(Swing swing, const std::deque<Swing>& earlier) const;
    void scout(const Swing& swing);
    void count(const Swing& swing);
    std::optional<double> judge_cycle_s() const;

    double speed_;
    SlowSampler sampler_;
    double last_value_ = 0;
    History values_;
    History slopes_;
    bool is_missing_ = false;
    std::optional<double> heart_bpm_;

    SwingFinder scout_;  ///< goes by the size of the wave as it is now, whatever it holds
    std::deque<Swing> scouted_;
    SwingFinder counter_;  ///< goes by the depth of the breaths
    std::deque<Swing> counted_;
    Recent<16> depths_;
    std::optional<double> proven_depth_;
    int64_t proven_at_ = 0;
    bool is_breathing_ = false;
    std::optional<double> cycle_s_;
    int64_t still_samples_ = 0;
};

}  // namespace tactus
