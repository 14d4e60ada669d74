// Filters and analyses one live stream.
#pragma once

#include <deque>
#include <memory>

#include "core/analysis/analyzer.h"
#include "core/filter/display_filter.h"
#include "core/monitor/readings.h"
#include "core/monitor/trace_buffer.h"
#include "core/sync/block.h"

namespace tactus {

struct PeakMark {
    size_t channel = 0;
    std::string_view name;  ///< p, q, r, s, t, u, s1 or s2; or `mark`, for a moment that the user marked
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

    void append(MonitorUpdate later);
};

/// The bedside path of one stream: counts in, traces, marks, events and readings out. Channels that are no ECG pass
/// unfiltered.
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

    Readings readings() const;

    /// The channels, at the rate that the filters and PPD were set up for.
    const std::vector<Channel>& channels() const { return channels_; }

private:
    struct Lane {
        std::deque<double> recent;
        std::optional<DisplayFilter> filter;
        int64_t next_filtered = 0;
    };

    void restart(int64_t at_sample);
    void start_analysis();
    void follow_motion(std::span<const std::vector<double>> values);
    void start_filter(size_t channel, int64_t at_sample);
    void filter(size_t channel, std::span<const double> values, MonitorUpdate& update);
    void drain_filter(size_t channel, MonitorUpdate& update);
    void process(std::vector<std::vector<double>> values, MonitorUpdate& update);
    void take(const Findings& findings, MonitorUpdate& update);
    int64_t sample_at(double time_s) const { return origin_ + std::llround(time_s * channels_[0].rate_hz); }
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
    EventKinds events_;
    Readings reported_;  ///< by a device that counts the beats itself
    std::vector<std::optional<Quality>> quality_;
};

}  // namespace tactus
