#include <algorithm>
#include <numeric>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/kernels/kernels.h"
#include "core/record/files.h"
#include "core/record/wfdb/encodings.h"
#include "core/record/wfdb/flac_file.h"
#include "core/record/wfdb/segments.h"
#include "core/record/wfdb/wfdb_format.h"

namespace tactus {
namespace {

namespace fs = std::filesystem;

/// Differences are added up from the nearest of the sums that are kept this far apart.
constexpr int64_t sum_spacing = 4096;

/// Signals that share a file are interleaved frame by frame.
struct SignalFile {
    fs::path path;
    wfdb::Encoding encoding;  ///< only its format, for FLAC
    int64_t byte_offset;
    std::ifstream stream = open_for_reading(path);
    int64_t frame_width = 0;
    int64_t frames = 0;
    int64_t bytes = 0;
    size_t first_signal = 0;
    size_t signals = 0;
    std::optional<wfdb::FlacFile> flac;
};

class WfdbRecord : public Record {
public:
    WfdbRecord(const fs::path& path, wfdb::Header header) : header_(std::move(header)) {
        info_ = wfdb::describe_record(path, header_);
        writes_every_sample_ = true;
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
        const wfdb::Encoding* encoding = wfdb::find_encoding(signal.format);
        if (!encoding && !wfdb::is_flac_format(signal.format))
            throw InputError("{}: WFDB has no signal format {} that holds samples", info_.origin, signal.format);
        if (files_.empty() || files_.back().path != path) {
            files_.push_back({path, encoding ? *encoding : wfdb::Encoding{signal.format}, signal.byte_offset});
            files_.back().first_signal = places_.size();
        }
        ++files_.back().signals;
        if (files_.back().encoding.format != signal.format) {
            throw InputError("{}: the signals in {} differ in format", info_.origin, signal.file);
        }
        places_.push_back({files_.size() - 1, files_.back().frame_width});
        files_.back().frame_width += signal.samples_per_frame;
    }

    int64_t count_frames() {
        int64_t longest = 0;
        for (SignalFile& file : files_) {
            if (wfdb::is_flac_format(file.encoding.format)) {
                const std::span signals = std::span(header_.signals).subspan(file.first_signal, file.signals);
                file.frames = file.flac.emplace(file.path, signals).samples() / signals[0].samples_per_frame;
            } else {
                file.bytes = std::max<int64_t>(0, static_cast<int64_t>(fs::file_size(file.path)) - file.byte_offset);
                file.frames = file.bytes * file.encoding.group_samples / file.encoding.group_bytes / file.frame_width;
            }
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
        std::ranges::fill(out.subspan(std::max<int64_t>(end - first, 0)), missing_sample);
        if (end <= first) return;
        out = out.first(end - first);
        if (per_frame == 1 && (signal.format == 16 || signal.format == 212)) {
            const size_t done = unpack(channel, first, out);
            first += static_cast<int64_t>(done);
            out = out.subspan(done);
        }
        signal.format == wfdb::differences_format ? add_up(channel, first, out) : read_counts(channel, first, out);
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
        if (file.flac) return file.flac->read(channel - file.first_signal, first, out);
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

bool has_annotation_file(const fs::path& header) {
    std::error_code ignored;
    return std::ranges::any_of(annotators, [&](const char* annotator) {
        return fs::is_regular_file(companion_of(header, annotator), ignored);
    });
}

/// Databases of beats are often copied without their far larger signal files.
bool has_only_annotations(const fs::path& path, const wfdb::Header& header) {
    const auto is_absent = [&](const wfdb::SignalSpec& signal) {
        std::error_code ignored;
        return fs::status(path.parent_path() / signal.file, ignored).type() == fs::file_type::not_found;
    };
    return std::ranges::all_of(header.signals, is_absent) && has_annotation_file(path);
}

std::unique_ptr<Record> open_without_signals(const fs::path& path, const wfdb::Header& header) {
    RecordInfo info = wfdb::describe_record(path, header);
    if (!header.signals.empty()) {
        info.warnings.push_back(fmt::format("{}: its signal file {} is not there, so only its annotations are read",
                                            info.origin, header.signals[0].file));
    } else if (!has_annotation_file(path)) {
        info.warnings.push_back(fmt::format("{}: has no signals, and no annotation file is beside it", info.origin));
    }
    return std::make_unique<MemoryRecord>(std::move(info), std::vector<std::vector<double>>());
}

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
    if (!header.segments.empty()) return wfdb::open_segments(path, header);
    if (header.signals.empty() || has_only_annotations(path, header)) return open_without_signals(path, header);
    return wfdb::open_one_segment(path, std::move(header));
}

}  // namespace tactus
