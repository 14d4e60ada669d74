// Derives the breathing wave and its rate from how the beats of an ECG vary.
#pragma once

#include <span>
#include <vector>

#include "core/breathing/qrs_measures.h"
#include "core/filter/iir.h"
#include "core/signal/beat.h"
#include "core/signal/history.h"
#include "core/signal/patient_type.h"

namespace tactus {

struct WavePoint {
    double time_s = 0;
    float value = 0;  ///< about -1 to 1, with either sign for breathing in; NaN where no breathing is clear
};

/// Follows each measure of each lead, and the interval, as a series. Their spectra are added, each the more the
/// clearer its peak, and the sum's peak is the rate. It cannot exceed half the heart rate.
class EcgBreathing {
public:
    explicit EcgBreathing(size_t leads, PatientType type = PatientType::adult);

    /// Takes every beat in order, with one entry a lead. Appends the wave up to this beat.
    void add(const Beat& beat, std::span<const std::optional<QrsMeasures>> leads, std::vector<WavePoint>& wave);

    /// Starts afresh with the next beat.
    void forget() { last_beat_s_ = per_min_ = std::nullopt; }

    /// Over the last half minute. Empty where no breathing is clear, or the beats have stopped.
    std::optional<double> breaths_per_min(double now_s) const;

private:
    struct Series {
        Series();
        void aim_at(double value, double size);

        std::optional<double> first;
        double from = 0;  ///< at the beat before, less the first value
        double to = 0;
        double scale = 0;  ///< of the QRS complex or the interval
        IirFilter high_pass;
        History values;
        double usual_rms = 0;
        bool drifts = false;
        std::vector<double> spectrum;  ///< sums to 1
        double smoothed_s = 0;
        double weight = 0;  ///< in the wave
        double wanted_weight = 0;
    };

    struct View;

    void restart(double time_s);
    void extend(double beat_s, std::vector<WavePoint>& wave);
    std::optional<View> view_of(Series& series, std::span<const double> gains) const;
    void judge();
    void weigh(std::span<const View> views);
    static bool has_faded(std::span<const View> views, double per_min);

    double speed_;
    std::vector<Series> series_;
    std::optional<double> last_beat_s_;  ///< this and the other times are slowed to an adult's
    bool last_was_ordinary_ = false;
    double start_s_ = 0;
    int64_t steps_ = 0;
    double spacing_s_ = 1;  ///< between the beats that are used
    std::optional<double> per_min_;
};

}  // namespace tactus
