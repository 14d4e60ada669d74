#include <algorithm>
#include <set>

#include "core/base/input_error.h"
#include "core/record/tactus/recorded_clocks.h"
#include "core/record/tactus/salvage.h"
#include "core/record/tactus/sample_codec.h"
#include "core/record/tactus/tactus_format.h"

namespace tactus {
namespace {

/// A device may be off for weeks while its recording runs, so this is far more than other formats get.
constexpr double longest_gap_days = 100;

class Recording : public Record {
public:
    Recording(const std::filesystem::path& path, CheckedRecording file) : file_(std::move(file)) {
        info_.origin = path.string();
        info_.files = {path};
        if (was_salvaged()) info_.warnings.push_back(file_.warning);
        const std::map<int64_t, StreamPlace> places = place_streams(database_, info_.origin);
        auto channels = database_.prepare(
            fmt::format("SELECT channels.id, name, unit, rate_hz, counts_per_unit, zero_count, stream, rank, {} "
                        "FROM channels JOIN streams ON stream = streams.id ORDER BY rank, channels.id",
                        file_.has_seals ? "kind, samples" : "NULL, NULL"));
        while (channels.step()) add_channel(channels, places.at(channels.integer(6)));
        if (info_.channels.empty())
            throw InputError(ErrorCause::no_samples, info_.origin, "the recording holds no samples");
        read_leads_off(places);
        read_notes();
        read_start_time();
        database_.execute("COMMIT");
    }

    const Database& database() const { return database_; }
    bool was_salvaged() const { return !file_.warning.empty(); }

private:
    struct Stored {
        int64_t id;
        int64_t late_by_samples;
    };

    void read_notes() {
        for (auto rows = database_.prepare("SELECT time_s, kind, text FROM notes ORDER BY rowid"); rows.step();) {
            if (rows.bytes(1) == "detail") {
                read_details(rows.bytes(2), info_.details);
            } else {
                info_.notes.push_back({rows.real(0), std::string(rows.bytes(1)), std::string(rows.bytes(2))});
            }
        }
        info_.patient = patient_in(info_.notes);
        if (!file_.has_seals) return;
        for (auto rows = database_.prepare("SELECT time_s, symbol, text, duration_s FROM annotations ORDER BY rowid");
             rows.step();) {
            const std::string_view symbol = rows.bytes(1);
            info_.annotations.push_back({rows.real(0), symbol.empty() ? Annotation::comment : symbol[0],
                                         std::string(rows.bytes(2)), rows.real(3)});
        }
    }

    /// A file that was converted from another has that one's start. In the first format it has none, and `started_utc`
    /// is when it was converted.
    void read_start_time() {
        auto row = database_.prepare(
            "SELECT strftime('%H:%M:%S', started_utc, 'localtime'), strftime('%d/%m/%Y', started_utc, 'localtime') "
            "FROM recording WHERE started_utc != '' AND EXISTS (SELECT 1 FROM streams WHERE source LIKE '%:%')");
        if (row.step()) info_.start = parse_start_time(row.bytes(0), row.bytes(1));
        if (!file_.has_seals) return;
        auto local = database_.prepare("SELECT start_second, start_day FROM recording WHERE start_second IS NOT NULL");
        if (local.step())
            info_.start = {local.real(0),
                           local.is_null(1) ? std::nullopt : std::optional(static_cast<int>(local.integer(1)))};
    }

    void read_leads_off(const std::map<int64_t, StreamPlace>& places) {
        auto gaps = database_.prepare(
            "SELECT stream, first_sample, end_sample, rate_hz FROM gaps JOIN streams ON stream = streams.id WHERE "
            "cause = ?");
        for (gaps.with(lead_off_cause); gaps.step();) {
            const StreamPlace& place = places.at(gaps.integer(0));
            const auto time_s = [&](int column) {
                const double sample = gaps.real(column) + place.late_by_samples;
                return place.other_clock ? place.other_clock->at(sample) : sample / gaps.real(3);
            };
            info_.leads_off.push_back({time_s(1), time_s(2)});
        }
    }

    /// Devices of one kind name their channels alike.
    std::string distinct_name(const std::string& name, int64_t rank) {
        std::set<int64_t>& users = ranks_by_name_[name];
        users.insert(rank);
        return users.size() == 1 ? name : fmt::format("{} #{}", name, users.size());
    }

    void add_channel(const Database::Statement& row, const StreamPlace& place) {
        const Channel channel{distinct_name(std::string(row.bytes(1)), row.integer(7)),
                              std::string(row.bytes(2)),
                              row.real(3),
                              row.real(4),
                              row.real(5),
                              channel_kind_named(row.bytes(8))};
        auto last = database_.prepare(
            "SELECT first_sample + length(counts) / width FROM blocks WHERE channel = ? "
            "ORDER BY first_sample DESC LIMIT 1");
        const double stored = std::max(last.with(row.integer(0)).step() ? last.real(0) : 0, row.real(9));
        const double late_by = place.late_by_samples;
        const bool sound = channel.rate_hz >= lowest_record_rate_hz && channel.rate_hz <= highest_record_rate_hz &&
                           channel.counts_per_unit != 0 && stored >= 0 && late_by >= 0 &&
                           stored + late_by <= most_samples && stored_.size() < most_channels;
        if (!sound)
            throw InputError(ErrorCause::damaged, info_.origin,
                             fmt::format("damaged: channel {} is impossible", stored_.size()));
        check_gaps(row.integer(0), stored + late_by, channel.rate_hz);
        stored_.push_back({row.integer(0), static_cast<int64_t>(late_by)});
        info_.channels.push_back(channel);
        info_.other_clocks.push_back(place.other_clock);
        info_.samples.push_back(static_cast<int64_t>(stored + late_by));
    }

    void check_gaps(int64_t channel, double samples, double rate_hz) const {
        const double longest = std::min(longest_gap_days * 86400 * rate_hz, most_samples / 10);
        if (samples <= longest) return;
        auto present = database_.prepare("SELECT total(length(counts) / width) FROM blocks WHERE channel = ?");
        if (present.with(channel).step() && samples - present.real(0) <= longest) return;
        throw InputError(ErrorCause::too_large, info_.origin,
                         fmt::format("declares gaps of {:.4g} s; the limit is {} days and {:g} samples",
                                     (samples - present.real(0)) / rate_hz, longest_gap_days, most_samples / 10));
    }

    void read_within(size_t channel, int64_t first, std::span<double> out) override {
        first -= stored_[channel].late_by_samples;
        const int64_t end = first + std::ssize(out);
        auto blocks = database_.prepare(
            "SELECT first_sample, width, counts FROM blocks WHERE channel = ?1 AND first_sample < ?3 AND first_sample "
            ">= coalesce((SELECT max(first_sample) FROM blocks WHERE channel = ?1 AND first_sample <= ?2), 0)");
        blocks.with(stored_[channel].id, first, end);
        while (blocks.step()) {
            const int64_t block_first = blocks.integer(0);
            const int64_t width = blocks.integer(1);
            const std::string_view bytes = blocks.bytes(2);
            if (block_first < 0 || (width != 2 && width != 4 && width != 8)) {
                throw InputError(ErrorCause::damaged, info_.origin,
                                 fmt::format("damaged at sample {} of channel {}", block_first, channel));
            }
            for (int64_t i = std::max(first, block_first); i < std::min(end, block_first + std::ssize(bytes) / width);
                 ++i) {
                out[i - first] = info_.channels[channel].to_physical(unpack_count(bytes, width, i - block_first));
            }
        }
    }

    CheckedRecording file_;
    Database& database_ = file_.database;
    std::vector<Stored> stored_;
    std::map<std::string, std::set<int64_t>> ranks_by_name_;
};

}  // namespace

const Database* database_of(const Record& record) {
    const auto* recording = dynamic_cast<const Recording*>(&record);
    return recording ? &recording->database() : nullptr;
}

bool was_salvaged(const Record& record) {
    const auto* recording = dynamic_cast<const Recording*>(&record);
    return recording && recording->was_salvaged();
}

/// One whose first bytes are damaged still has its name, and zeros that no table would.
Match match_tactus(std::string_view opening_bytes, std::string_view extension) {
    if (opening_bytes.starts_with("SQLite format 3")) return Match::surely;
    return extension == ".tactus" && opening_bytes.find('\0') != std::string_view::npos ? Match::maybe : Match::no;
}

std::unique_ptr<Record> open_tactus(const std::filesystem::path& path, const OpenOptions& /*options*/) {
    return std::make_unique<Recording>(path, open_checked(path));
}

RecordInfo peek_tactus(const std::filesystem::path& path) {
    try {
        CheckedRecording file{Database(path, Database::Access::read)};
        file.database.execute("BEGIN");
        const int64_t version = file.database.pragma("user_version");
        file.has_seals = version != 1;
        if (version <= recording_format_version) return Recording(path, std::move(file)).info();
    } catch (const InputError&) {
        // Opening it in earnest salvages it, or gives the right reason.
    }
    return open_tactus(path, {})->info();
}

}  // namespace tactus
