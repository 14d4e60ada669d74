// Writes streams, samples and notes into the tables of a `.tactus` database.
#pragma once

#include "core/record/record.h"
#include "core/record/tactus/tables.h"
#include "core/sync/offline_clock.h"

namespace tactus {

/// Every failure throws InputError. What was not committed is then undone by roll_back().
class RecordingWriter {
public:
    /// The database has the tables, and must outlive its use here.
    explicit RecordingWriter(Database& database) { attach(database); }

    /// For going on in a copy of the database. Between the two calls, nothing else may be called.
    void detach();
    void attach(Database& database);

    /// When a live recording began, or what the file that is being converted says.
    void set_start(double utc_s);
    void set_start(std::optional<StartTime> start);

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
    void add_annotation(const Annotation& annotation);

    /// What has been committed survives a crash.
    void commit();
    void roll_back();

private:
    struct StoredChannel {
        int64_t id = 0;
        Channel channel;
        int64_t first_pending = 0;
        std::vector<double> pending;
        int64_t stored_end = -1;  ///< as its row has it
    };

    struct Gap {
        int64_t id = 0;
        int64_t first_sample = 0;
        int64_t end_sample = 0;
        std::string cause;
    };

    struct StoredStream {
        std::string source;
        double rate_hz = 0;
        double start_s = 0;
        std::optional<size_t> clock;
        int64_t rank = 0;
        std::vector<StoredChannel> channels;
        Gap last_gap;
    };

    struct State {
        std::array<int64_t, tables.size()> last_ids{};
        std::vector<ClockSetup> clocks;
        std::vector<StoredStream> streams;
    };

    int64_t next_id(Table table) { return ++state_.last_ids[static_cast<size_t>(table)]; }
    void add(Table table, std::vector<Cell> cells);
    void revise(Table table, int64_t id, std::vector<Cell> cells);
    void put(const Row& row);
    void put_clock(size_t clock);
    void put_stream(size_t stream);
    void flush(StoredChannel& channel, bool to_the_end);

    Database* database_ = nullptr;
    std::optional<RowWriter> rows_;
    bool is_in_transaction_ = false;
    int64_t revision_ = 0;
    State state_;
    State committed_;
};

}  // namespace tactus
