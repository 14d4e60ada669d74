#include "core/ppd/classes/patient_memory.h"

#include "core/model/features.h"

namespace tactus::ppd {
namespace {

/// Averages follow the last dozen beats, habits the last few hundred, and support halves in 60.
constexpr int average_memory = 12;
constexpr float habit_memory = 300;
constexpr float support_kept = 0.988F;
constexpr float least_support = 0.3F;

/// A beat under this share of the usual interval is early.
constexpr float early_share = 0.88F;

/// In usual intervals. A longer or a shorter pause says no more.
constexpr float most_compensation = 0.4F;

/// One odd beat may raise a scatter by no more than this factor.
constexpr float most_scatter_rise = 2.5F;

/// The range within which the start of QRS may put the P window, in samples.
constexpr float earliest_onset = -30;
constexpr float latest_onset = -8;

/// How likely a cluster is the normal one: common, on time, narrow, and after a P wave. In bigeminy either shape may be
/// the commoner.
float merit(const ClusterMemory& cluster) {
    const Habits& habits = cluster.habits;
    return 0.55F * quick_log(cluster.support + 0.3F) + 0.4F * quick_log(habits.count) +
           5 * std::min(0.0F, habits.earliness) - 14 * habits.qrs_s + 1.5F * habits.p_belief;
}

void add_capped(RunningMean& scatter, float value) {
    scatter.add(std::min(value, most_scatter_rise * scatter.value_or(value) + 1e-2F * value));
}

void absorb(ClusterOnLead& own, const LeadSketch& sketch, int64_t shift) {
    const float* aligned = sketch.centred() + shift;
    if (own.count > 0) add_capped(own.scatter, qrs_window(aligned).against(qrs_window(own.centred())).difference);
    own.count = std::min(own.count + 1, average_memory);
    const float share = 1 / static_cast<float>(own.count);
    const float* samples = aligned - ClusterOnLead::before;
    for (size_t i = 0; i < own.average.size(); ++i) own.average[i] += share * (samples[i] - own.average[i]);
    own.qrs_onset.add(sketch.qrs_onset - static_cast<float>(shift));
    own.qrs_s.add(sketch.qrs_s);
    own.p_belief.add(probability(sketch.p_logit));
    if (sketch.pr_s) own.pr_s.add(*sketch.pr_s);
}

}  // namespace

const ClusterOnLead* ClusterMemory::on(size_t lead) const {
    const auto found = std::ranges::find(leads, lead, &ClusterOnLead::lead);
    return found == leads.end() ? nullptr : &*found;
}

void PAverage::add(const PWindow& beat) {
    count = std::min(count + 1, average_memory);
    window.blend(beat, 1 / static_cast<float>(count));
}

void PatientMemory::learn(PlacedBeat& beat, const PlacedBeat* previous) {
    if (!habits_are_settled_) learn_habits(beat, previous);
    ClusterMemory& cluster = clusters_[beat.member.cluster];
    choose_normal(beat.member.cluster);
    for (size_t rank = 0; rank < beat.sketch->leads.size(); ++rank) {
        const LeadSketch& sketch = beat.sketch->leads[rank];
        auto own = std::ranges::find(cluster.leads, sketch.lead, &ClusterOnLead::lead);
        if (own == cluster.leads.end()) own = cluster.leads.insert(own, {sketch.lead});
        absorb(*own, sketch, beat.member.shifts[rank]);
        beat.p_waves[rank] = p_window(beat, rank, previous);
        own->p_wave.add(beat.p_waves[rank]);
        if (beat.member.cluster == normal_) learn_p_wave(beat, rank);
    }
}

void PatientMemory::settle_habits() {
    habits_are_settled_ = true;
    for (auto& [number, cluster] : clusters_) cluster.support = 0;
    recent_.clear();
}

void PatientMemory::forget(uint32_t cluster) {
    clusters_.erase(cluster);
    std::erase(recent_, cluster);
    if (cluster == normal_) normal_ = 0;
}

void PatientMemory::learn_habits(const PlacedBeat& beat, const PlacedBeat* previous) {
    Habits& habits = clusters_[beat.member.cluster].habits;
    ++total_count_;
    ++habits.count;
    const float share = 1 / (beat.backwards ? habits.count : std::min(habits.count, habit_memory));
    const auto follow = [&](float& mean, float value) { mean += share * (value - mean); };
    const Timing& timing = beat.timing;
    const float usual_s = beat.backwards ? (timing.usual_s + beat.backwards->usual_s) / 2 : timing.usual_s;
    float clarity = 1e-30F;
    float qrs_s = 0;
    float p_belief = 0;
    for (const LeadSketch& lead : beat.sketch->leads) {
        clarity += lead.clarity;
        qrs_s += lead.clarity * lead.qrs_s;
        p_belief += lead.clarity * probability(lead.p_logit);
    }
    follow(habits.earliness, quick_log(timing.before_s / usual_s));
    follow(habits.early_share, timing.before_s < early_share * usual_s ? 1 : 0);
    follow(habits.pause, quick_log(beat.after_s() / usual_s));
    follow(habits.qrs_s, qrs_s / clarity);
    follow(habits.p_belief, p_belief / clarity);
    follow(habits.repeat_share, !previous || previous->member.cluster == beat.member.cluster ? 1 : 0);
    follow(habits.confidence, beat.sketch->confidence);
    follow(habits.compensation, bounded((timing.before_s + beat.after_s()) / timing.paired_s - 2, most_compensation));
    follow(habits.coupling_s, timing.before_s);
    follow(habits.coupling_scatter_s, std::abs(timing.before_s - habits.coupling_s));
}

void PatientMemory::choose_normal(uint32_t latest) {
    if (std::ranges::count(recent_, latest) == 0) recent_.push_back(latest);
    clusters_.at(latest).support += 1;
    total_support_ = 0;
    float best = -INFINITY;
    const uint32_t was_normal = normal_;
    std::erase_if(recent_, [&](uint32_t number) {
        ClusterMemory& cluster = clusters_.at(number);
        total_support_ += cluster.support *= support_kept;
        if (const float own = merit(cluster); own > best) {
            best = own;
            normal_ = number;
        }
        return cluster.support < least_support && number != was_normal;
    });
}

/// An early beat's P wave lies on the T wave before it, so that beat's average is taken away up to the end of its T.
PWindow PatientMemory::p_window(const PlacedBeat& beat, size_t rank, const PlacedBeat* previous) const {
    const size_t lead = beat.sketch->leads[rank].lead;
    const float onset = cluster(beat.member.cluster).on(lead)->qrs_onset.value_or(latest_onset);
    const int64_t first = nearest_integer(std::clamp(onset, earliest_onset, latest_onset)) - 65;
    const float* own = beat.aligned(rank) + first;
    const auto before = previous ? clusters_.find(previous->member.cluster) : clusters_.end();
    const ClusterOnLead* earlier = before == clusters_.end() ? nullptr : before->second.on(lead);
    if (!earlier) return {own, 2};

    const double usual_s = beat.timing.usual_s;
    const int64_t t_end = std::clamp<int64_t>(samples_in(std::min(0.42 * std::sqrt(usual_s), usual_s - 0.2)), 30,
                                              ClusterOnLead::after - 1);
    const int64_t since = samples_in(beat.timing.before_s) + beat.member.shifts[rank] + first;
    const float* t_wave = earlier->centred();
    return PWindow::of(
        [&](int64_t i) { return own[2 * i] - t_wave[std::clamp(since + 2 * i, -ClusterOnLead::before, t_end)]; });
}

void PatientMemory::learn_p_wave(const PlacedBeat& beat, size_t rank) {
    PWaves& waves = p_waves_.at(beat.sketch->leads[rank].lead);
    const PWindow& own = beat.p_waves[rank];
    const Timing& timing = beat.timing;
    if (timing.before_s < early_share * timing.usual_s) return waves.early.add(own);
    if (waves.usual.count > 0) {
        const Likeness likeness = own.against(waves.usual.window);
        add_capped(waves.scatter, likeness.difference);
        waves.likeness.add(likeness.correlation);
    }
    waves.usual.add(own);
    const bool is_in_run = timing.run_beats > 0 && timing.before_s < early_share * timing.before_run_s;
    if (timing.before_s >= 0.96F * timing.slow_s && !is_in_run) waves.late.add(own);
}

}  // namespace tactus::ppd
