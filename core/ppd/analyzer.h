#pragma once

#include <memory>
#include <span>
#include <vector>

#include "core/ppd/beat.h"
#include "core/ppd/models.h"
#include "core/ppd/probe.h"
#include "core/ppd/quality.h"
#include "core/rhythm/event.h"
#include "core/signal/channel.h"

namespace tactus {

namespace ppd {
class SoundAnalyzer;
}

inline constexpr double lowest_ecg_rate_hz = 50;
inline constexpr double highest_ecg_rate_hz = 20000;

enum class Lookahead {
    live,      ///< announces a clear beat at once, and marks its waves when the next has come
    offline,   ///< waits on all but the surest verdicts, and for ten seconds of later beats before marking waves
    thorough,  ///< as offline, but waits on every verdict; fitting needs that
};

struct AnalyzerOptions {
    Lookahead lookahead = Lookahead::offline;
    size_t leads_marked = 1;  ///< the clearest ones get wave marks; with 0 there are no waves and no classes
    bool judge_quality = false;
    bool names_rhythm = false;  ///< needs marked leads, and judges quality too
    double shortest_pause_s = 2;
    std::optional<bool> is_sound;  ///< overrides what the first channel's name says
    const Models* models = &Models::built_in();
    ppd::Probe* probe = nullptr;  ///< only with one thread
    size_t threads = 1;           ///< the findings are the same on any number
};

struct Findings {
    std::vector<Beat> announced;  ///< just found: no waves and no class yet
    std::vector<Beat> beats;      ///< complete; each was announced before
    std::vector<QualitySecond> quality;
    std::vector<Event> events;
    double share_done = 0;  ///< of a record, from 0 to 1; analyze_record() sets it
};

/// Whether PPD can take the channel's rate. Heart sound may be as fast as any audio.
bool has_usable_rate(const Channel& channel);

/// PPD on a stream of up to 16 leads, or of one heart sound. The findings do not depend on how the samples are cut into
/// blocks.
class Analyzer {
public:
    Analyzer(std::vector<Channel> leads, const AnalyzerOptions& options);
    ~Analyzer();
    Analyzer(const Analyzer&) = delete;
    Analyzer& operator=(const Analyzer&) = delete;

    /// The next samples of each lead, in its unit and at its rate.
    Findings push(std::span<const std::vector<double>> samples);

    /// Ends the stream, and gives what was still undecided.
    Findings finish();

private:
    class Engine;
    std::unique_ptr<Engine> engine_;
    std::unique_ptr<ppd::SoundAnalyzer> sound_;
};

}  // namespace tactus
