// Finds the pulses of a photoplethysmogram as its samples come.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/filter/slow_sampler.h"
#include "core/signal/history.h"
#include "core/signal/patient_type.h"

namespace tactus {

/// One upstroke. Noise has them too: PulseRate judges whether they are a pulse.
struct Pulse {
    double foot_s = 0;                 ///< where the tangent at the steepest point meets the level before it
    double steepest_s = 0;             ///< which is the better time for intervals
    std::optional<double> interval_s;  ///< since the one before; absent at the start and after a gap
    double steepness = 0;              ///< in the signal's unit a second
    double likeness = 0;               ///< the correlation of its shape with one of the two before
    double skewness = 0;               ///< of the slope: well above 0 where the wave rises faster than it falls

    bool operator==(const Pulse&) const = default;
};

/// Takes any gain and either polarity. The pulses do not depend on how the samples are cut into blocks, and each is
/// given about 0.4 s after its steepest point; sooner for a faster heart.
class PulseDetector {
public:
    static bool takes_rate(double rate_hz, PatientType type);

    explicit PulseDetector(double rate_hz, PatientType type = PatientType::adult);

    /// Appends the pulses that these samples complete. A missing sample is NaN.
    void push(std::span<const double> samples, std::vector<Pulse>& out);

    /// Pulses that were steepest before this time have all been given.
    double decided_s() const;

    /// 1, or -1 where the signal falls as the blood comes, as raw light does.
    int polarity() const { return polarity_; }

private:
    struct Upstroke {
        int64_t at;
        double steepest_s;
        float slope;
    };

    void step(SlowSampler::Sample sample, std::vector<Pulse>& out);
    void follow_polarity();
    bool is_upstroke(int64_t at) const;
    float usual_slope() const;
    Pulse describe(int64_t at) const;
    float rise(int64_t at) const { return static_cast<float>(polarity_) * slopes_[at]; }
    float steepest_between(int64_t first, int64_t end) const;
    double seconds_at(double sample) const;

    double speed_;
    SlowSampler sampler_;
    double delay_s_;
    IirFilter high_pass_;
    double last_value_ = 0;
    History slopes_;
    int64_t last_missing_ = -1;
    double skewness_ = 0;
    double lasting_skewness_ = 0;
    double polarity_known_s_ = 2;
    int polarity_ = 1;
    std::optional<Upstroke> last_;
    std::optional<Upstroke> before_last_;
};

}  // namespace tactus
