#include "core/breathing/breath_detector.h"

#include "core/filter/likeness.h"

namespace tactus {
namespace {

// All times and frequencies here are an adult's. A smaller patient's signal is taken as that much slower.

/// Mains hum folds to 2 Hz or more at this rate, where it cannot pass for breathing.
constexpr double work_rate_hz = 16;
constexpr double lowest_rate_hz = 2;

/// Breathing lies below this, and most of the heart's ripple above.
constexpr double high_edge_hz = 1;

constexpr int64_t samples_in(double duration_s) {
    return static_cast<int64_t>(duration_s * work_rate_hz + 1e-6);
}

/// From 68 down to 3 a minute.
constexpr int64_t shortest_cycle = samples_in(0.88);
constexpr int64_t longest_cycle = samples_in(20);
constexpr int64_t kept = 2 * longest_cycle + 1;

/// A dropout this short hides no breath.
constexpr double longest_dropout_s = 0.5;

/// By then the low-pass has settled, and what moves is rounding.
constexpr double flat_after_s = 3;

/// Even a slow breath moves the chest within this time.
constexpr double turn_memory_s = 4;

/// Of a breath's depth. Less is the heart's ripple, or moves too little air to count.
constexpr double least_swing_share = 0.3;

/// The scout takes the wave's range over this long for its depth.
constexpr int64_t range_span = samples_in(10);

/// Breathing is proven by swings in a row that are regular, of one size and alike. A few quick cycles of noise are
/// alike by chance, so the row has to last a while too.
constexpr size_t proving_swings = 6;
constexpr int64_t proving_span = samples_in(9);
constexpr double proving_cycle_ratio = 1.6;
constexpr double proving_depth_ratio = 2.5;
constexpr double proving_evidence = 3.6;

/// With less evidence than this, breathing has given way to noise and must be proven again.
constexpr double least_evidence = 1.3;

/// So it must if it has been irregular for this long, and its cycles are not well alike.
constexpr int64_t proof_lasts = samples_in(90);
constexpr double lasting_evidence = 2.4;

/// Breaths that have turned shallow are learned anew if they are slower than any heart, 37 a minute, or too slow to be
/// this heart's ripple even in bigeminy.
constexpr int64_t slower_than_heart = samples_in(1.6);
constexpr double fewest_beats_per_breath = 2.2;

/// Under a tenth of the depth is an apnoea by the usual definition; only after minutes is it taken for a sensor that
/// has slipped.
constexpr double shallowest_share = 0.1;
constexpr int64_t slipped_after = samples_in(120);

/// A cycle within this share of the heart's is its ripple.
constexpr double ripple_within = 0.1;

/// The rate is over this many swings, two to a breath, of which none is older than that.
constexpr size_t averaged_swings = 12;
constexpr size_t fewest_swings = 3;
constexpr int64_t averaged_span = samples_in(40);

/// The rate goes when the chest has been still for two cycles, within these bounds.
constexpr double least_patience_s = 6;
constexpr double most_patience_s = 15;

/// Cycles further than this from the median are a pause, a sigh or a movement.
constexpr double outlier_beyond = 0.3;

/// How far the swings' likeness is beyond chance: Fisher's z, times the root of the seconds that they last. Noise under
/// 1 Hz has about one independent value a second; slower noise has only a few in a swing, however long that is.
double evidence(const std::deque<Swing>& swings) {
    constexpr double highest_likeness = 0.999;
    constexpr double most_per_swing_s = 2.5;
    double total = 0;
    double duration_s = 0;
    for (const Swing& swing : swings) {
        total += swing.likeness;
        duration_s += std::min(static_cast<double>(*swing.cycle) / 2 / work_rate_hz, most_per_swing_s);
    }
    const double usual = std::clamp(total / static_cast<double>(swings.size()), 0.0, highest_likeness);
    return std::atanh(usual) * std::sqrt(duration_s);
}

}  // namespace

bool BreathDetector::takes_rate(double rate_hz, PatientType type) {
    return rate_hz >= lowest_rate_hz * patient_info(type).speed;
}

BreathDetector::BreathDetector(double rate_hz, PatientType type)
    : speed_(patient_info(type).speed),
      sampler_(rate_hz / speed_, work_rate_hz, high_edge_hz, longest_dropout_s),
      values_(kept),
      slopes_(kept),
      scout_(1 / (turn_memory_s * work_rate_hz)),
      counter_(scout_) {}

void BreathDetector::push(std::span<const double> samples) {
    for (const double sample : samples) sampler_.push(sample, [this](SlowSampler::Sample slow) { step(slow); });
}

void BreathDetector::step(SlowSampler::Sample sample) {
    const int64_t at = values_.end();
    const double value = sample.unchanged_s > flat_after_s ? last_value_ : sample.value;
    values_.extend(1)[0] = static_cast<float>(value);
    slopes_.extend(1)[0] = static_cast<float>(value - last_value_);
    last_value_ = value;
    values_.forget_before(at - kept);
    slopes_.forget_before(at - kept);

    is_missing_ = sample.missing_s > longest_dropout_s;
    if (is_missing_) {
        scout_.interrupt();
        counter_.interrupt();
        return;
    }
    ++still_samples_;
    if (cycle_s_ && static_cast<double>(still_samples_) / work_rate_hz >
                        std::clamp(2 * *cycle_s_, least_patience_s, most_patience_s)) {
        cycle_s_.reset();
        counted_.clear();
        counter_.interrupt();
    }
    if (proven_depth_) {
        // Movements are larger than breaths, and must not raise the threshold above the breaths that follow them.
        const double depth = std::clamp<double>(depths_.median(), *proven_depth_ / 2, *proven_depth_ * 1.5);
        if (const auto swing = counter_.step(at, value, least_swing_share * depth))
            count(with_likeness(*swing, counted_));
    }
    if (const double range = recent_range(); range > 0) {
        if (const auto swing = scout_.step(at, value, least_swing_share * range))
            scout(with_likeness(*swing, scouted_));
    }
}

double BreathDetector::recent_range() const {
    const auto [lowest, highest] = std::ranges::minmax(values_.between(values_.end() - range_span, values_.end()));
    return highest - lowest;
}

/// Pauses differ from breath to breath, so the cycles are laid over each other at this swing and at the one before.
Swing BreathDetector::with_likeness(Swing swing, const std::deque<Swing>& earlier) const {
    if (swing.cycle > longest_cycle) swing.cycle.reset();
    if (!swing.cycle) return swing;
    const int64_t start = swing.at - *swing.cycle;
    const auto at_lag = [&](int64_t lag) {
        return likeness(slopes_.between(start, swing.at), slopes_.between(start - lag, swing.at - lag));
    };
    swing.likeness = at_lag(*swing.cycle);
    if (!earlier.empty()) swing.likeness = std::max(swing.likeness, at_lag(*earlier.back().cycle));
    return swing;
}

void BreathDetector::scout(const Swing& swing) {
    if (!swing.cycle) return;
    scouted_.push_back(swing);
    while (scouted_.size() > proving_swings && swing.at - scouted_[1].at >= proving_span) scouted_.pop_front();
    if (scouted_.size() < proving_swings || swing.at - scouted_[0].at < proving_span ||
        evidence(scouted_) < proving_evidence)
        return;
    std::vector<double> cycles;
    std::vector<double> depths;
    for (const Swing& one : scouted_) {
        cycles.push_back(static_cast<double>(*one.cycle));
        depths.push_back(one.depth);
    }
    if (std::ranges::max(cycles) > proving_cycle_ratio * std::ranges::min(cycles) || mean(cycles) < shortest_cycle ||
        std::ranges::max(depths) > proving_depth_ratio * std::ranges::min(depths))
        return;

    const double depth = median(depths);
    const bool is_shallower = proven_depth_ && depth < *proven_depth_ / 2;
    const std::optional<double> beats_per_cycle =
        heart_bpm_ ? std::optional(mean(cycles) / work_rate_hz / speed_ * *heart_bpm_ / 60) : std::nullopt;
    if (beats_per_cycle && std::abs(*beats_per_cycle - 1) < ripple_within) return;
    if (is_shallower && mean(cycles) < slower_than_heart && beats_per_cycle.value_or(0) < fewest_beats_per_breath)
        return;
    if (is_shallower && depth < shallowest_share * *proven_depth_ && still_samples_ < slipped_after) return;
    if (!is_breathing_ || is_shallower || depth > 2 * *proven_depth_) {
        counter_ = scout_;
        counted_ = scouted_;
        depths_.clear();
        for (const double one : depths) depths_.add(static_cast<float>(one));
        cycle_s_ = judge_cycle_s();
        still_samples_ = 0;
    }
    proven_depth_ = depth;
    proven_at_ = swing.at;
    is_breathing_ = true;
}

void BreathDetector::count(const Swing& swing) {
    still_samples_ = 0;
    depths_.add(static_cast<float>(swing.depth));
    if (swing.cycle) counted_.push_back(swing);
    while (!counted_.empty() && (counted_.size() > averaged_swings || swing.at - counted_[0].at > averaged_span))
        counted_.pop_front();
    const double needed = swing.at - proven_at_ > proof_lasts ? lasting_evidence : least_evidence;
    if (counted_.size() >= proving_swings && evidence(counted_) < needed) is_breathing_ = false;
    cycle_s_ = judge_cycle_s();
}

std::optional<double> BreathDetector::judge_cycle_s() const {
    if (counted_.size() < fewest_swings) return std::nullopt;
    std::vector<double> cycles;
    cycles.reserve(counted_.size());
    for (const Swing& swing : counted_) cycles.push_back(static_cast<double>(*swing.cycle));
    const double middle = median(cycles);
    if (middle < shortest_cycle) return std::nullopt;
    std::erase_if(cycles, [&](double cycle) { return std::abs(cycle - middle) > outlier_beyond * middle; });
    return mean(cycles) / work_rate_hz;
}

std::optional<double> BreathDetector::breaths_per_min() const {
    if (!is_breathing_ || is_missing_ || !cycle_s_) return std::nullopt;
    return 60 * speed_ / *cycle_s_;
}

std::optional<double> BreathDetector::since_breath_s() const {
    if (!proven_depth_ || is_missing_) return std::nullopt;
    return static_cast<double>(still_samples_) / work_rate_hz / speed_;
}

}  // namespace tactus
