// Collects labelled examples for the delineation network.
#pragma once

#include "core/ppd/waves/wave_window.h"
#include "core/training/fit/corpus.h"

namespace tactus::fit {

struct PointLabel {
    enum class Kind { unknown, absent, present } kind = Kind::unknown;
    float row = 0;
};

struct WaveExample {
    std::vector<float> rows;
    std::array<PointLabel, ppd::network_points.size()> labels;
};

std::vector<WaveExample> collect_wave_examples(const Corpus& corpus, const Models& models, Random& random);

}  // namespace tactus::fit
