#include <algorithm>
#include <array>

#include "core/record/files.h"
#include "core/record/wfdb/header.h"
#include "core/record/wfdb/wfdb_format.h"
#include "core/signal/input_error.h"

namespace tactus {
namespace {

namespace fs = std::filesystem;

template <int Bytes, bool BigEndian, bool Offset>
int32_t whole_bytes(const unsigned char* bytes, int64_t index) {
    uint32_t value = 0;
    for (int i = 0; i < Bytes; ++i)
        value |= uint32_t{bytes[index * Bytes + i]} << (8 * (BigEndian ? 3 - i : 4 - Bytes + i));
    return static_cast<int32_t>(Offset ? value ^ 0x80000000U : value) >> (32 - 8 * Bytes);
}

int32_t twelve_bits(const unsigned char* bytes, int64_t index) {
    const unsigned char* pair = bytes + index / 2 * 3;
    const int value = index % 2 == 0 ? pair[0] | (pair[1] & 0x0F) << 8 : pair[2] | (pair[1] & 0xF0) << 4;
    return (value ^ 0x800) - 0x800;
}

/// Decodes every `step`-th sample. The lowest value of each format marks a missing one.
template <int32_t (*Decode)(const unsigned char*, int64_t), int Bits>
void decode(const unsigned char* bytes, int64_t index, int64_t step, std::span<double> out) {
    for (double& value : out) {
        const int32_t count = Decode(bytes, index);
        value = count == -(int64_t{1} << (Bits - 1)) ? missing_sample : count;
        index += step;
    }
}

struct Encoding {
    int format;
    int64_t bits;
    void (*decode)(const unsigned char* bytes, int64_t index, int64_t step, std::span<double> out);
};

constexpr std::array<Encoding, 7> encodings{{
    {16, 16, decode<whole_bytes<2, false, false>, 16>},
    {24, 24, decode<whole_bytes<3, false, false>, 24>},
    {32, 32, decode<whole_bytes<4, false, false>, 32>},
    {61, 16, decode<whole_bytes<2, true, false>, 16>},
    {80, 8, decode<whole_bytes<1, false, true>, 8>},
    {160, 16, decode<whole_bytes<2, false, true>, 16>},
    {212, 12, decode<twelve_bits, 12>},
}};

/// Signals that share a file are interleaved frame by frame.
struct SignalFile {
    fs::path path;
    Encoding encoding;
    int64_t byte_offset;
    std::ifstream stream = open_for_reading(path);
    int64_t frame_width = 0;
    int64_t frames = 0;
};

class WfdbRecord : public Record {
public:
    explicit WfdbRecord(const fs::path& path) : header_(wfdb::read_header(path)) {
        info_.origin = path.string();
        for (const wfdb::SignalSpec& signal : header_.signals) place(signal, path.parent_path() / signal.file);
        const int64_t frames = count_frames();
        for (const wfdb::SignalSpec& signal : header_.signals) {
            info_.channels.push_back(signal.channel);
            info_.samples.push_back(frames * signal.samples_per_frame);
        }
    }

private:
    struct Place {
        size_t file;
        int64_t first_in_frame;
    };

    void place(const wfdb::SignalSpec& signal, const fs::path& path) {
        const auto encoding = std::ranges::find(encodings, signal.format, &Encoding::format);
        if (encoding == encodings.end()) {
            throw InputError("{}: WFDB signal format {} is not supported; 16, 24, 32, 61, 80, 160 and 212 are",
                             info_.origin, signal.format);
        }
        if (files_.empty() || files_.back().path != path) files_.push_back({path, *encoding, signal.byte_offset});
        if (files_.back().encoding.format != signal.format) {
            throw InputError("{}: the signals in {} differ in format", info_.origin, signal.file);
        }
        places_.push_back({files_.size() - 1, files_.back().frame_width});
        files_.back().frame_width += signal.samples_per_frame;
    }

    int64_t count_frames() {
        int64_t longest = 0;
        for (SignalFile& file : files_) {
            const int64_t bytes =
                std::max<int64_t>(0, static_cast<int64_t>(fs::file_size(file.path)) - file.byte_offset);
            file.frames = bytes * 8 / file.encoding.bits / file.frame_width;
            if (file.frames == 0) throw InputError("{}: cut short: it holds no samples", file.path.string());
            if (file.frames < header_.frames) {
                info_.warnings.push_back(fmt::format("{}: cut short: it holds {} of the {} samples in its header",
                                                     file.path.string(), file.frames, header_.frames));
            }
            longest = std::max(longest, file.frames);
        }
        return header_.frames > 0 ? std::min(header_.frames, longest) : longest;
    }

    void read_within(size_t channel, int64_t first, std::span<double> out) override {
        const wfdb::SignalSpec& signal = header_.signals[channel];
        SignalFile& file = files_[places_[channel].file];
        const int64_t per_frame = signal.samples_per_frame;
        first += signal.skew_frames * per_frame;
        const int64_t end = std::min(first + std::ssize(out), file.frames * per_frame);
        if (end <= first) return;
        out = out.first(end - first);

        const int64_t first_frame = first / per_frame;
        const int64_t end_frame = (end + per_frame - 1) / per_frame;
        const int64_t at = load(file, first_frame, end_frame) + places_[channel].first_in_frame;
        const auto* bytes = reinterpret_cast<const unsigned char*>(bytes_.data());
        if (per_frame == 1) {
            file.encoding.decode(bytes, at, file.frame_width, out);
        } else {
            for (int64_t i = first; i < end; ++i) {
                const int64_t index = at + (i / per_frame - first_frame) * file.frame_width + i % per_frame;
                file.encoding.decode(bytes, index, 1, out.subspan(i - first, 1));
            }
        }
        for (double& value : out) value = signal.channel.to_physical(value);
    }

    /// Reads frames into bytes_, and returns the index there of their first sample.
    int64_t load(SignalFile& file, int64_t first_frame, int64_t end_frame) {
        // Format 212 packs samples in pairs, so reading starts at an even one.
        const int64_t first_sample = first_frame * file.frame_width / 2 * 2;
        const int64_t size = ((end_frame * file.frame_width - first_sample) * file.encoding.bits + 7) / 8;
        bytes_.resize(size);
        file.stream.seekg(file.byte_offset + first_sample * file.encoding.bits / 8);
        if (!file.stream.read(bytes_.data(), size)) throw InputError("{}: reading failed", file.path.string());
        return first_frame * file.frame_width - first_sample;
    }

    wfdb::Header header_;
    std::vector<SignalFile> files_;
    std::vector<Place> places_;
    std::string bytes_;
};

}  // namespace

Match match_wfdb(std::string_view /*opening_bytes*/, std::string_view extension) {
    return extension == ".hea" ? Match::surely : Match::no;
}

std::unique_ptr<Record> open_wfdb(const fs::path& path, const OpenOptions& /*options*/) {
    return std::make_unique<WfdbRecord>(path);
}

}  // namespace tactus
