#include "core/ppd/classes/class_features.h"

#include "core/kernels/kernels.h"

namespace tactus::ppd {
namespace {

struct Comparison {
    float correlation;
    float difference;  ///< rms
    float size;        ///< rms of the second
};

/// Two segments of signal, each less the line between its ends.
Comparison compare(const float* one, const float* other, int64_t from, int64_t to) {
    float products = 0;
    float squares_one = 1e-30F;
    float squares_other = 1e-30F;
    const auto length = static_cast<float>(to - from);
    for (int64_t i = from; i <= to; i += 2) {
        const float along = static_cast<float>(i - from) / length;
        const float a = one[i] - one[from] - along * (one[to] - one[from]);
        const float b = other[i] - other[from] - along * (other[to] - other[from]);
        products += a * b;
        squares_one += a * a;
        squares_other += b * b;
    }
    return {products / (std::sqrt(squares_one) * std::sqrt(squares_other)),
            std::sqrt(std::max(0.0F, squares_one + squares_other - 2 * products) * 2 / length),
            std::sqrt(squares_other * 2 / length)};
}

/// The steepest slope against the height: low where the ventricles conduct slowly.
float sharpness(const float* centred) {
    float steepest = 0;
    for (int64_t i = -20; i < 20; ++i) steepest = std::max(steepest, std::abs(centred[i + 1] - centred[i]));
    return steepest / (kernels::peak_to_peak({centred - 25, centred + 25}) + 1e-30F);
}

void add_timing(ClassFeatures& features, const Timing& timing) {
    features.add_log_ratio(timing.before_s, timing.usual_s, 4);
    features.add_log_ratio(timing.after_s, timing.usual_s, 3);
    features.add_log_ratio(timing.before_s, timing.previous_s, 3);
    features.add_log_ratio(timing.after_s, timing.before_s, 2);
    features.add_log_ratio(timing.before_s, timing.long_usual_s, 3);
    features.add_log_ratio(timing.before_s, timing.slowest_s, 2);
    features.add_log_ratio(timing.before_s, 0.75, 1.5);
    features.add_closeness((timing.before_s + timing.after_s) / timing.usual_s, 2, 0.08);
    features.add_log_ratio(timing.irregularity + 0.01, 0.06, 0.8);
    features.add_log_ratio(timing.steadiness + 0.01, 0.03, 0.8);
    features.add(0.2 * std::log(timing.before_s / timing.usual_s) / (timing.steadiness + 0.02));
}

void add_shape(ClassFeatures& features, const BeatToClassify& subject) {
    const TemplateMatch match = subject.typical.compare(Snippet(subject.signal.smooth(), subject.beat.anchor));
    features.add_log_ratio(0.1, 1.005 - match.correlation, 0.6);
    features.add_log_ratio(match.size_ratio, 1, 2);

    const float* own = subject.signal.smooth().from(subject.beat.anchor + match.shift);
    const float* typical = subject.typical.centred();
    const float* kin = subject.beat.cluster->centred();
    const float qrs_size = compare(own, typical, -24, 32).size;
    const auto add_part = [&](const Comparison& part) {
        features.add(part.correlation);
        features.add_log_ratio(part.difference + 0.02F * qrs_size, 0.2F * qrs_size, 0.8);
    };
    add_part(compare(own, typical, -64, -20));
    add_part(compare(own, typical, -24, 32));
    add_part(compare(own, typical, 24, 96));
    add_part(compare(kin, typical, -24, 32));
    add_part(compare(kin, typical, 24, 96));
    add_part(compare(subject.signal.smooth().from(subject.beat.anchor), kin, -64, 96));
    features.add_log_ratio(sharpness(own), sharpness(typical), 3);
    features.add_log_ratio(sharpness(own), 0.2, 2);
}

void add_habits(ClassFeatures& features, const BeatToClassify& subject) {
    const BeatCluster& cluster = *subject.beat.cluster;
    const BeatCluster& typical = subject.typical;
    const DelineatedBeat& marked = subject.marked;
    features.add_flag(&cluster == &typical);
    features.add_log_ratio(cluster.support + 0.5, 0.1 * subject.total_support + 0.5, 0.5);
    features.add(typical.support / (subject.total_support + 1));
    features.add(4 * cluster.earliness.value_or(0));
    features.add(4 * cluster.pause.value_or(0));
    features.add(4 * typical.earliness.value_or(0));

    const double typical_qrs_s = typical.qrs_s.value_or(0.1);
    features.add((marked.qrs_s - 0.11) * 30);
    features.add((marked.qrs_s - typical_qrs_s) * 30);
    features.add((cluster.qrs_s.value_or(marked.qrs_s) - typical_qrs_s) * 30);

    features.add_logit(marked.waves.p_logit);
    features.add(2 * cluster.p_belief.value_or(0.5) - 1);
    features.add(2 * typical.p_belief.value_or(0.5) - 1);
    const std::optional<double> pr_s = marked.waves.between_s(Point::p, Point::qrs_on);
    features.add(pr_s ? (*pr_s - typical.pr_s.value_or(*pr_s)) * 30 : 0);
    features.add(4 * (1 - subject.confidence));
}

/// A ventricular beat's T wave is large and points away from its QRS complex.
void add_discordance(ClassFeatures& features, const Waves& waves) {
    const auto amplitude = [&](Point point) { return waves[point] ? waves[point]->amplitude : 0; };
    const float up = std::max({amplitude(Point::q), amplitude(Point::r), amplitude(Point::s)});
    const float down = std::min({amplitude(Point::q), amplitude(Point::r), amplitude(Point::s)});
    const float size = up - down + 1e-30F;
    features.add(3 * (amplitude(Point::t) / size) * ((up + down) / size));
    features.add(2 * std::abs(amplitude(Point::t)) / size);
}

}  // namespace

void RhythmMemory::add(double interval_s) {
    const auto interval = static_cast<float>(std::min(interval_s, 3.0));
    if (!recent_s_.empty()) changes_.add(std::abs(std::log(interval / recent_s_.ago(0))));
    recent_s_.add(interval);
    long_s_.add(interval);
    if (++added_ > 16 && added_ % 8 != 0) return;
    long_usual_s_ = long_s_.quantile(0.6);
    slowest_s_ = long_s_.quantile(0.92);
}

Timing RhythmMemory::timing(std::optional<double> before_s) const {
    Timing timing;
    timing.usual_s = before_s.value_or(1);
    if (!recent_s_.empty()) {
        // Between the quartiles, so that in bigeminy it lies between the short and the long interval.
        timing.usual_s = (recent_s_.quantile(0.3) + recent_s_.median() + recent_s_.quantile(0.8)) / 3;
    }
    timing.before_s = before_s.value_or(timing.usual_s);
    timing.after_s = timing.usual_s;
    timing.previous_s = recent_s_.empty() ? timing.usual_s : recent_s_.ago(0);
    timing.long_usual_s = recent_s_.empty() ? timing.usual_s : long_usual_s_;
    timing.slowest_s = recent_s_.empty() ? timing.usual_s : slowest_s_;
    timing.irregularity = changes_.empty() ? 0.05 : changes_.median();
    timing.steadiness = changes_.empty() ? 0.03 : changes_.quantile(0.25);
    return timing;
}

ClassFeatures class_features(const BeatToClassify& subject, const Timing& timing) {
    ClassFeatures features;
    add_timing(features, timing);
    add_shape(features, subject);
    add_habits(features, subject);
    add_discordance(features, subject.marked.waves);
    return features;
}

}  // namespace tactus::ppd
