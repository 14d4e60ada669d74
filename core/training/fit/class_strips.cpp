#include "core/training/fit/class_strips.h"

#include <utility>

#include "core/ppd/classes/class_networks.h"
#include "core/training/fit/augmenter.h"
#include "core/training/score/score.h"

namespace tactus::fit {
namespace {

constexpr double chance_of_one_lead = 0.35;

/// Beside the record as it is, this many pieces of it are altered.
constexpr int altered_pieces = 12;
constexpr double shortest_piece_s = 60;
constexpr double longest_piece_s = 900;

constexpr size_t invented_strips = 1550;
constexpr size_t strips_per_recorded_rhythm = 22;
constexpr size_t simulated_strips = 300;

/// A normal beat is shown far less often than an ectopic one. Of those, a patient's thousand teach little more than a
/// hundred do, so their interest falls once they are more than this share of the beats.
constexpr float normal_interest = 0.04F;
constexpr float common_share = 0.05F;

struct Collector : ppd::Probe {
    std::vector<ppd::BeatSketch> sketches;

    void sketch(const ppd::BeatSketch& sketch) override { sketches.push_back(sketch); }
};

void set_interest(std::vector<BeatTarget>& targets) {
    std::array<float, ppd::ClassNetworks::classes> counts{};
    for (const BeatTarget& target : targets) ++counts.at(target.label.value_or(0));
    for (BeatTarget& target : targets) {
        const size_t label = target.label.value_or(0);
        const float share = counts[label] / static_cast<float>(targets.size());
        const bool is_ectopic = label > 0 && label < beat_labels.find('Q');
        target.interest = is_ectopic ? std::min(1.0F, std::pow(common_share / share, 0.7F)) : normal_interest;
        if (target.is_af == true) target.interest += normal_interest;
    }
}

/// Where normal beats come early, time and again.
std::vector<TimeSpan> unexplained_irregularity(const Reference& reference) {
    constexpr double early_share = 0.87;
    constexpr double reach_s = 10;
    const std::vector<double>& times_s = reference.beat_times_s;
    std::vector<TimeSpan> spans;
    double last_s = -reach_s;
    for (size_t i = 2; i < times_s.size(); ++i) {
        if (reference.beat_labels.compare(i - 2, 3, "NNN") != 0) continue;
        if (times_s[i] - times_s[i - 1] > early_share * (times_s[i - 1] - times_s[i - 2])) continue;
        if (times_s[i] - std::exchange(last_s, times_s[i]) < reach_s)
            spans.push_back({last_s - 2 * reach_s, last_s + reach_s});
    }
    return spans;
}

void alter(Strip& strip, Augmenter& augmenter, Random& random) {
    if (random.chance(0.5)) augmenter.add_noise(strip, random.chance(0.3) ? 0.4 : 0.08);
    if (random.chance(0.03)) augmenter.add_running(strip);
    if (random.chance(0.05)) augmenter.add_accidents(strip);
    if (random.chance(0.04) && strip.duration_s() > shortest_piece_s) augmenter.add_detachment(strip);
    augmenter.change_device(strip);
}

Lookahead either_lookahead(Random& random) {
    return random.chance(0.5) ? Lookahead::live : Lookahead::offline;
}

}  // namespace

SketchedStrip sketch_strip(const Strip& strip, Trust trust, Lookahead lookahead, const Models& models) {
    const Models first_pass{{.shape = models.shape, .context = models.context, .waves = models.waves}};
    Collector collector;
    strip.analyze({.lookahead = lookahead, .models = &first_pass, .probe = &collector});
    const Reference& reference = strip.reference;
    SketchedStrip sketched{std::move(collector.sketches)};
    const std::vector<TimeSpan> doubtful =
        trust.rhythms ? reference.atrial_flutter : unexplained_irregularity(reference);
    std::vector<double> times_s;
    for (const ppd::BeatSketch& sketch : sketched.sketches) {
        BeatTarget& target = sketched.targets.emplace_back();
        times_s.push_back(sketch.time_s);
        if (any_contains(reference.ventricular_fibrillation, sketch.time_s)) continue;
        if (trust.beats && reference.annotated.contains(sketch.time_s)) target.label = ppd::ClassNetworks::not_a_beat;
        if (trust.af && !any_contains(doubtful, sketch.time_s))
            target.is_af = any_contains(reference.atrial_fibrillation, sketch.time_s);
    }
    for (const TimeMatch pair : match_times(reference.beat_times_s, times_s)) {
        std::optional<uint8_t>& label = sketched.targets[pair.found].label;
        label.reset();
        if (trust.classes) label = static_cast<uint8_t>(beat_labels.find(reference.beat_labels[pair.truth]));
    }
    set_interest(sketched.targets);
    return sketched;
}

void sketch_record(const std::filesystem::path& header, const Corpus& corpus, const Models& models, Random& random,
                   const TakeStrip& take) {
    Augmenter augmenter(corpus, random);
    const Strip whole = load_strip(header, "atr");
    const Trust trust{.rhythms = whole.reference.names_rhythms};
    take(sketch_strip(whole, trust, Lookahead::offline, models));

    // A record of normal beats alone has little to teach.
    const auto normal = std::ranges::count(whole.reference.beat_labels, 'N');
    const int pieces = std::ssize(whole.reference.beat_labels) - normal < 10 ? altered_pieces / 4 : altered_pieces;
    for (int piece = 0; piece < pieces; ++piece) {
        const double length_s = std::min(random.uniform(shortest_piece_s, longest_piece_s), whole.duration_s());
        const double from_s = random.uniform(0, whole.duration_s() - length_s);
        Strip strip = whole.cut(whole.some_leads(0, random), from_s, from_s + length_s);
        if (random.chance(0.6)) augmenter.mix_leads(strip);
        if (random.chance(chance_of_one_lead)) strip.leads.resize(1);
        strip.time_scale(std::exp(random.uniform(-0.17, 0.17)));
        alter(strip, augmenter, random);
        take(sketch_strip(strip, trust, either_lookahead(random), models));
    }
}

void sketch_short_strip(const LabelledStrip& labelled, const Corpus& corpus, const Models& models, Random& random,
                        const TakeStrip& take) {
    constexpr int versions = 8;
    Augmenter augmenter(corpus, random);
    const Strip whole = labelled.load(models);
    const Trust trust{.beats = false, .classes = labelled.only_class.has_value(), .af = labelled.is_af.has_value()};
    for (int version = 0; version < versions && (trust.classes || trust.af); ++version) {
        Strip strip = whole;
        if (version > 0) {
            std::vector<size_t> leads = whole.some_leads(0.6, random);
            leads.resize(std::min(leads.size(), ppd::most_leads_classified));
            strip = whole.cut(leads, random.uniform(0, 0.15) * whole.duration_s(), whole.duration_s());
            strip.time_scale(std::exp(random.uniform(-0.17, 0.17)));
            if (random.chance(0.4)) augmenter.add_noise(strip, 0.08);
            augmenter.change_device(strip);
        }
        take(sketch_strip(strip, trust, either_lookahead(random), models));
    }
}

void sketch_composed(const Corpus& corpus, const Models& models, Random& random, const TakeStrip& take) {
    Augmenter augmenter(corpus, random);
    const BeatLibrary library(corpus, models);
    const auto add = [&](const RhythmScript& script) {
        Strip strip = compose(script, library, random);
        augmenter.add_noise(strip, 0.02);
        alter(strip, augmenter, random);
        take(sketch_strip(strip, {}, either_lookahead(random), models));
    };
    for (size_t i = 0; i < corpus.scaled(invented_strips); ++i) {
        constexpr std::array commoner{Disorder::exercise, Disorder::atrial_beats, Disorder::atrial_beats,
                                      Disorder::atrial_runs, Disorder::ventricular_beats};
        const auto disorder = random.chance(0.39) ? commoner.at(random.below(commoner.size()))
                                                  : static_cast<Disorder>(random.below(disorder_count));
        const bool is_steady = disorder == Disorder::none || disorder >= Disorder::very_fast;
        add(invent_rhythm(disorder, is_steady ? 30 : random.log_uniform(50, 400), random));
    }
    for (const auto& header : corpus.records("intervals", "atr")) {
        const Reference reference = read_reference(header, "atr");
        for (size_t i = 0; i < corpus.scaled(strips_per_recorded_rhythm); ++i)
            add(recorded_rhythm(reference, random.uniform(60, 240), random));
    }
    for (size_t i = 0; i < corpus.scaled(simulated_strips); ++i) {
        PatientSettings settings = random_patient(random);
        if (settings.rhythm == Rhythm::normal) settings.later_rhythm = Rhythm::vt;
        settings.change_at_s = 12;
        const Strip whole = simulate_strip(settings, 25);
        take(sketch_strip(whole.cut(whole.some_leads(0.6, random), 0, 25), {}, either_lookahead(random), models));
    }
}

}  // namespace tactus::fit
