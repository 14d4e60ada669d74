// A bed's past alarms, marks and phases, each with a strip of the traces around it.
#pragma once

#include <deque>

#include "core/monitor/alarm.h"
#include "device/bed/live_analysis.h"

namespace tactus {

/// The seconds of one trace around a moment.
struct StripTrace {
    static constexpr double before_s = 10;
    static constexpr double after_s = 4;

    Channel channel;  ///< at the rate of the values
    std::vector<float> values;
};

using Strip = std::vector<StripTrace>;

struct HistoryEntry {
    int64_t number = 0;
    int64_t alarm_id = 0;  ///< 0 for a mark or a phase
    double utc_s = 0;
    std::string text;
    std::optional<Priority> priority;
    std::optional<AlarmKind> kind;
    bool is_phase = false;
    std::optional<double> lasted_s;
    bool is_end_unknown = false;  ///< the signal was lost after `lasted_s`
    bool is_acknowledged = false;
    std::shared_ptr<const Strip> strip;  ///< null once it is too old
};

struct TraceId {
    std::shared_ptr<const StreamInfo> stream;
    size_t channel = 0;
};

class AlarmHistory {
public:
    /// The latest first.
    using Entries = std::deque<HistoryEntry>;

    static constexpr size_t most_entries = 1000;
    static constexpr size_t most_strips = 200;

    /// Keeps the last seconds of each trace, and adds to the strips that are not whole yet.
    void take_samples(const StreamNews& news);
    void forget(SourceId source);

    /// The entries and the samples.
    void clear();

    /// Strips show three of these, and a pulse and a breathing. With none, the first leads stand in.
    void choose_traces(std::vector<TraceId> traces) { chosen_ = std::move(traces); }

    /// Gives the entry its number and its strip.
    void add(HistoryEntry entry);
    void end(const Alarm& alarm);
    void acknowledge(const Alarm& alarm);
    void end_phase(double utc_s);

    /// The same object for as long as nothing changes.
    std::shared_ptr<const Entries> entries();

private:
    struct Stream {
        std::shared_ptr<const StreamInfo> info;
        double rate_hz;
        std::vector<TraceBuffer> traces;
    };

    struct Growing {
        int64_t number;
        size_t place;  ///< in the strip
        TraceId trace;
        int64_t next_sample;
        int64_t end_sample;
        int64_t stride;
    };

    const Stream* find(const TraceId& trace) const;
    std::vector<TraceId> strip_traces() const;
    void grow_strips();
    HistoryEntry* changed_entry(int64_t value, int64_t HistoryEntry::*field);

    std::vector<Stream> streams_;
    std::vector<TraceId> chosen_;
    std::vector<Growing> growing_;
    Entries entries_;
    std::shared_ptr<const Entries> published_;
    int64_t last_number_ = 0;
};

}  // namespace tactus
