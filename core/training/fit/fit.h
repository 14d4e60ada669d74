// The stages that fit the networks.
#pragma once

#include "core/training/fit/corpus.h"

/// Each of these replaces some of the networks in `models`, and relies on those fitted by the one before it.
/// They are seeded, so the same data gives the same weights on the same processor.
namespace tactus::fit {

void fit_beats(const Corpus& corpus, Models& models);
void fit_waves(const Corpus& corpus, Models& models);
void fit_classes(const Corpus& corpus, Models& models);
void fit_rhythm(const Corpus& corpus, Models& models);
void fit_intervals(const Corpus& corpus, Models& models);

}  // namespace tactus::fit
