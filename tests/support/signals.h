// Simulated ECGs for tests.
#pragma once

#include <functional>
#include <set>

#include "core/analysis/analyzer.h"
#include "core/simulation/patient.h"
#include "core/training/score/score.h"

namespace tactus::test {

/// Leads of a simulated patient, with the truth about them.
struct Ecg {
    std::vector<Channel> channels;
    std::vector<std::vector<double>> leads;
    std::vector<TrueBeat> truth;

    double rate_hz() const { return channels[0].rate_hz; }
    double duration_s() const { return static_cast<double>(leads[0].size()) / rate_hz(); }

    /// Replaces each sample in the span by change(time_s, value).
    void alter(size_t lead, TimeSpan span, const std::function<double(double, double)>& change);
};

inline constexpr size_t lead_ii = 1;
inline constexpr TimeSpan always{0, 1e9};

Ecg simulate(const PatientSettings& settings, double duration_s, const std::vector<size_t>& leads = {lead_ii});

/// With no noise and no breathing.
PatientSettings clean(Rhythm rhythm = Rhythm::normal);

/// Feeds blocks whose lengths go round `cuts`; the whole at once if there are none.
Findings analyze(const Ecg& ecg, const AnalyzerOptions& options = {}, const std::vector<size_t>& cuts = {});

/// As a record, with the second pass unless live, and with rhythms. Events come with their end alone.
Findings analyze_whole(const Ecg& ecg, AnalyzerOptions options = {});

/// The names of the kinds.
std::set<std::string_view> names_of(const std::vector<Event>& events);

/// Missed and extra beats within the span. A beat cut by the end of the signal is not judged.
int64_t beat_errors(const Ecg& ecg, const std::vector<Beat>& beats, TimeSpan span = always);

}  // namespace tactus::test
