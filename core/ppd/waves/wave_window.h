// The input of the delineation network.
#pragma once

#include "core/ppd/lead/lead_signal.h"
#include "core/ppd/waves/beat_cluster.h"
#include "core/signal/beat.h"

namespace tactus::ppd {

/// One period of one lead as the wave network sees it: a row a tick, the same at any gain and either polarity.
struct WaveWindow {
    static constexpr size_t width = 16;

    int64_t anchor = 0;
    int64_t first_sample = 0;
    std::vector<float> rows;

    void fill(const LeadSignal& signal, const BeatOnLead& beat);

    size_t row_count() const { return rows.size() / width; }
    double time_of_row(double row) const { return seconds_at(first_sample) + row * tick_s; }
    double row_at(double time_s) const { return (time_s - seconds_at(first_sample)) / tick_s; }
};

}  // namespace tactus::ppd
