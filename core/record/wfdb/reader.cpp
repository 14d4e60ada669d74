#include <algorithm>
#include <array>
#include <numeric>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/kernels/kernels.h"
#include "core/record/files.h"
#include "core/record/wfdb/segments.h"
#include "core/record/wfdb/wfdb_format.h"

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

/// Three samples in two words: one in each, above an unused bit, and the third split over their tops.
int32_t ten_bits_split(const unsigned char* bytes, int64_t index) {
    const unsigned char* group = bytes + index / 3 * 4;
    const std::array words{group[0] | group[1] << 8, group[2] | group[3] << 8};
    const int value = index % 3 < 2 ? words[index % 3] >> 1 & 0x3FF : words[0] >> 11 | words[1] >> 11 << 5;
    return (value ^ 0x200) - 0x200;
}

int32_t ten_bits(const unsigned char* bytes, int64_t index) {
    const int value = whole_bytes<4, false, false>(bytes, index / 3) >> (10 * (index % 3)) & 0x3FF;
    return (value ^ 0x200) - 0x200;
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

/// A group is the fewest samples that fill whole bytes.
struct Encoding {
    int format;
    int64_t group_samples;
    int64_t group_bytes;
    void (*decode)(const unsigned char* bytes, int64_t index, int64_t step, std::span<double> out);
};

constexpr int differences_format = 8;

constexpr std::array<Encoding, 10> encodings{{
    {differences_format, 1, 1, decode<whole_bytes<1, false, false>, 9>},
    {16, 1, 2, decode<whole_bytes<2, false, false>, 16>},
    {24, 1, 3, decode<whole_bytes<3, false, false>, 24>},
    {32, 1, 4, decode<whole_bytes<4, false, false>, 32>},
    {61, 1, 2, decode<whole_bytes<2, true, false>, 16>},
    {80, 1, 1, decode<whole_bytes<1, false, true>, 8>},
    {160, 1, 2, decode<whole_bytes<2, false, true>, 16>},
    {212, 2, 3, decode<twelve_bits, 12>},
    {310, 3, 4, decode<ten_bits_split, 10>},
    {311, 3, 4, decode<ten_bits, 10>},
}};

/// Differences are added up from the nearest of the sums that are kept this far apart.
constexpr int64_t sum_spacing = 4096;

/// Signals that share a file are interleaved frame by frame.
struct SignalFile {
    fs::path path;
    Encoding encoding;
    int64_t byte_offset;
    std::ifstream stream = open_for_reading(path);
    int64_t frame_width = 0;
    int64_t frames = 0;
    int64_t bytes = 0;
};

class WfdbRecord : public Record {
public:
    WfdbRecord(const fs::path& path, wfdb::Header header) : header_(std::move(header)) {
        info_ = wfdb::describe_record(path, header_);
        if (std::ranges::all_of(header_.signals, &wfdb::SignalSpec::has_zero_checksum))
            info_.warnings.push_back(
                fmt::format("{}: its checksums are zero, so nothing vouches for its samples", info_.origin));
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
        std::vector<double> sums;
    };

    void place(const wfdb::SignalSpec& signal, const fs::path& path) {
        const auto encoding = std::ranges::find(encodings, signal.format, &Encoding::format);
        if (signal.format > 500 && signal.format < 600)
            throw InputError("{}: signal format {} is coded with FLAC, which Tactus cannot read", info_.origin,
                             signal.format);
        if (encoding == encodings.end())
            throw InputError("{}: WFDB has no signal format {} that holds samples", info_.origin, signal.format);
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
            file.bytes = std::max<int64_t>(0, static_cast<int64_t>(fs::file_size(file.path)) - file.byte_offset);
            file.frames = file.bytes * file.encoding.group_samples / file.encoding.group_bytes / file.frame_width;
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
        const SignalFile& file = files_[places_[channel].file];
        const int64_t per_frame = signal.samples_per_frame;
        first += signal.skew_frames * per_frame;
        const int64_t end = std::min(first + std::ssize(out), file.frames * per_frame);
        if (end <= first) return;
        out = out.first(end - first);
        if (per_frame == 1 && (signal.format == 16 || signal.format == 212)) {
            const size_t done = unpack(channel, first, out);
            first += static_cast<int64_t>(done);
            out = out.subspan(done);
        }
        signal.format == differences_format ? add_up(channel, first, out) : read_counts(channel, first, out);
        for (double& value : out) value = signal.channel.to_physical(value);
    }

    /// The commonest formats, as vector code. Returns how many samples it did.
    size_t unpack(size_t channel, int64_t first, std::span<double> out) {
        const wfdb::SignalSpec& signal = header_.signals[channel];
        SignalFile& file = files_[places_[channel].file];
        const int64_t at = load(file, first, first + std::ssize(out)) + places_[channel].first_in_frame;
        return kernels::unpack({bytes_, signal.format == 16 ? 16 : 12, at, file.frame_width, signal.channel.zero_count,
                                signal.channel.counts_per_unit},
                               out);
    }

    void add_up(size_t channel, int64_t first, std::span<double> out) {
        std::vector<double>& sums = places_[channel].sums;
        if (sums.empty()) sums.push_back(static_cast<double>(header_.signals[channel].first_count));
        std::vector<double> steps(sum_spacing);
        while (std::ssize(sums) <= first / sum_spacing) {
            read_counts(channel, (std::ssize(sums) - 1) * sum_spacing, steps);
            sums.push_back(std::accumulate(steps.begin(), steps.end(), sums.back()));
        }
        steps.resize(first % sum_spacing + out.size());
        read_counts(channel, first - first % sum_spacing, steps);
        steps[0] += sums[first / sum_spacing];
        std::partial_sum(steps.begin(), steps.end(), steps.begin());
        std::ranges::copy(std::span(steps).last(out.size()), out.begin());
    }

    void read_counts(size_t channel, int64_t first, std::span<double> out) {
        SignalFile& file = files_[places_[channel].file];
        const int64_t per_frame = header_.signals[channel].samples_per_frame;
        const int64_t end = first + std::ssize(out);
        const int64_t first_frame = first / per_frame;
        const int64_t end_frame = (end + per_frame - 1) / per_frame;
        const int64_t at = load(file, first_frame, end_frame) + places_[channel].first_in_frame;
        const unsigned char* bytes = bytes_.data();
        if (per_frame == 1) {
            file.encoding.decode(bytes, at, file.frame_width, out);
        } else {
            for (int64_t i = first; i < end; ++i) {
                const int64_t index = at + (i / per_frame - first_frame) * file.frame_width + i % per_frame;
                file.encoding.decode(bytes, index, 1, out.subspan(i - first, 1));
            }
        }
    }

    /// Reads frames into bytes_, unless another channel just has, and returns the index there of their first sample.
    int64_t load(SignalFile& file, int64_t first_frame, int64_t end_frame) {
        const auto [format, group_samples, group_bytes, decoder] = file.encoding;
        const int64_t first_group = first_frame * file.frame_width / group_samples;
        const int64_t end_group = (end_frame * file.frame_width + group_samples - 1) / group_samples;
        const int64_t start = first_group * group_bytes;
        const int64_t end = end_group * group_bytes;
        if (&file != loaded_file_ || start < loaded_start_ || end > loaded_start_ + std::ssize(bytes_)) {
            loaded_file_ = nullptr;
            bytes_.resize(end - start);
            file.stream.seekg(file.byte_offset + start);
            // The last group may be a part of one.
            if (!file.stream.read(reinterpret_cast<char*>(bytes_.data()), std::min(end, file.bytes) - start))
                throw InputError("{}: reading failed", file.path.string());
            loaded_file_ = &file;
            loaded_start_ = start;
        }
        return first_frame * file.frame_width - loaded_start_ / group_bytes * group_samples;
    }

    wfdb::Header header_;
    std::vector<SignalFile> files_;
    std::vector<Place> places_;
    std::vector<unsigned char> bytes_;
    const SignalFile* loaded_file_ = nullptr;
    int64_t loaded_start_ = 0;
};

}  // namespace

std::unique_ptr<Record> wfdb::open_one_segment(const fs::path& path, Header header) {
    return std::make_unique<WfdbRecord>(path, std::move(header));
}

/// Under another name, a header is known by its second line, which names a signal file and a format.
Match match_wfdb(std::string_view opening_bytes, std::string_view extension) {
    std::vector<std::string_view> lines = split_words(opening_bytes, "\r\n");
    std::erase_if(lines, [](std::string_view line) { return line.starts_with('#'); });
    const std::vector<std::string_view> words = split_words(lines.size() > 1 ? lines[1] : "");
    const bool names_a_file = words.size() > 1 && (words[0].ends_with(".dat") || words[0].ends_with(".mat")) &&
                              parse_number(words[1].substr(0, 1));
    return extension == ".hea" || names_a_file ? Match::surely : Match::no;
}

std::unique_ptr<Record> open_wfdb(const fs::path& path, const OpenOptions& /*options*/) {
    wfdb::Header header = wfdb::read_header(path);
    return header.segments.empty() ? wfdb::open_one_segment(path, std::move(header))
                                   : wfdb::open_segments(path, header);
}

}  // namespace tactus
