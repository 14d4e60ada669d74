// Turns deliveries, polls and notes into the rows of one `.tactus` file.
#pragma once

#include "core/record/tactus/live_recording.h"
#include "device/acquisition/recording_entry.h"

namespace tactus {

/// Every call may wait for the disk, and throws InputError if it fails. The file is made with the first sample, so a
/// dead source replaces nothing.
class RecordingFile {
public:
    /// Claims the name.
    explicit RecordingFile(const std::filesystem::path& path);
    ~RecordingFile();
    RecordingFile(const RecordingFile&) = delete;
    RecordingFile& operator=(const RecordingFile&) = delete;

    const std::filesystem::path& path() const { return path_; }
    bool has_samples() const { return state_.has_samples; }

    /// All of them, or none.
    void write(std::span<const DatedEntry> entries);
    void finish();

    /// It was deleted, moved or replaced.
    bool is_gone() const { return live_ && !live_->is_in_place(); }
    bool has_lost_its_name_to_another() const;

    /// Puts all that was written into a file of that name, and goes on there.
    void restore_as(const std::filesystem::path& path);

private:
    struct Stream {
        size_t id = 0;
        int64_t origin = 0;  ///< the stream's number for the recording's first sample
        int64_t end = 0;
        double rate_hz = 0;
        std::optional<ArrivedStamp> stamp;  ///< the latest, until it is written
        bool is_anchored = false;           ///< a stamp has been written since the last gap
    };

    /// What a failed write puts back.
    struct State {
        bool has_samples = false;
        std::map<std::shared_ptr<const StreamInfo>, Stream> streams;
        std::map<SourceId, size_t> clocks;
        std::map<SourceId, double> lags_s;
        std::deque<ClockPoll> opening_polls;
        std::optional<Delivery> opening_gap;
        std::vector<Note> opening_notes;
        double start_s = 0;
        double duration_s = 0;
    };

    void add(const Delivery& delivery);
    void add(const ClockPoll& poll);
    void add(Note note);
    void add(SourceLag lag);
    void begin(const Delivery& first, double utc_s);
    Stream& stream_of(const Delivery& delivery);
    size_t clock_of(SourceId source, const ClockSetup& setup);
    void write_stamp(Stream& stream);
    void commit();
    RecordingWriter& writer() { return live_->writer(); }

    std::filesystem::path path_;
    std::unique_ptr<NameClaim> claim_;
    std::unique_ptr<LiveRecording> live_;
    State state_;
};

}  // namespace tactus
