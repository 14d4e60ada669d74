#include "core/ppd/classes/class_features.h"

namespace tactus::ppd {
namespace {

// The numbers in this file place a window, or centre a feature and scale it to about 1. The weights are fitted to them.

constexpr float tiny = 1e-30F;

/// Stretched near 1, where the differences matter.
void add_correlation(auto& features, float correlation) {
    features.add_log_ratio(0.1, 1.004 - correlation, 0.55);
}

/// One beat or one average, in the parts that are compared.
struct Parts {
    explicit Parts(const float* wave)
        : centred(wave), qrs(qrs_window(wave)), opening(wave - 24, 1), closing(wave + 2, 1), st_t(wave + 24, 3) {
        level = (wave[-30] + wave[-26] + wave[-22]) / 3;
        const auto [lowest, highest] = kernels::range_of({wave - 24, wave + 24});
        size = highest - lowest + tiny;
        uprightness = (highest + lowest - 2 * level) / size;
        std::array<float, 64> slopes{};
        std::array<float, 64> weighted{};
        for (int i = 0; i < 64; ++i) {
            slopes[i] = std::abs(wave[i - 29] - wave[i - 31]) / size;
            weighted[i] = slopes[i] * static_cast<float>(i - 30);
        }
        sharpness = kernels::range_of(slopes).highest;
        const float energy = kernels::dot(slopes.data(), slopes.data(), slopes.size()) + tiny;
        const float centre = kernels::dot(weighted.data(), slopes.data(), slopes.size()) / energy;
        spread = std::sqrt(
            std::max(1.0F, kernels::dot(weighted.data(), weighted.data(), slopes.size()) / energy - centre * centre));
    }

    const float* centred;
    QrsWindow qrs;
    Excerpt<24> opening, closing;
    Excerpt<24> st_t;
    float level, size;
    float uprightness;  ///< from -1 for QS to 1 for R alone
    float sharpness;    ///< the steepest slope against the height: low where the ventricles conduct slowly
    float spread;       ///< of the slopes in time, a width that needs no borders
};

/// Aberrant conduction leaves the opening of QRS as it was, and a ventricular beat does not.
void add_comparison(LeadFeatures& features, const Parts& one, const Parts& normal) {
    const float size = normal.qrs.size();
    const auto add_part = [&](const Likeness& part) {
        add_correlation(features, part.correlation);
        features.add_log_ratio(part.difference + 0.02F * size, 0.2F * size, 0.8);
    };
    add_part(one.qrs.against(normal.qrs));
    add_part(one.opening.against(normal.opening));
    add_part(one.closing.against(normal.closing));
    add_part(one.st_t.against(normal.st_t));
    features.add_log_ratio(one.size, normal.size, 2);
    features.add_log_ratio(one.sharpness, normal.sharpness, 3);
    features.add_log_ratio(one.spread, normal.spread, 3);
}

/// Where the normal average lies best on a complex.
const float* laid_on(const float* complex, const ClusterOnLead& normal) {
    Template own;
    own.absorb(Snippet(complex), 0);
    return normal.centred() + own.compare(Snippet(normal.centred())).shift;
}

void add_shape(LeadFeatures& features, const Parts& own, const ClusterOnLead& kin, const ClusterOnLead& normal) {
    const Parts average(kin.centred());
    const Parts usual = &kin == &normal ? average : Parts(laid_on(kin.centred(), normal));
    add_comparison(features, own, usual);
    add_comparison(features, average, usual);
    const float scatter = normal.scatter.value_or(0.1 * usual.qrs.size()) + 0.01F * usual.qrs.size();
    features.add_log_ratio(own.qrs.against(usual.qrs).difference + 0.3F * scatter, 2 * scatter);
    features.add_log_ratio(scatter, 0.12F * usual.qrs.size());

    // How far the beat is from its own kind, before, in and after QRS, tells of noise.
    const float size = average.qrs.size();
    const auto add_stray = [&](float difference) {
        features.add_log_ratio(difference + 0.02F * size, 0.15F * size, 0.8);
    };
    add_stray(Excerpt<24>(own.centred - 100, 3).against({average.centred - 100, 3}).difference);
    add_stray(own.qrs.against(average.qrs).difference);
    add_stray(own.st_t.against(average.st_t).difference);
    for (const Parts* parts : {&own, &usual}) {
        features.add_log_ratio(parts->sharpness, 0.35, 2);
        features.add_log_ratio(parts->spread, 6, 2.5);
    }

    // The waveforms themselves, the way up that makes the normal complex point up.
    const float scale = std::copysign(2 / std::max(own.size, usual.size), usual.uprightness);
    for (const Parts* parts : {&own, &usual}) {
        features.add_each(14, [=](int64_t i) { return (parts->centred[3 * i - 18] - parts->level) * scale; });
        features.add_each(4, [=](int64_t i) { return 2 * (parts->centred[30 + 16 * i] - parts->level) * scale; });
    }
}

void add_marks(LeadFeatures& features, const LeadSketch& own, const ClusterOnLead& kin, const ClusterOnLead& normal) {
    const double normal_qrs_s = normal.qrs_s.value_or(0.1);
    features.add((own.qrs_s - 0.11) * 30);
    features.add((own.qrs_s - normal_qrs_s) * 30);
    features.add((kin.qrs_s.value_or(own.qrs_s) - normal_qrs_s) * 30);
    features.add_logit(own.p_logit);
    features.add(2 * kin.p_belief.value_or(0.5) - 1);
    features.add(2 * normal.p_belief.value_or(0.5) - 1);
    const double pr_change_s = own.pr_s ? *own.pr_s - normal.pr_s.value_or(*own.pr_s) : 0;
    features.add(bounded(static_cast<float>(pr_change_s * 40), 2.5));
    features.add_log_ratio(std::abs(pr_change_s) + 0.004, 0.01, own.pr_s ? 0.8 : 0);
    features.add_logit(own.qrs_logit);
    features.add_log_ratio(own.clarity + 0.5, 40, 0.6);
}

void add_p_wave(LeadFeatures& features, const PWindow& own, const PWaves& waves, float qrs_size) {
    if (waves.usual.count == 0) return features.skip(15);
    const PWindow& usual = waves.usual.window;
    const PWindow& late = waves.late.count > 0 ? waves.late.window : usual;
    const float scatter = waves.scatter.value_or(0.5 * usual.size()) + 0.002F * qrs_size;
    for (const PWindow* average : {&usual, &late}) {
        const Likeness likeness = own.against(*average);
        features.add(1.5 * likeness.correlation - 0.5);
        features.add(bounded(likeness.gain, 2.5) - 0.5);
        features.add_log_ratio(likeness.difference + 0.2F * scatter, 1.5F * scatter, 1.3);
        features.add_log_ratio(likeness.difference + 0.1F * average->size(), 0.7F * average->size());
    }
    const Likeness populations = usual.against(late);
    add_correlation(features, populations.correlation);
    features.add_log_ratio(populations.difference + 0.2F * scatter, 0.7F * scatter);
    features.add(waves.early.count > 0 ? own.against(waves.early.window).correlation - own.against(usual).correlation
                                       : 0);
    add_correlation(features, waves.likeness.value_or(0.7));
    features.add_log_ratio(usual.size(), scatter);
    features.add_log_ratio(usual.size() + 0.002F * qrs_size, 0.03F * qrs_size);
    features.add_log_ratio(own.size() + 0.002F * qrs_size, 0.03F * qrs_size);
}

/// On a cluster's average, noise is gone and an early P wave stands out: its beats are conducted, however wide.
void add_cluster_p_wave(LeadFeatures& features, const PWindow& own, const PAverage& kin, const PWaves& waves,
                        float qrs_size) {
    if (waves.usual.count == 0 || kin.count < 2) return features.skip(5);
    features.add(1.5 * kin.window.against(waves.usual.window).correlation - 0.5);
    features.add_log_ratio(kin.window.size() + 0.002F * qrs_size, waves.usual.window.size() + 0.002F * qrs_size, 1.3);
    features.add(1.5 * own.against(kin.window).correlation - 0.5);
    if (waves.early.count < 2) return features.skip(2);
    const Likeness likeness = kin.window.against(waves.early.window);
    features.add(1.5 * likeness.correlation);
    features.add(bounded(likeness.gain, 2));
}

/// A conducted beat starts fast, whatever happens to it later.
void add_start(LeadFeatures& features, const ClusterOnLead& cluster) {
    const float* wave = cluster.centred();
    const int64_t onset = nearest_integer(std::clamp(cluster.qrs_onset.value_or(-12), -40.0F, -4.0F));
    const float size = kernels::peak_to_peak({wave - 24, wave + 24}) + tiny;
    features.add_log_ratio(kernels::peak_to_peak({wave + onset, wave + onset + 10}) + 0.02F * size, 0.3F * size);
    features.add(static_cast<double>(onset + 14) / 5);
}

void add_neighbour(LeadFeatures& features, const PlacedBeat& beat, size_t rank, const Parts& own,
                   const PlacedBeat* previous) {
    if (!previous) return features.skip(4);
    const std::span<const LeadSketch> leads = previous->sketch->leads;
    const size_t other = std::ranges::find(leads, beat.sketch->leads[rank].lead, &LeadSketch::lead) - leads.begin();
    if (other == leads.size()) return features.skip(4);
    const Likeness qrs = own.qrs.against(qrs_window(previous->aligned(other)));
    add_correlation(features, qrs.correlation);
    features.add(bounded(qrs.gain - 1, 1) * 2);
    const Likeness p_wave = beat.p_waves[rank].against(previous->p_waves[other]);
    features.add(1.5 * p_wave.correlation - 0.5);
    features.add_log_ratio(p_wave.difference + 0.002F * own.size, 0.03F * own.size);
}

LeadFeatures lead_features(const PlacedBeat& beat, size_t rank, const PlacedBeat* previous,
                           const PatientMemory& memory) {
    const LeadSketch& sketch = beat.sketch->leads[rank];
    const ClusterOnLead& kin = *memory.cluster(beat.member.cluster).on(sketch.lead);
    const ClusterOnLead* normal = memory.cluster(memory.normal()).on(sketch.lead);
    const Parts own(beat.aligned(rank));
    LeadFeatures features;
    add_shape(features, own, kin, normal ? *normal : kin);
    add_marks(features, sketch, kin, normal ? *normal : kin);
    add_p_wave(features, beat.p_waves[rank], memory.p_waves(sketch.lead), own.size);
    add_cluster_p_wave(features, beat.p_waves[rank], kin.p_wave, memory.p_waves(sketch.lead), own.size);
    add_start(features, kin);
    add_start(features, normal ? *normal : kin);
    add_neighbour(features, beat, rank, own, previous);
    features.add_log_ratio(sketch.roughness + 0.002F * own.size, 0.015F * own.size, 0.7);

    // A ventricular beat's T wave is large and points away from its QRS complex.
    const float t_wave = (own.centred[45] + own.centred[60] + own.centred[75] - 3 * own.level) / own.size;
    features.add(1.5 * t_wave * own.uprightness);
    features.add(1.5 * std::abs(t_wave));
    return features;
}

/// The interval before a beat, against the rhythm on one side of it.
void add_side(BeatFeatures& features, float interval_s, const Timing& side) {
    features.add_log_ratio(interval_s, side.usual_s, 4);
    features.add_log_ratio(interval_s, side.paired_s, 4);
    features.add_log_ratio(interval_s, side.steady_s, 4);
    features.add_log_ratio(interval_s, side.long_usual_s, 3);
    features.add_log_ratio(interval_s, side.slow_s, 3);
    features.add(0.2 * quick_log(interval_s / side.paired_s) / (side.steadiness + 0.02));
    for (const float irregularity : side.irregularity) features.add_log_ratio(irregularity + 0.01, 0.06, 0.8);
    features.add_log_ratio(side.steadiness + 0.01, 0.03, 0.8);
    features.add_log_ratio(side.novelty + 0.005, 0.025);
    features.add_log_ratio(side.longer_s, side.before_s, side.since_longer > 0 ? 2 : 0);
    features.add_log_ratio(side.since_longer > 0 ? side.since_longer : 128, 12, 0.5);
    features.add_log_ratio(side.before_run_s, interval_s, side.run_beats > 0 ? 3 : 0);
    features.add_log_ratio(std::min(side.run_beats, 50) + 1, 1, 0.5);
    features.add_log_ratio(std::min(side.known, 16) + 1, 17, 0.6);
}

void add_timing(BeatFeatures& features, const PlacedBeat& beat) {
    const Timing& timing = beat.timing;
    const float after_s = beat.after_s();
    features.add_log_ratio(timing.before_s, 0.7, 2);
    features.add_log_ratio(timing.before_s, timing.previous_s, 4);
    features.add_log_ratio(after_s, timing.before_s, 3);
    features.add_log_ratio(after_s, timing.paired_s, 4);
    features.add_closeness((timing.before_s + after_s) / timing.paired_s, 2, 0.06);
    features.add_closeness((timing.before_s + after_s) / timing.paired_s, 1, 0.1);
    features.add_closeness(timing.before_s / timing.paired_s, 1, 0.04);
    features.add_closeness(timing.before_s / timing.previous_s, 1, 0.03);
    features.add_flag(!beat.sketch->before_s);
    add_side(features, timing.before_s, timing);
    if (!beat.backwards) return features.skip(16);
    add_side(features, timing.before_s, *beat.backwards);
}

void add_habits(BeatFeatures& features, const PlacedBeat& beat, const PatientMemory& memory) {
    const ClusterMemory& kin = memory.cluster(beat.member.cluster);
    const ClusterMemory& normal = memory.cluster(memory.normal());
    features.add_flag(&kin == &normal);
    features.add_log_ratio(kin.support + 0.5, 0.1 * memory.total_support() + 0.5, 0.5);
    features.add(2 * normal.support / (memory.total_support() + 1) - 1);
    features.add_log_ratio(kin.habits.count, 0.05 * memory.total_count() + 1, 0.4);
    features.add_log_ratio(std::min(kin.habits.count, 16.0F), 4, 0.7);
    for (const Habits* habits : {&kin.habits, &normal.habits}) {
        features.add(5 * habits->earliness);
        features.add(3 * habits->early_share - 1);
        features.add(5 * habits->pause);
        features.add(30 * (habits->qrs_s - 0.11));
        features.add(2 * habits->p_belief - 1);
        features.add(2 * habits->repeat_share - 1);
    }
    features.add(6 * kin.habits.compensation);
    features.add_log_ratio(kin.habits.coupling_s, 0.55, 2);
    features.add_log_ratio(kin.habits.coupling_scatter_s + 0.01, 0.05);
    features.add_log_ratio(1.002 - kin.habits.confidence, 0.01, 0.5);
    features.add_log_ratio(1.002 - beat.sketch->confidence, 0.01, 0.5);
    features.add(static_cast<double>(beat.sketch->leads.size()) - 1.5);
}

}  // namespace

ClassFeatures class_features(const PlacedBeat& beat, const PlacedBeat* previous, const PatientMemory& memory) {
    ClassFeatures features;
    add_timing(features.beat, beat);
    add_habits(features.beat, beat, memory);
    if (beat.repeats(previous)) return features;
    float total = tiny;
    features.leads.reserve(beat.sketch->leads.size());
    for (size_t rank = 0; rank < beat.sketch->leads.size(); ++rank) {
        features.leads.push_back(lead_features(beat, rank, previous, memory));
        total += features.lead_shares.emplace_back(beat.sketch->leads[rank].clarity);
    }
    for (float& share : features.lead_shares) share /= total;
    return features;
}

}  // namespace tactus::ppd
