#include <limits>

#include "core/base/input_error.h"
#include "core/record/binary/byte_reader.h"
#include "core/record/files.h"
#include "core/record/ishne/header.h"
#include "core/record/ishne/ishne_format.h"

namespace tactus {
namespace {

namespace fs = std::filesystem;

constexpr int16_t lead_fault = std::numeric_limits<int16_t>::min();

/// Four bytes a beat: over a month at 80 bpm.
constexpr uintmax_t largest_beat_file_bytes = 16 << 20;

/// WFDB's code. Empty for a calibration pulse, and for the filler that bridges a long interval.
std::optional<char> symbol_of_label(char label) {
    if (label == '!' || label == 'C') return std::nullopt;
    if (label == 'P') return '/';
    if (label == 'X') return '|';
    return std::string_view("NVSB").find(label) == std::string_view::npos ? 'Q' : label;
}

/// A first sample, then for each beat a label, a spare byte and the samples since the one before.
std::vector<Annotation> read_beats(const fs::path& path, const ishne::Header& header) {
    const std::string bytes = read_whole_file(path, largest_beat_file_bytes);
    binary::ByteReader fields(bytes, path.native());
    fields.take(header.data_offset);
    int64_t sample = fields.next<uint32_t>();
    std::vector<Annotation> beats;
    while (fields.left() >= 4) {
        const std::optional<char> symbol = symbol_of_label(fields.take(2)[0]);
        sample += fields.next<uint16_t>();
        if (symbol) beats.push_back({static_cast<double>(sample) / header.rate_hz, *symbol});
    }
    return beats;
}

class IshneRecord : public Record {
public:
    explicit IshneRecord(const fs::path& path) : stream_(open_for_reading(path)) {
        info_.origin = path.string();
        info_.files = {path};
        const auto file_bytes = static_cast<int64_t>(fs::file_size(path));
        header_ = ishne::read_header(stream_, file_bytes, info_);
        if (header_.holds_beats) {
            info_.annotations = read_beats(path, header_);
            return;
        }
        const int64_t frames = (file_bytes - header_.data_offset) / frame_bytes();
        if (frames == 0) throw InputError("{}: cut short: it holds no samples", info_.origin);
        if (header_.stated_samples != frames && header_.stated_samples != frames * std::ssize(header_.leads)) {
            info_.warnings.push_back(fmt::format("{}: holds {} samples a lead, though its header says {}", info_.origin,
                                                 frames, header_.stated_samples));
        }
        info_.channels = header_.leads;
        info_.samples.assign(header_.leads.size(), frames);
        add_beats_from(companion_of(path, "ann"));
    }

private:
    int64_t frame_bytes() const { return 2 * std::ssize(header_.leads); }

    void add_beats_from(const fs::path& path) {
        std::error_code ignored;
        if (!fs::is_regular_file(path, ignored) || path == info_.files[0]) return;
        info_.files.push_back(path);
        try {
            std::ifstream stream = open_for_reading(path);
            RecordInfo about{.origin = path.string()};
            const ishne::Header header = ishne::read_header(stream, static_cast<int64_t>(fs::file_size(path)), about);
            if (!header.holds_beats) throw InputError("{}: not an ISHNE file of beats", about.origin);
            info_.annotations = read_beats(path, header);
        } catch (const InputError& error) {
            info_.warnings.push_back(fmt::format("{}; its beats are left out", error.what()));
        }
    }

    void read_within(size_t channel, int64_t first, std::span<double> out) override {
        constexpr size_t piece_frames = 16384;
        const Channel& lead = header_.leads[channel];
        while (!out.empty()) {
            const std::span piece = out.first(std::min(out.size(), piece_frames));
            load(first, std::ssize(piece));
            const char* at = bytes_.data() + 2 * channel;
            for (int64_t i = 0; i < std::ssize(piece); ++i) {
                const auto count = binary::little_endian<int16_t>(at + i * frame_bytes());
                if (count != lead_fault) piece[i] = lead.to_physical(count);
            }
            first += std::ssize(piece);
            out = out.subspan(piece.size());
        }
    }

    /// Reads frames into bytes_, unless another lead just has.
    void load(int64_t first, int64_t frames) {
        if (first == loaded_first_ && frames * frame_bytes() <= std::ssize(bytes_)) return;
        loaded_first_.reset();
        bytes_.resize(frames * frame_bytes());
        stream_.clear();
        stream_.seekg(header_.data_offset + first * frame_bytes());
        if (!stream_.read(bytes_.data(), std::ssize(bytes_))) throw InputError("{}: reading failed", info_.origin);
        loaded_first_ = first;
    }

    std::ifstream stream_;
    ishne::Header header_;
    std::string bytes_;
    std::optional<int64_t> loaded_first_;
};

}  // namespace

Match match_ishne(std::string_view opening_bytes, std::string_view /*extension*/) {
    return opening_bytes.starts_with(ishne::samples_mark) || opening_bytes.starts_with(ishne::beats_mark)
               ? Match::surely
               : Match::no;
}

std::unique_ptr<Record> open_ishne(const fs::path& path, const OpenOptions& /*options*/) {
    return std::make_unique<IshneRecord>(path);
}

}  // namespace tactus
