// The figures that Review and the report show.
#pragma once

#include "core/analysis/average_beat.h"
#include "core/analysis/summary.h"
#include "core/corrections/interpretation.h"
#include "core/record/record.h"

namespace tactus::review {

struct Burden {
    EventKind kind = EventKind::gap;
    int64_t count = 0;
    double total_s = 0;
    Event longest;
};

struct ShapeGroup {
    uint32_t shape = 0;
    int64_t beats = 0;
    CompactBeat example;  ///< with the label that most of them have
};

/// The figures of an interpretation.
struct Results {
    Summary summary;
    Intervals intervals;
    Variability variability;
    std::vector<float>
        rates_bpm;  ///< at each beat, over the last eight intervals; missing where there are fewer than four
    std::optional<double> lowest_bpm;
    std::optional<double> highest_bpm;
    std::vector<Burden> burdens;     ///< the gravest first
    std::vector<ShapeGroup> shapes;  ///< the commonest first
};

Results results_of(const Interpretation& interpretation);

/// Of normal beats near the middle of the record. Null if there are too few.
std::shared_ptr<const AverageBeat> average_beat(Record& record, const Interpretation& interpretation);

}  // namespace tactus::review
