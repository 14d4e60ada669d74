#include <algorithm>
#include <sstream>

#include "core/base/input_error.h"
#include "core/record/binary/byte_reader.h"
#include "core/record/files.h"
#include "core/record/xdf/gzip.h"
#include "core/record/xdf/layout.h"
#include "core/record/xdf/xdf_format.h"

namespace tactus {
namespace {

/// A compressed file cannot be read out of order, so it is unpacked into memory.
constexpr size_t largest_unpacked_bytes = 512 << 20;

/// The values stay in the file, and are read when asked for.
class XdfRecord : public Record {
public:
    explicit XdfRecord(const std::filesystem::path& path)
        : file_(std::make_unique<std::ifstream>(open_for_reading(path))) {
        info_.origin = path.string();
        info_.files = {path};
        const int64_t bytes =
            file_->peek() == xdf::gzip_mark[0] ? unpack() : static_cast<int64_t>(std::filesystem::file_size(path));
        streams_ = xdf::lay_out(xdf::read_streams(*file_, bytes, info_), info_);
        for (const xdf::SampledStream& stream : streams_) {
            for (size_t i = 0; i < stream.header.channels.size(); ++i) sources_.push_back({&stream, i});
        }
    }

private:
    struct Source {
        const xdf::SampledStream* stream;
        size_t channel;
    };

    /// Returns the number of bytes.
    int64_t unpack() {
        xdf::Unpacked unpacked = xdf::gunzip(*file_, largest_unpacked_bytes);
        if (unpacked.bytes.size() > largest_unpacked_bytes)
            throw InputError(ErrorCause::too_large, info_.origin,
                             fmt::format("unpacks to more than the limit of {} MiB", largest_unpacked_bytes >> 20),
                             "unpack it with gunzip first");
        const int64_t bytes = std::ssize(unpacked.bytes);
        if (!unpacked.is_whole)
            info_.warnings.push_back(fmt::format("{}: its compressed data are cut short or damaged, and give {} bytes",
                                                 info_.origin, bytes));
        file_ = std::make_unique<std::istringstream>(std::move(unpacked.bytes));
        return bytes;
    }

    void read_within(size_t channel, int64_t first, std::span<double> out) override {
        const Source& source = sources_[channel];
        const std::vector<xdf::Run>& runs = source.stream->timing.runs;
        const int64_t end = first + std::ssize(out);
        for (auto run = std::ranges::upper_bound(runs, first, {}, &xdf::Run::first) - 1;
             run != runs.end() && run->first < end; ++run) {
            const int64_t from = std::max(first, run->first);
            const int64_t count = std::min(end, run->first + run->size) - from;
            if (count > 0) read_stored(source, run->first_stored + from - run->first, out.subspan(from - first, count));
        }
    }

    void read_stored(const Source& source, int64_t first, std::span<double> out) {
        const auto& [header, pieces, timing] = *source.stream;
        const Channel& channel = header.channels[source.channel];
        const int64_t end = first + std::ssize(out);
        for (auto piece = std::ranges::upper_bound(pieces, first, {}, &xdf::Piece::first_sample) - 1;
             piece != pieces.end() && piece->first_sample < end; ++piece) {
            binary::ByteReader fields(load(*piece), info_.origin);
            for (int64_t sample = piece->first_sample; sample < end && fields.left() > 0; ++sample) {
                fields.take(fields.next<uint8_t>());  // its stamp
                const std::string_view values = fields.take(header.format.bytes * header.channels.size());
                if (sample < first) continue;
                const double value =
                    channel.to_physical(header.format.decode(&values[header.format.bytes * source.channel]));
                if (std::isfinite(value)) out[sample - first] = value;
            }
        }
    }

    std::string_view load(const xdf::Piece& piece) {
        if (&piece == loaded_) return bytes_;
        loaded_ = nullptr;
        bytes_.resize(piece.bytes);
        file_->clear();
        if (!file_->seekg(piece.offset).read(bytes_.data(), piece.bytes))
            throw InputError("{}: reading failed", info_.origin);
        loaded_ = &piece;
        return bytes_;
    }

    std::unique_ptr<std::istream> file_;
    std::vector<xdf::SampledStream> streams_;
    std::vector<Source> sources_;
    std::string bytes_;
    const xdf::Piece* loaded_ = nullptr;
};

/// The mark, and the size of the first chunk's length, which no text would have next.
bool begins_as_xdf(std::string_view bytes) {
    const size_t mark = xdf::file_mark.size();
    return bytes.starts_with(xdf::file_mark) && (bytes.size() == mark || static_cast<unsigned char>(bytes[mark]) <= 8);
}

}  // namespace

Match match_xdf(std::string_view opening_bytes, std::string_view /*extension*/) {
    if (!opening_bytes.starts_with(xdf::gzip_mark)) return begins_as_xdf(opening_bytes) ? Match::surely : Match::no;
    std::istringstream packed{std::string(opening_bytes)};
    return begins_as_xdf(xdf::gunzip(packed, xdf::file_mark.size()).bytes) ? Match::surely : Match::no;
}

std::unique_ptr<Record> open_xdf(const std::filesystem::path& path, const OpenOptions& /*options*/) {
    return std::make_unique<XdfRecord>(path);
}

}  // namespace tactus
