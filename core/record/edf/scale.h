// Chooses the digital and physical ranges for an EDF channel.
#pragma once

#include "core/record/record.h"
#include "core/record/value_range.h"

namespace tactus::edf {

/// The nearest that a header's eight letters can spell.
std::string eight_letters(double value);

/// How a channel's values become counts.
struct Scale {
    int64_t lowest_count = 0;
    int64_t highest_count = 0;
    std::string lowest;
    std::string highest;
    Channel stored;
    Outliers outliers;
};

/// Keeps the channel's own steps where its counts are whole and fit. Otherwise its range is spread over all the bits.
Scale choose_scale(Record& record, size_t channel, int bits);

}  // namespace tactus::edf
