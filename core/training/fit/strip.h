// A labelled piece of ECG to fit on.
#pragma once

#include <functional>

#include "core/analysis/analyzer.h"
#include "core/base/random.h"
#include "core/simulation/patient.h"
#include "core/training/score/reference.h"

namespace tactus::fit {

/// A segment of signal with its labels, to learn from.
struct Strip {
    double rate_hz = 0;
    std::vector<std::vector<double>> leads;
    Reference reference;

    double duration_s() const { return static_cast<double>(leads[0].size()) / rate_hz; }

    /// Some of the leads, between two times.
    Strip cut(std::span<const size_t> kept_leads, double from_s, double to_s) const;

    /// One to all of the leads, in any order; one alone with that chance.
    std::vector<size_t> some_leads(double chance_of_one, Random& random) const;

    /// The same samples, taken to last `factor` times as long.
    void time_scale(double factor);

    /// Moves the labels, and leaves the samples.
    void retime(const std::function<double(double)>& new_time_s);

    /// From the labels, and not from the samples.
    void remove_beats(TimeSpan span);

    /// Adds the deflection's x to a lead.
    void add_wave(size_t lead, const Deflection& wave);

    /// The usual height of a lead's QRS complexes; 1 if it has none.
    double qrs_size(size_t lead) const;

    /// Shows the strip to `options.probe`.
    std::vector<Beat> analyze(const AnalyzerOptions& options) const;
};

Strip load_strip(const std::filesystem::path& header, std::string_view annotator);
Strip simulate_strip(const PatientSettings& settings, double duration_s);

}  // namespace tactus::fit
