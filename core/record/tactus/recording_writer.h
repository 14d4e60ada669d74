// Writes the tables of a `.tactus` file.
#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "core/record/record.h"
#include "core/record/tactus/database.h"
#include "core/sync/offline_clock.h"

namespace tactus {

/// Writes a `.tactus` file as its samples arrive. What has been committed survives a crash.
class RecordingWriter {
public:
    /// Replaces any file at `path`. Only its owner can read the new one.
    explicit RecordingWriter(const std::filesystem::path& path);
    ~RecordingWriter();
    RecordingWriter(const RecordingWriter&) = delete;
    RecordingWriter& operator=(const RecordingWriter&) = delete;

    size_t add_clock(const ClockSetup& setup);
    void set_lag(size_t clock, double lag_s);
    void note_poll(size_t clock, const Poll& poll);

    /// A stream is channels sampled together. `start_s` is the time of its sample 0 on the clock all streams share.
    /// Readers list streams by their `rank`, and then as they were added.
    size_t add_stream(std::string_view source, std::span<const Channel> channels, double start_s,
                      std::optional<size_t> clock = {}, int64_t rank = 0);

    /// For a rate that is measured, and so improves as the recording goes on.
    void set_rate(size_t stream, double rate_hz);

    /// Samples skipped between two calls are missing.
    void append(size_t stream, size_t channel, int64_t first_sample, std::span<const double> counts);

    void note_stamp(size_t stream, const ArrivedStamp& stamp);
    void note_gap(size_t stream, int64_t first_sample, int64_t end_sample, std::string_view cause);
    void add_note(const Note& note);
    void commit();

    /// Commits, and leaves one self-contained file.
    void finish();

private:
    struct PendingBlock {
        int64_t channel_id = 0;
        int64_t first_sample = 0;
        std::vector<double> counts;
    };

    void flush(PendingBlock& block);

    Database database_;
    std::vector<std::vector<PendingBlock>> streams_;
    bool finished_ = false;
};

}  // namespace tactus
