// The bands and the mains notch that the monitor's traces pass through.
#pragma once

#include <deque>
#include <optional>

#include "core/filter/baseline.h"
#include "core/filter/fir.h"
#include "core/filter/gap_bridge.h"
#include "core/filter/iir.h"

namespace tactus {

enum class Band { monitor, diagnostic, st, qrs };

struct BandEdges {
    double low_hz;
    double high_hz;
};

BandEdges band_edges(Band band);

struct FilterChoice {
    Band band = Band::monitor;
    double mains_hz = 0;  ///< 50, 60, or 0 for no notch
    bool remove_baseline = false;

    bool operator==(const FilterChoice&) const = default;
};

/// The filters between a lead and its trace. Output n belongs to the time of input n, so that a mark sits on its
/// peak, and is missing where the input is.
class DisplayFilter {
public:
    DisplayFilter(FilterChoice choice, double rate_hz);

    void push(std::span<const double> in, std::vector<float>& out);

private:
    GapBridge bridge_;
    IirFilter recursive_;
    FirFilter symmetric_;
    std::optional<BaselineRemover> baseline_;
    std::deque<bool> missing_;
};

}  // namespace tactus
