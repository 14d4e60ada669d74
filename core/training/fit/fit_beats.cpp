#include <functional>

#include "core/model/features.h"
#include "core/ppd/beats/candidate.h"
#include "core/training/fit/augmenter.h"
#include "core/training/fit/composer.h"
#include "core/training/fit/feature_rows.h"
#include "core/training/fit/fit.h"
#include "core/training/score/score.h"
#include "core/training/trainer.h"

namespace tactus::fit {
namespace {

using Visit = std::function<void(const Strip&)>;

constexpr double chance_of_one_lead = 0.5;

Strip augmented(Strip strip, Augmenter& augmenter, Random& random) {
    strip.time_scale(std::exp(random.uniform(-0.3, 0.25)));
    if (random.chance(0.3)) augmenter.mix_leads(strip);
    if (random.chance(0.12)) augmenter.add_early_beats(strip);
    if (random.chance(0.12)) augmenter.add_tall_t_waves(strip);
    if (random.chance(0.15)) augmenter.add_pauses(strip);
    if (random.chance(0.15)) augmenter.add_accidents(strip);
    if (random.chance(0.05)) augmenter.add_running(strip);
    if (random.chance(0.06)) augmenter.add_detachment(strip);
    if (random.chance(0.65)) augmenter.add_noise(strip, 0.4, random.chance(0.4) ? 0.45 : 0.1);
    augmenter.change_device(strip);
    return strip;
}

void visit_long_record(const Strip& whole, double augmented_share, Augmenter& augmenter, Random& random,
                       const Visit& visit) {
    constexpr double piece_s = 100;
    visit(whole);
    for (size_t lead = 0; lead < whole.leads.size() && whole.leads.size() > 1; ++lead) {
        visit(whole.cut(std::array{lead}, 0, whole.duration_s()));
    }
    for (int64_t i = 0; i < std::llround(augmented_share * whole.duration_s() / piece_s); ++i) {
        const double from_s = random.uniform(0, whole.duration_s() - piece_s);
        visit(augmented(whole.cut(whole.some_leads(chance_of_one_lead, random), from_s, from_s + piece_s), augmenter,
                        random));
    }
}

void visit_strips(const Corpus& corpus, const BeatLibrary& library, Random& random, const Visit& visit) {
    Augmenter augmenter(corpus, random);
    for (const auto& header : corpus.records("mitdb", "atr"))
        visit_long_record(load_strip(header, "atr"), 2.5, augmenter, random, visit);
    for (const auto& header : corpus.records("svdb", "atr"))
        visit_long_record(load_strip(header, "atr"), 1.5, augmenter, random, visit);
    for (const auto& header : corpus.records("qtdb", "atr"))
        visit_long_record(load_strip(header, "atr"), 1, augmenter, random, visit);
    for (const auto& header : corpus.records("ludb", "ii")) {
        const Strip whole = load_strip(header, "ii");
        for (size_t lead = 0; lead < whole.leads.size(); ++lead) {
            visit(whole.cut(std::array{lead}, 0, whole.duration_s()));
            visit(augmented(whole.cut(whole.some_leads(chance_of_one_lead, random), 0, whole.duration_s()), augmenter,
                            random));
        }
    }
    for (size_t i = 0; i < corpus.scaled(1000); ++i) {
        const auto disorder = i % 4 == 0 ? Disorder::very_fast : static_cast<Disorder>(random.below(disorder_count));
        const Strip strip = compose(invent_rhythm(disorder, 40, random), library, random);
        visit(random.chance(disorder == Disorder::very_fast ? 0.8 : 0.3) ? strip : augmented(strip, augmenter, random));
    }
    for (size_t i = 0; i < corpus.scaled(500); ++i) {
        PatientSettings settings = random_patient(random);
        if (random.chance(0.4)) settings.later_rhythm = rhythms.at(random.below(rhythms.size())).rhythm;
        settings.change_at_s = random.uniform(4, 15);
        const Strip whole = simulate_strip(settings, 30);
        const Strip strip = whole.cut(whole.some_leads(chance_of_one_lead, random), 0, 30);
        visit(random.chance(0.6) ? strip : augmented(strip, augmenter, random));
        visit(augmenter.heartless(20));
    }
}

struct Collector : ppd::Probe {
    bool wants_context = false;
    FeatureRows example;
    std::vector<float> heights;

    void shape(const ppd::Candidate& candidate, std::span<const float> features) override {
        if (!wants_context) add(candidate, features);
    }

    void context(const ppd::Candidate& candidate, std::span<const float> features) override {
        if (wants_context) add(candidate, features);
    }

    void add(const ppd::Candidate& candidate, std::span<const float> features) {
        example.add(candidate.time_s(), features);
        heights.push_back(candidate.height);
    }
};

/// 1 for the candidate that stands for a reference beat, nothing for its close rivals, and 0 for the rest.
/// Height counts as well as nearness: some databases put the label at a complex's start, nearer to P than to its
/// middle.
std::vector<std::optional<int>> label_candidates(const Reference& reference, const Collector& candidates) {
    const std::vector<double>& times_s = candidates.example.times_s;
    std::vector<std::optional<int>> labels(times_s.size(), 0);
    for (const double beat_s : reference.beat_times_s) {
        const size_t first = std::ranges::lower_bound(times_s, beat_s - 0.1) - times_s.begin();
        const size_t end = std::ranges::lower_bound(times_s, beat_s + match_window_s) - times_s.begin();
        const auto claim = [&](size_t i) { return candidates.heights[i] * (1 - 4 * std::abs(times_s[i] - beat_s)); };
        double best = 0;
        for (size_t i = first; i < end; ++i) best = std::max(best, claim(i));
        for (size_t i = first; i < end; ++i) {
            if (claim(i) > 0.5 * best) labels[i] = claim(i) == best ? std::optional(1) : std::nullopt;
        }
    }
    for (size_t i = 0; i < times_s.size(); ++i) {
        if (!reference.annotated.contains(times_s[i]) || any_contains(reference.ventricular_fibrillation, times_s[i])) {
            labels[i].reset();
        }
    }
    return labels;
}

/// Keeps the rows that the network so far finds hard, and a sample of the easy ones, weighted up to make up for it.
LabelledRows collect(const Corpus& corpus, const BeatLibrary& library, const Models& models, Network Models::*wanted,
                     uint64_t seed) {
    Random random(seed);
    const Network& so_far = models.*wanted;
    Activations activations;
    LabelledRows rows;
    visit_strips(corpus, library, random, [&](const Strip& strip) {
        Collector collector;
        collector.wants_context = wanted == &Models::context;
        strip.analyze({.lookahead = Lookahead::thorough, .leads_marked = 0, .models = &models, .probe = &collector});
        const auto labels = label_candidates(strip.reference, collector);
        for (size_t i = 0; i < labels.size(); ++i) {
            if (!labels[i]) continue;
            const std::span<const float> row = collector.example.row(i);
            double kept = 0.25;
            if (!so_far.layers.empty()) {
                const float logit = so_far.run(row, activations)[0];
                kept = std::clamp(20.0 * probability(*labels[i] == 1 ? -logit : logit), 0.07, 1.0);
            }
            if (random.chance(kept)) rows.add(row, *labels[i], static_cast<float>(0.25 / kept));
        }
    });
    return rows;
}

}  // namespace

void fit_beats(const Corpus& corpus, Models& models) {
    models.shape = models.context = {};
    const BeatLibrary library(corpus);
    const auto refit = [&](Network Models::*network, const LabelledRows& rows, size_t rows_shown) {
        models.*network = fit_classifier(rows, {.hidden_widths = {32, 24},
                                                .rows_shown = corpus.scaled(rows_shown),
                                                .weight_decay = 0.02,
                                                .input_noise = 0.03});
    };
    refit(&Models::shape, collect(corpus, library, models, &Models::shape, 1), 5'000'000);
    refit(&Models::shape, collect(corpus, library, models, &Models::shape, 2), 25'000'000);

    // The context depends on earlier verdicts, so its examples are gathered again with each better network.
    refit(&Models::context, collect(corpus, library, models, &Models::context, 3), 5'000'000);
    LabelledRows rows = collect(corpus, library, models, &Models::context, 4);
    refit(&Models::context, rows, 8'000'000);
    rows.append(collect(corpus, library, models, &Models::context, 5));
    refit(&Models::context, rows, 25'000'000);
}

}  // namespace tactus::fit
