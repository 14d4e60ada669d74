#include "core/record/xdf/chunks.h"

#include <map>

#include "core/base/input_error.h"
#include "core/record/binary/byte_reader.h"

namespace tactus::xdf {
namespace {

enum class ChunkTag : uint16_t { file_header = 1, stream_header = 2, samples = 3, clock_offset = 4 };

/// The content of the chunks that a recorder writes every few seconds, for a reader to find its way after damage.
constexpr std::string_view boundary_mark = "\x43\xA5\x46\xDC\xCB\xF5\x41\x0F\xB3\x0E\xD5\x46\x73\x83\xCB\xE4";

/// A chunk is held in memory. Recorders write one each half second, but a converter may write one a stream.
constexpr int64_t largest_chunk_bytes = 1 << 30;

/// Small enough to be read again for each channel.
constexpr int64_t piece_bytes = 1 << 16;

/// Past any clock, even one that counts from 1970.
constexpr double latest_stamp_s = 1e11;

/// Later ones would only repeat the point.
constexpr size_t most_damage_warnings = 5;

/// Its first byte says how many follow.
uint64_t next_length(binary::ByteReader& fields) {
    const int bytes = fields.next<uint8_t>();
    if (bytes == 1) return fields.next<uint8_t>();
    if (bytes == 4) return fields.next<uint32_t>();
    if (bytes == 8) return fields.next<uint64_t>();
    throw InputError("{}: damaged: a length takes {} bytes, not 1, 4 or 8", fields.place(), bytes);
}

/// The channels of a marker that are not empty, with commas between.
std::string next_marker(binary::ByteReader& fields, const StreamHeader& header) {
    std::string text;
    for (size_t i = 0; i < header.channels.size(); ++i) {
        const ValueFormat format = header.format;
        const std::string part = format.decode ? fmt::format("{}", format.decode(fields.take(format.bytes).data()))
                                               : binary::field_text(fields.take(next_length(fields)));
        if (!part.empty()) text.append(text.empty() ? "" : ", ").append(part);
    }
    return text;
}

class ChunkWalk {
public:
    ChunkWalk(std::istream& file, int64_t file_bytes, RecordInfo& info)
        : file_(file), file_bytes_(file_bytes), info_(info) {}

    std::vector<Stream> run() {
        for (int64_t at = std::ssize(file_mark); at < file_bytes_;) {
            try {
                at = read_chunk(at);
            } catch (const InputError& error) {
                if (error.cause() == ErrorCause::too_large) throw;
                at = after_next_boundary(at);
                warn(fmt::format(
                    "{}; {}", error.what(),
                    at < file_bytes_ ? fmt::format("reading goes on at byte {}", at) : "reading ends there"));
            }
        }
        for (size_t i = 0; i < streams_.size(); ++i) apply_clock_offsets(offsets_[i], streams_[i].stamps);
        return std::move(streams_);
    }

private:
    void warn(std::string message) {
        if (++damages_ <= most_damage_warnings) info_.warnings.push_back(std::move(message));
    }

    /// Fewer at the end of the file. They last until the next call.
    std::string_view load(int64_t offset, int64_t count) {
        count = std::min(count, file_bytes_ - offset);
        if (offset < loaded_offset_ || offset + count > loaded_offset_ + std::ssize(bytes_)) {
            bytes_.resize(std::min(std::max(count, piece_bytes), file_bytes_ - offset));
            loaded_offset_ = offset;
            if (!file_.seekg(offset).read(bytes_.data(), std::ssize(bytes_)))
                throw InputError(ErrorCause::system, info_.origin, "reading failed");
        }
        return std::string_view(bytes_).substr(offset - loaded_offset_, count);
    }

    int64_t after_next_boundary(int64_t at) {
        constexpr int64_t step = 4096;
        for (; at < file_bytes_; at += step) {
            const size_t found = load(at, step + std::ssize(boundary_mark)).find(boundary_mark);
            if (found != std::string_view::npos) return at + static_cast<int64_t>(found + boundary_mark.size());
        }
        return file_bytes_;
    }

    /// Returns where the next one begins.
    int64_t read_chunk(int64_t at) {
        const std::string place = fmt::format("{}, chunk at byte {}", info_.origin, at);
        constexpr int64_t longest_opening = 11;
        binary::ByteReader opening(load(at, longest_opening), place);
        const uint64_t length = next_length(opening);
        const auto tag = opening.next<ChunkTag>();
        if (length < sizeof tag) throw InputError("{}: damaged: its length is {}", place, length);
        const int64_t start = at + static_cast<int64_t>(opening.position());
        const auto bytes = static_cast<int64_t>(std::min<uint64_t>(length - sizeof tag, file_bytes_ - start));
        const bool is_whole = length - sizeof tag == static_cast<uint64_t>(bytes);
        const auto cut_short = [&] {
            return InputError("{}: cut short: it has {} of its {} bytes", place, bytes, length - sizeof tag);
        };
        // With a boundary further on, it is the length that is wrong.
        if (!is_whole && (tag != ChunkTag::samples || after_next_boundary(at) < file_bytes_)) throw cut_short();
        if (tag < ChunkTag::file_header || tag > ChunkTag::clock_offset) return start + bytes;
        if (bytes > largest_chunk_bytes)
            throw InputError(ErrorCause::too_large, place,
                             fmt::format("has {} bytes; the limit is {}", bytes, largest_chunk_bytes));
        try {
            read_content(tag, {load(start, bytes), place}, start);
        } catch (const InputError&) {
            if (is_whole) throw;
        }
        if (!is_whole) throw cut_short();
        return start + bytes;
    }

    void read_content(ChunkTag tag, binary::ByteReader fields, int64_t start) {
        if (tag == ChunkTag::file_header) {
            info_.start = parse_file_header(fields.take(fields.left()));
            return;
        }
        const auto id = fields.next<uint32_t>();
        if (tag == ChunkTag::stream_header) return add_stream(id, fields);
        const auto found = index_of_id_.find(id);
        if (found == index_of_id_.end()) throw InputError("{}: damaged: stream {} has no header", fields.place(), id);
        if (!found->second) return;
        Stream& stream = streams_[*found->second];
        if (tag == ChunkTag::samples) return add_samples(stream, fields, start);
        const auto [time_s, offset_s] = fields.next<std::array<double, 2>>();
        if (std::abs(time_s) < latest_stamp_s && std::abs(offset_s) < latest_stamp_s)
            offsets_[*found->second].push_back({time_s, offset_s, stream.stamps.size()});
    }

    /// A stream that cannot be read does not cost the others.
    void add_stream(uint32_t id, binary::ByteReader& fields) {
        if (index_of_id_.size() == most_channels)
            throw InputError(ErrorCause::too_large, info_.origin,
                             fmt::format("has more than {} streams", most_channels));
        if (!index_of_id_.try_emplace(id).second) return;
        try {
            const std::string place = fmt::format("{}, stream {}", info_.origin, id);
            streams_.push_back({parse_stream_header(fields.take(fields.left()), place, info_)});
            offsets_.emplace_back();
            index_of_id_[id] = streams_.size() - 1;
        } catch (const InputError& error) {
            info_.warnings.push_back(fmt::format("{}; it is left out", error.what()));
        }
    }

    /// Keeps the whole samples before any damage.
    static void add_samples(Stream& stream, binary::ByteReader& fields, int64_t start) {
        const StreamHeader& header = stream.header;
        const double period_s = header.nominal_hz > 0 ? 1 / header.nominal_hz : 0;
        const uint64_t count = next_length(fields);
        for (uint64_t i = 0; i < count; ++i) {
            const int64_t offset = start + static_cast<int64_t>(fields.position());
            const int stamp_bytes = fields.next<uint8_t>();
            if (stamp_bytes != 0 && stamp_bytes != sizeof(double))
                throw InputError("{}: damaged: a time stamp takes {} bytes, not 0 or 8", fields.place(), stamp_bytes);
            // A sample without a stamp follows the one before at the nominal rate.
            double stamp_s = stamp_bytes == 0 ? latest_stamp_s : fields.next<double>();
            if (!(std::abs(stamp_s) < latest_stamp_s))
                stamp_s = stream.stamps.empty() ? 0 : stream.stamps.back() + period_s;
            if (header.holds_markers) {
                stream.markers.push_back(next_marker(fields, header));
            } else {
                fields.take(header.format.bytes * header.channels.size());
                if (i == 0 || stream.pieces.back().bytes > piece_bytes)
                    stream.pieces.push_back({std::ssize(stream.stamps), offset});
                stream.pieces.back().bytes =
                    start + static_cast<int64_t>(fields.position()) - stream.pieces.back().offset;
            }
            stream.stamps.push_back(stamp_s);
        }
    }

    std::istream& file_;
    int64_t file_bytes_;
    RecordInfo& info_;
    std::string bytes_;
    int64_t loaded_offset_ = 0;
    size_t damages_ = 0;
    std::vector<Stream> streams_;
    std::vector<std::vector<ClockOffset>> offsets_;
    std::map<uint32_t, std::optional<size_t>> index_of_id_;  ///< empty for a stream that is left out
};

}  // namespace

std::vector<Stream> read_streams(std::istream& file, int64_t file_bytes, RecordInfo& info) {
    return ChunkWalk(file, file_bytes, info).run();
}

}  // namespace tactus::xdf
