#include "core/training/fit/augmenter.h"
#include "core/training/fit/feature_rows.h"
#include "core/training/fit/fit.h"
#include "core/training/score/score.h"
#include "core/training/trainer.h"

namespace tactus::fit {
namespace {

struct Collector : ppd::Probe {
    FeatureRows example;

    void classes(double time_s, std::span<const float> features) override { example.add(time_s, features); }
};

/// A patient's thousand beats of one kind teach little more than a hundred do, so the common kinds are thinned.
void collect(const Strip& strip, const Models& models, Random& random, LabelledRows& rows) {
    Collector collector;
    strip.analyze({.lookahead = random.chance(0.3) ? Lookahead::live : Lookahead::offline,
                   .models = &models,
                   .probe = &collector});
    const std::string& labels = strip.reference.beat_labels;
    std::array<double, beat_labels.size()> kept{};
    for (size_t label = 0; label < kept.size(); ++label) {
        const auto count = static_cast<double>(std::ranges::count(labels, beat_labels[label]));
        kept[label] = std::sqrt((beat_labels[label] == 'Q' ? 30 : 250) / (count + 1));
    }
    for (const TimeMatch pair : match_times(strip.reference.beat_times_s, collector.example.times_s)) {
        const size_t label = beat_labels.find(labels[pair.truth]);
        if (random.chance(kept[label])) rows.add(collector.example.row(pair.found), static_cast<int>(label), 1);
    }
}

}  // namespace

void fit_classes(const Corpus& corpus, Models& models) {
    Random random(1);
    Augmenter augmenter(corpus, random);
    LabelledRows rows;
    for (const std::string_view folder : {"mitdb", "qtdb"}) {
        for (const auto& header : corpus.records(folder, "atr")) {
            const Strip whole = load_strip(header, "atr");
            for (size_t version = 0; version < 5; ++version) {
                Strip strip = whole.cut(std::array{version % 2}, 0, whole.duration_s());
                if (version >= 2) {
                    if (version == 4) augmenter.add_early_beats(strip);
                    strip.time_scale(std::exp(random.uniform(-0.2, 0.2)));
                    if (random.chance(0.6)) augmenter.add_noise(strip, 0.1);
                    augmenter.change_device(strip);
                }
                collect(strip, models, random, rows);
            }
        }
    }
    for (int i = 0; i < 400; ++i) {
        PatientSettings settings = random_patient(random);
        if (settings.rhythm == Rhythm::normal) settings.later_rhythm = Rhythm::vt;
        settings.change_at_s = 12;
        collect(simulate_strip(settings, 20).cut(std::array{random.below(standard_leads.size())}, 0, 20), models,
                random, rows);
    }
    models.classes = fit_classifier(rows, {.hidden_widths = {32, 16},
                                           .classes = beat_labels.size(),
                                           .rows_shown = 8'000'000,
                                           .weight_decay = 0.1,
                                           .input_noise = 0.15});
}

}  // namespace tactus::fit
