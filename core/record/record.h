// The interface through which every file format gives its samples.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/reconstruction/order.h"
#include "core/record/annotation.h"
#include "core/record/details.h"
#include "core/record/start_time.h"
#include "core/signal/channel.h"
#include "core/sync/curve.h"

namespace tactus {

/// Past these a file is refused as damaged.
inline constexpr size_t most_channels = 512;
inline constexpr double lowest_record_rate_hz = 0.001;
inline constexpr double highest_record_rate_hz = 1e6;
inline constexpr double most_samples = 1e11;

/// A gap takes no room in a file, but time to read. Throws InputError for more than 14 days of gaps, or 2·10⁹ samples.
void check_declared_gaps(std::string_view origin, double missing_s, double missing_samples);

/// Something that was said during a recording.
struct Note {
    double time_s = 0;
    std::string kind;  ///< docs/formats.md lists them
    std::string text;
};

/// Something that a file does not say, and that Tactus has decided.
struct Guess {
    std::string what;  ///< `rate`, `time-column`, `time-unit`, `timing`, `unit`, `kind` or `layout`
    std::string value;
    std::string reason;  ///< a few words that follow "because"
    std::optional<size_t> channel;
};

struct RecordInfo {
    std::string origin;  ///< the file, as messages should name it
    std::vector<Channel> channels;
    std::vector<int64_t> samples;  ///< one count a channel
    std::vector<std::string> warnings;
    std::vector<TimeSpan> leads_off;  ///< the gaps that a device blamed on its electrodes
    std::vector<Note> notes;
    std::vector<Annotation> annotations;  ///< inside the file; writers write these
    std::string patient;
    std::optional<StartTime> start;

    /// For a channel that was sampled on another clock than the record's: the record's time of each of its samples.
    std::vector<std::shared_ptr<const Curve>> other_clocks;

    std::vector<std::filesystem::path> files;  ///< all that it is read from, which no output may replace
    Details details;
    std::vector<Guess> guesses;

    /// Of a table: the title of each column, from which one can be chosen as the time.
    std::vector<std::string> columns;

    /// The same for files whose headers are alike. Empty for a format that says all there is to know.
    std::string header_key;

    const Curve* other_clock(size_t channel) const {
        return channel < other_clocks.size() ? other_clocks[channel].get() : nullptr;
    }

    double time_s(size_t channel, int64_t sample) const;
    double duration_s() const;
};

/// Channels that all start at time 0, read piece by piece so that a long record need not fit in memory.
class Record {
public:
    virtual ~Record() = default;

    const RecordInfo& info() const { return info_; }

    /// Physical values from sample `first` on. Samples that were lost, or lie past the end, are missing.
    void read(size_t channel, int64_t first, std::span<double> out);
    std::vector<double> read_all(size_t channel);

    /// The values where they lie in memory, or else none. Infinite ones stand for missing ones too.
    virtual std::span<const double> view(size_t /*channel*/) const { return {}; }

    /// The same as read() at times `first / rate_hz` and on, by the record's clock. Values are as they are where the
    /// channel has that rate and clock. Otherwise they are reconstructed, by third order unless the channel is a slow
    /// report.
    void read_aligned(size_t channel, double rate_hz, int64_t first, std::span<double> out,
                      std::optional<Order> order = {});

    /// For a wrong guess: gives the samples another meaning, and changes none.
    void set_kind(size_t channel, ChannelKind kind) { info_.channels.at(channel).stated_kind = kind; }
    void set_unit(size_t channel, std::string unit) { info_.channels.at(channel).unit = std::move(unit); }
    std::vector<Guess>& guesses() { return info_.guesses; }

protected:
    /// Called only for samples that the channel has; `out` starts as all missing, unless the record says that it
    /// writes every sample.
    virtual void read_within(size_t channel, int64_t first, std::span<double> out) = 0;

    RecordInfo info_;
    bool writes_every_sample_ = false;
};

class MemoryRecord : public Record {
public:
    MemoryRecord(std::string origin, std::vector<Channel> channels, std::vector<std::vector<double>> values,
                 std::vector<std::string> warnings = {});

    /// The counts of samples are taken from the values.
    MemoryRecord(RecordInfo info, std::vector<std::vector<double>> values);

    void set_annotations(std::vector<Annotation> annotations) { info_.annotations = std::move(annotations); }
    void set_patient(std::string patient) { info_.patient = std::move(patient); }

    void set_files(std::vector<std::filesystem::path> files) { info_.files = std::move(files); }

    /// For samples that are not evenly spaced.
    void set_times(const std::shared_ptr<const Curve>& times) { info_.other_clocks.assign(values_.size(), times); }

private:
    void read_within(size_t channel, int64_t first, std::span<double> out) override;

    std::vector<std::vector<double>> values_;
};

/// Calls visit(first, values) for consecutive pieces of a channel.
template <typename Visit>
void for_each_piece(Record& record, size_t channel, const Visit& visit) {
    constexpr int64_t piece = 16384;
    std::vector<double> values;
    for (int64_t first = 0; first < record.info().samples[channel]; first += piece) {
        values.resize(std::min(piece, record.info().samples[channel] - first));
        record.read(channel, first, values);
        visit(first, std::span<const double>(values));
    }
}

/// The segments in which some channel has no signal, merged and in order.
std::vector<TimeSpan> find_gaps(Record& record);

}  // namespace tactus
