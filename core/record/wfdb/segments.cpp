#include "core/record/wfdb/segments.h"

#include <algorithm>
#include <numeric>

#include "core/base/input_error.h"
#include "core/record/wfdb/flac_file.h"

namespace tactus::wfdb {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view absent_segment = "~";

/// FLAC holds a flat block of 4096 samples in about 16 bytes. The other formats need a byte or more for a sample.
constexpr uintmax_t most_flac_samples_a_byte = 256;

/// One segment is open at a time, since there may be thousands.
class JoinedRecord : public Record {
public:
    JoinedRecord(const fs::path& path, const Header& header) : folder_(path.parent_path()), segments_(header.segments) {
        info_ = wfdb::describe_record(path, header);
        starts_.push_back(0);
        for (const Segment& segment : segments_) starts_.push_back(starts_.back() + segment.frames);
        const auto model = std::ranges::find_if(segments_, [](const Segment& s) { return s.name != absent_segment; });
        if (model == segments_.end() || starts_.back() == 0) throw InputError("{}: holds no samples", info_.origin);

        // A first segment without samples lists the signals, and the others then have any of them in any order.
        goes_by_name_ = model->frames == 0;
        for (const SignalSpec& signal : header_of(*model).signals) {
            if (static_cast<double>(starts_.back()) * static_cast<double>(signal.samples_per_frame) > most_samples)
                throw InputError("{}: promises more than {:g} samples a channel", info_.origin, most_samples);
            info_.channels.push_back(signal.channel);
            info_.channels.back().rate_hz = header.frame_rate_hz * static_cast<double>(signal.samples_per_frame);
            info_.samples.push_back(starts_.back() * signal.samples_per_frame);
            per_frame_.push_back(signal.samples_per_frame);
        }
        if (info_.channels.empty()) throw InputError("{}: its first segment lists no signals", info_.origin);
        auto missing_frames = static_cast<double>(starts_.back());
        for (Segment& segment : segments_) {
            std::error_code ignored;
            if (segment.name == absent_segment) continue;
            if (fs::exists(path_of(segment), ignored)) {
                missing_frames -= static_cast<double>(frames_held_by(segment));
                continue;
            }
            info_.warnings.push_back(
                fmt::format("{}: is not there, so its samples are missing", path_of(segment).string()));
            segment = {std::string(absent_segment), segment.frames};
        }
        check_declared_gaps(info_.origin, missing_frames / header.frame_rate_hz,
                            missing_frames * std::accumulate(per_frame_.begin(), per_frame_.end(), 0.0));
    }

private:
    /// At most, going by the sizes of its files, which it adds to the record's.
    int64_t frames_held_by(const Segment& segment) {
        uintmax_t frames = 0;
        info_.files.push_back(path_of(segment));
        for (const SignalSpec& signal : header_of(segment).signals) {
            const fs::path file = folder_ / signal.file;
            if (file != info_.files.back()) info_.files.push_back(file);
            std::error_code error;
            if (const uintmax_t size = fs::file_size(file, error); !error)
                frames = std::max(frames, size * (is_flac_format(signal.format) ? most_flac_samples_a_byte : 1));
        }
        return std::min(segment.frames, static_cast<int64_t>(frames));
    }

    fs::path path_of(const Segment& segment) const { return folder_ / fmt::format("{}.hea", segment.name); }

    Header header_of(const Segment& segment) const {
        Header header = read_header(path_of(segment));
        if (!header.segments.empty())
            throw InputError("{}: a segment may not have segments", path_of(segment).string());
        return header;
    }

    void read_within(size_t channel, int64_t first, std::span<double> out) override {
        const int64_t per_frame = per_frame_[channel];
        size_t index = std::ranges::upper_bound(starts_, first / per_frame) - starts_.begin() - 1;
        for (; !out.empty() && index < segments_.size(); ++index) {
            const std::span part = out.first(std::min(std::ssize(out), starts_[index + 1] * per_frame - first));
            if (!part.empty()) read_segment(index, channel, first - starts_[index] * per_frame, part);
            first += std::ssize(part);
            out = out.subspan(part.size());
        }
    }

    void read_segment(size_t index, size_t channel, int64_t first, std::span<double> out) {
        if (segments_[index].name == absent_segment) return;
        if (!open_ || open_index_ != index)
            open_ = open_one_segment(path_of(segments_[index]), header_of(segments_[index]));
        open_index_ = index;
        const std::vector<Channel>& own = open_->info().channels;
        const Channel& wanted = info_.channels[channel];
        const size_t number =
            goes_by_name_ ? std::ranges::find(own, wanted.name, &Channel::name) - own.begin() : channel;
        if (number < own.size()) open_->read_aligned(number, wanted.rate_hz, first, out);
    }

    fs::path folder_;
    std::vector<Segment> segments_;
    std::vector<int64_t> starts_;
    std::vector<int64_t> per_frame_;
    bool goes_by_name_ = false;
    std::unique_ptr<Record> open_;
    size_t open_index_ = 0;
};

}  // namespace

std::unique_ptr<Record> open_segments(const fs::path& path, const Header& header) {
    return std::make_unique<JoinedRecord>(path, header);
}

}  // namespace tactus::wfdb
