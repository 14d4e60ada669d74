#include "core/training/fit/class_trainer.h"
#include "core/training/fit/fit.h"

namespace tactus::fit {

void fit_classes(const Corpus& corpus, Models& models) {
    std::array<std::deque<BeatSequence>, 2> offline_and_live;
    const TakeStrip take = [&](const SketchedStrip& strip) {
        offline_and_live[0].emplace_back(strip, false);
        offline_and_live[1].emplace_back(strip, true);
    };
    Random random(1);
    for (const std::string_view folder : {"mitdb", "svdb", "qtdb", "nsrdb"}) {
        for (const auto& header : corpus.records(folder, "atr")) sketch_record(header, corpus, models, random, take);
    }
    for (const LabelledStrip& strip : corpus.short_strips()) sketch_short_strip(strip, corpus, models, random, take);
    sketch_composed(corpus, models, random, take);

    for (const bool is_live : {false, true}) {
        std::vector<const BeatSequence*> sequences;
        for (const BeatSequence& sequence : offline_and_live.at(is_live ? 1 : 0)) sequences.push_back(&sequence);
        (is_live ? models.live_classes : models.record_classes) =
            fit_class_networks(sequences, {.is_live = is_live, .beats_shown = corpus.scaled(12'000'000)});
    }
}

}  // namespace tactus::fit
