// Turns deliveries, polls and notes into the rows of a `.tactus` file.
#pragma once

#include <deque>
#include <filesystem>
#include <map>

#include "core/record/tactus/recording_writer.h"
#include "device/acquisition/delivery.h"

namespace tactus {

/// Every call may wait for the disk. The file is made with the first sample, so a dead source replaces nothing.
class RecordingFile {
public:
    /// Throws InputError if the file could not be written.
    explicit RecordingFile(std::filesystem::path path);

    void add(const Delivery& delivery);
    void add(const ClockPoll& poll);

    /// The note's time is on the acquisition's clock.
    void add(Note note);
    void set_lag(SourceId source, double lag_s);
    void commit();
    void finish();

    double duration_s() const { return duration_s_; }

private:
    struct Stream {
        size_t id = 0;
        int64_t origin = 0;  ///< the stream's number for the recording's first sample
        int64_t end = 0;
        double rate_hz = 0;
        std::optional<ArrivedStamp> stamp;  ///< the latest, until it is written
        bool is_anchored = false;           ///< a stamp has been written since the last gap
    };

    Stream& stream_of(const Delivery& delivery);
    size_t clock_of(SourceId source, const ClockSetup& setup);
    void write(const Delivery& delivery);
    void write_stamp(Stream& stream);

    std::filesystem::path path_;
    std::unique_ptr<RecordingWriter> writer_;
    std::map<std::shared_ptr<const StreamInfo>, Stream> streams_;
    std::map<SourceId, size_t> clocks_;
    std::map<SourceId, double> lags_s_;
    std::deque<ClockPoll> opening_polls_;
    std::optional<Delivery> opening_gap_;
    std::vector<Note> opening_notes_;
    double start_s_ = 0;
    double duration_s_ = 0;
};

}  // namespace tactus
