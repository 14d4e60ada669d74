#include "core/pulse/pulse_detector.h"

#include "core/filter/likeness.h"

namespace tactus {
namespace {

// All times and frequencies here are an adult's. A faster heart's signal is taken as that much slower.

/// Mains hum folds to 20 Hz or more at this rate, where it cannot pass for a pulse.
constexpr double work_rate_hz = 80;

/// Under this an upstroke falls between two samples.
constexpr double lowest_rate_hz = 10;

/// Breathing sways the level below this band, and a pulse has next to nothing above it.
constexpr double low_edge_hz = 0.5;
constexpr double high_edge_hz = 8;

constexpr int64_t samples_in(double duration_s) {
    return static_cast<int64_t>(duration_s * work_rate_hz + 1e-6);
}

/// A dropout this short hides no upstroke.
constexpr double longest_dropout_s = 0.05;

/// Even a clipped pulse moves within this time.
constexpr double flat_after_s = 1;

/// The part of a pulse that is compared, around its steepest point. It is systole, whose shape the rate hardly changes.
constexpr int64_t shape_before = samples_in(0.2);
constexpr int64_t shape_after = samples_in(0.35);

/// An upstroke is the steepest this far to each side, which leaves room for 300 a minute.
constexpr int64_t refractory = samples_in(0.17);

/// Ejection takes longer than this; what is quicker is a spike or hum.
constexpr int64_t shortest_rise = samples_in(0.05);

/// What the low-pass leaves of hum is far under this, and a pulse beneath hum of five times its size is above.
constexpr double least_slope_in_jitters = 0.005;

/// Each stretch this long holds a pulse, down to 30 a minute. The median of three passes over one artefact.
constexpr int64_t level_span = samples_in(2);
constexpr int64_t kept = 4 * level_span;

/// Of the usual upstroke's slope. A premature beat's pulse may be this weak.
constexpr float weakest_share = 0.25F;

/// The dicrotic wave comes within this time of its upstroke, and is far less steep.
constexpr int64_t dicrotic_within = samples_in(0.5);
constexpr float dicrotic_share = 0.55F;

/// The polarity is that of the slope's skewness, which is measured this often, and over this long.
constexpr int64_t skewness_every = samples_in(0.25);
constexpr int64_t skewness_span = samples_in(4);

/// A sensor does not turn over, so a movement of a few seconds must not turn the polarity.
constexpr double polarity_memory_s = 30;
constexpr double turning_skewness = 0.1;

double skewness_of(std::span<const float> values) {
    const double centre = mean(values);
    double squares = 0;
    double cubes = 0;
    for (const float value : values) {
        const double deviation = value - centre;
        squares += deviation * deviation;
        cubes += deviation * deviation * deviation;
    }
    return squares > 0 ? cubes / squares * std::sqrt(static_cast<double>(values.size()) / squares) : 0;
}

}  // namespace

bool PulseDetector::takes_rate(double rate_hz, PatientType type) {
    return rate_hz >= lowest_rate_hz * patient_info(type).speed;
}

PulseDetector::PulseDetector(double rate_hz, PatientType type)
    : speed_(patient_info(type).speed),
      sampler_(rate_hz / speed_, work_rate_hz, high_edge_hz, longest_dropout_s),
      delay_s_(sampler_.delay_s()),
      high_pass_(design_iir_high_pass(low_edge_hz, 1, work_rate_hz)),
      slopes_(kept) {}

void PulseDetector::push(std::span<const double> samples, std::vector<Pulse>& out) {
    for (const double sample : samples) sampler_.push(sample, [&](SlowSampler::Sample slow) { step(slow, out); });
}

double PulseDetector::decided_s() const {
    return seconds_at(static_cast<double>(slopes_.end() - shape_after));
}

/// A slope lies half a sample before the sample that ends it.
double PulseDetector::seconds_at(double sample) const {
    return ((sample - 0.5) / work_rate_hz - delay_s_) / speed_;
}

void PulseDetector::step(SlowSampler::Sample sample, std::vector<Pulse>& out) {
    const double value = high_pass_.step(sample.value);
    if (sample.missing_s > longest_dropout_s) last_missing_ = slopes_.end();
    slopes_.extend(1)[0] = sample.unchanged_s > flat_after_s ? 0 : static_cast<float>(value - last_value_);
    last_value_ = value;
    slopes_.forget_before(slopes_.end() - kept);
    if (slopes_.end() % skewness_every == 0) follow_polarity();

    const int64_t at = slopes_.end() - shape_after;
    if (at - shape_before <= last_missing_ || rise(at) < least_slope_in_jitters * sample.jitter || !is_upstroke(at))
        return;
    out.push_back(describe(at));
    before_last_ = last_;
    last_ = {at, out.back().steepest_s, rise(at)};
}

void PulseDetector::follow_polarity() {
    skewness_ = skewness_of(slopes_.between(slopes_.end() - skewness_span, slopes_.end()));
    if (skewness_ == 0) return;
    polarity_known_s_ = std::min(polarity_known_s_ + skewness_every / work_rate_hz, polarity_memory_s);
    const double share = skewness_every / work_rate_hz / polarity_known_s_;
    lasting_skewness_ += share * (std::clamp(skewness_, -1.0, 1.0) - lasting_skewness_);
    if (polarity_ * lasting_skewness_ > -turning_skewness) return;
    polarity_ = -polarity_;
    last_.reset();
    before_last_.reset();
}

float PulseDetector::steepest_between(int64_t first, int64_t end) const {
    float steepest = 0;
    for (int64_t i = first; i < end; ++i) steepest = std::max(steepest, rise(i));
    return steepest;
}

float PulseDetector::usual_slope() const {
    std::array<float, 3> steepest{};
    int64_t end = slopes_.end();
    for (float& slope : steepest) {
        slope = steepest_between(end - level_span, end);
        end -= level_span;
    }
    // Where a signal has only just begun there is nothing older to go by.
    return std::ranges::min(steepest) > 0 ? quantile_in_place(steepest, 0.5) : std::ranges::max(steepest);
}

bool PulseDetector::is_upstroke(int64_t at) const {
    const float slope = rise(at);
    if (slope <= 0 || slope <= rise(at - 1) || slope < rise(at + 1)) return false;
    if (slope <= steepest_between(at - refractory, at) || slope < steepest_between(at, at + refractory + 1))
        return false;
    if (rise(at - shortest_rise / 2) <= 0 || rise(at + shortest_rise / 2) <= 0) return false;
    if (last_ && at - last_->at < dicrotic_within && slope < dicrotic_share * last_->slope) return false;
    return slope >= weakest_share * usual_slope();
}

Pulse PulseDetector::describe(int64_t at) const {
    const double offset = vertex_offset(rise(at - 1), rise(at), rise(at + 1));
    double risen = (0.5 + offset) * rise(at);
    for (int64_t i = at - 1; i > at - shape_before && rise(i) > 0; --i) risen += rise(i);
    const double steepest = static_cast<double>(at) + offset;
    Pulse pulse{.foot_s = seconds_at(steepest - risen / rise(at)),
                .steepest_s = seconds_at(steepest),
                .steepness = rise(at) * work_rate_hz * speed_,
                .skewness = polarity_ * skewness_};
    if (last_ && last_->at > last_missing_) pulse.interval_s = pulse.steepest_s - last_->steepest_s;

    // In bigeminy a pulse is like the last but one.
    const auto shape = [&](int64_t centre) { return slopes_.between(centre - shape_before, centre + shape_after); };
    for (const std::optional<Upstroke>& earlier : {last_, before_last_}) {
        if (earlier && earlier->at - shape_before >= slopes_.end() - kept)
            pulse.likeness = std::max(pulse.likeness, likeness(shape(at), shape(earlier->at)));
    }
    return pulse;
}

}  // namespace tactus
