// Filters and analyses one live stream.
#pragma once

#include <deque>
#include <memory>

#include "core/analysis/analyzer.h"
#include "core/filter/display_filter.h"
#include "core/monitor/derived_breathing.h"
#include "core/monitor/pulse_and_breathing.h"
#include "core/monitor/readings.h"
#include "core/monitor/recent_variability.h"
#include "core/monitor/reported_beats.h"
#include "core/monitor/trace_buffer.h"
#include "core/monitor/wave_filter.h"
#include "core/sync/block.h"

namespace tactus {

/// The names of a pacemaker's marks: on a spike, and at the start of a paced beat whose spike was not seen.
inline constexpr std::string_view spike_mark = "spike";
inline constexpr std::string_view unseen_spike_mark = "unseen spike";

struct PeakMark {
    size_t channel = 0;
    std::string_view name;  ///< p, q, r, s, t, u, s1, s2, or one of those above
    int64_t sample = 0;
    bool upward = true;
    float beyond = 0;  ///< how far from that sample the peak lies, up to half of one
};

struct LabelledBeat {
    double sample = 0;
    char label = 'Q';
};

struct MonitorUpdate {
    std::vector<TraceRun> runs;
    std::vector<PeakMark> marks;
    std::vector<Event> events;
    std::vector<LabelledBeat> beats;  ///< these come a beat late, when their class is known
    size_t announced_beats = 0;

    /// From about -1 to 1, at the stream's rate and some seconds late. None where the stream has a breathing channel.
    std::vector<TraceRun> derived_breathing;

    void append(MonitorUpdate later);
};

/// The bedside path of one stream: counts in, traces, marks, events and readings out. Channels that are no ECG,
/// pulse or breathing pass unfiltered.
class StreamMonitor {
public:
    /// How far back a change of filter redraws the traces.
    static constexpr double memory_s = 40;

    StreamMonitor(std::vector<Channel> channels, FilterChoice filter, PatientType patient_type = PatientType::adult);

    /// Samples skipped between two blocks are missing. `rate_hz` is the best value known by now.
    void push(const Block& block, double rate_hz, MonitorUpdate& update);
    void set_filter(FilterChoice filter, MonitorUpdate& update);

    /// The analysis starts afresh if this is another type.
    void set_patient_type(PatientType type);

    /// The rate of steps that this stream's accelerometer has shown in the last push, and the same told by another
    /// stream.
    std::optional<double> step_hz() const { return step_hz_; }
    void add_steps(double step_hz);

    /// The heart rate or the pulse that another of the patient's streams shows.
    void set_heart_rate_elsewhere(std::optional<double> bpm) { pulse_and_breathing_->set_heart_rate_elsewhere(bpm); }

    Readings readings() const;

    /// The channels, at the rate that the filters and PPD were set up for.
    const std::vector<Channel>& channels() const { return channels_; }

private:
    struct Lane {
        std::deque<double> recent;
        std::optional<DisplayFilter> filter;
        std::optional<WaveFilter> wave_filter;
        int64_t next_filtered = 0;
    };

    void restart(int64_t at_sample);
    void start_analysis();
    void follow_motion(std::span<const std::vector<double>> values);
    void start_filter(size_t channel, int64_t at_sample);
    void filter(size_t channel, std::span<const double> values, MonitorUpdate& update);
    void drain_filter(size_t channel, MonitorUpdate& update);
    void process(std::vector<std::vector<double>> values, MonitorUpdate& update);
    void take_events(std::span<const Event> events, MonitorUpdate& update);
    void take(const Findings& findings, MonitorUpdate& update);
    void mark_waves(const Beat& beat, MonitorUpdate& update) const;
    void mark_lone(const LoneMark& mark, MonitorUpdate& update);
    PeakMark mark_at(size_t lead, std::string_view name, double time_s, bool upward) const;
    int64_t sample_at(double time_s) const { return origin_ + std::llround(time_s * channels_[0].rate_hz); }
    double analyzed_s() const { return static_cast<double>(next_sample_ - origin_) / channels_[0].rate_hz; }
    void measure_pulse_and_breathing(Readings& readings, double time_scale) const;
    double recent_value(size_t lead, double time_s) const;
    int64_t loudest_near(double time_s) const;

    std::vector<Channel> channels_;
    FilterChoice filter_;
    PatientType patient_type_;
    double true_rate_hz_;
    std::vector<Lane> lanes_;
    std::vector<size_t> leads_;
    std::vector<Channel> lead_channels_;
    std::unique_ptr<Analyzer> analyzer_;
    std::vector<size_t> axes_;
    std::optional<CadenceMeter> cadence_;
    std::optional<double> step_hz_;
    int64_t origin_ = 0;
    int64_t next_sample_ = 0;
    int64_t last_signal_ = 0;
    bool capture_is_whole_ = false;
    BeatReadings beats_;
    BeatAverager averager_;
    std::shared_ptr<const AverageBeat> average_;
    std::optional<PulseAndBreathing> pulse_and_breathing_;
    std::optional<DerivedBreathing> derived_breathing_;
    EventKinds events_;
    std::optional<double> last_spike_s_;
    RecentVariability variability_;
    std::optional<ReportedBeats> reported_;  ///< where there is no waveform to analyse
    std::vector<std::optional<Quality>> quality_;
};

}  // namespace tactus
