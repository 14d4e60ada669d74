// Runs the analysis over samples as they come: beats, waves, quality and rhythm.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/analysis/models.h"
#include "core/analysis/time_scale.h"
#include "core/ppd/probe.h"
#include "core/ppd/quality.h"
#include "core/rhythm/cadence.h"
#include "core/signal/channel.h"
#include "core/signal/findings.h"
#include "core/signal/patient_type.h"

namespace tactus {

namespace ppd {
class SoundAnalyzer;
}

inline constexpr double lowest_ecg_rate_hz = 50;
inline constexpr double highest_ecg_rate_hz = 20000;

struct AnalyzerOptions {
    Lookahead lookahead = Lookahead::offline;
    size_t leads_marked = 1;  ///< the clearest ones get wave marks; with 0 there are no waves and no classes
    bool judge_quality = false;
    bool names_rhythm = false;                         ///< needs marked leads, and judges quality too
    double shortest_pause_s = usual_shortest_pause_s;  ///< for an adult
    std::optional<bool> is_sound;                      ///< overrides the first channel's kind
    const Models* models = &Models::built_in();
    ppd::Probe* probe = nullptr;  ///< only with one thread
    size_t threads = 1;           ///< the findings are the same on any number
    PatientType patient_type = PatientType::adult;

    /// Holds beats and events back until finish(), and then judges each beat with all the others. The memory grows with
    /// the stream. analyze_record() sets it unless live.
    bool has_second_pass = false;

    std::optional<bool> has_wrong_scale;  ///< if known; otherwise the first beats decide
    bool agrees_on_waves = true;          ///< in the second pass, like beats settle their marks among them
    bool announces = true;                ///< fills Findings::announced
};

/// Whether PPD can take the channel's rate. Heart sound may be as fast as any audio.
bool has_usable_rate(const Channel& channel, PatientType type = PatientType::adult);

/// PPD on a stream of up to 16 leads, or of one heart sound. The findings do not depend on how the samples are cut into
/// blocks.
class Analyzer {
public:
    Analyzer(std::vector<Channel> leads, const AnalyzerOptions& options);
    ~Analyzer();
    Analyzer(const Analyzer&) = delete;
    Analyzer& operator=(const Analyzer&) = delete;

    /// The next samples of each lead, in its unit and at its rate. Throws std::invalid_argument, and takes
    /// nothing, unless there is one run for each lead.
    Findings push(std::span<const std::vector<double>> samples);

    /// The same, of samples that lie elsewhere.
    Findings push_views(std::span<const std::span<const double>> samples);

    /// Tells of steps, in order of time and before the samples of that time, so that their sway raises no alarm.
    void add_cadence(Cadence cadence);

    /// Ends the stream, and gives what was still undecided.
    Findings finish();

    /// After a second pass: what the beats' shapes, from 1 on, look like.
    std::vector<ppd::Shape> take_shapes();

private:
    class Engine;
    size_t lead_count_;
    TimeScale time_scale_;
    std::unique_ptr<Engine> engine_;
    std::unique_ptr<ppd::SoundAnalyzer> sound_;
};

}  // namespace tactus
