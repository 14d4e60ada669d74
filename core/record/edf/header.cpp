#include "core/record/edf/header.h"

#include <algorithm>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/edf/identification.h"

namespace tactus::edf {
namespace {

constexpr int64_t part_bytes = 256;
constexpr int64_t largest_record_bytes = 256 << 20;

/// Takes the header's fixed-width fields in turn.
class Fields {
public:
    Fields(std::istream& stream, int64_t bytes, const std::string& origin) : bytes_(bytes, ' '), origin_(origin) {
        if (!stream.read(bytes_.data(), bytes)) throw InputError("{}: cut short within its header", origin);
        std::ranges::replace(bytes_, '\0', ' ');
    }

    std::string text(size_t width) {
        return to_utf8(std::string(trimmed(std::string_view(bytes_).substr((at_ += width) - width, width))));
    }

    /// Passes over the next field only if it is blank.
    bool skip_blank(size_t width) {
        const bool is_blank = bytes_.find_first_not_of(' ', at_) >= at_ + width;
        if (is_blank) at_ += width;
        return is_blank;
    }

    double number(size_t width, std::string_view meaning, double low, double high) {
        std::string word = text(width);
        std::ranges::replace(word, ',', '.');
        const std::optional<double> value = parse_number(word);
        if (!value) throw InputError("{}: the {} is '{}', not a number", origin_, meaning, excerpt(word));
        if (*value < low || *value > high)
            throw InputError("{}: the {} is {}, outside {} to {}", origin_, meaning, *value, low, high);
        return *value;
    }

private:
    std::string bytes_;
    const std::string& origin_;
    size_t at_ = 0;
};

void read_signals(Fields fields, FileHeader& header, RecordInfo& info) {
    std::vector<Signal>& all = header.signals;
    const auto numbers = [&](std::string_view meaning, double low, double high) {
        std::vector<double> values(all.size());
        for (size_t i = 0; i < all.size(); ++i) {
            // Writers leave blank what means nothing for annotations.
            if (all[i].holds_annotations && fields.skip_blank(8)) continue;
            values[i] = fields.number(8, fmt::format("{} of signal {}", meaning, i + 1), low, high);
        }
        return values;
    };
    for (Signal& signal : all) {
        signal.channel.name = fields.text(16);
        signal.holds_annotations = signal.channel.name == "EDF Annotations" || signal.channel.name == "BDF Annotations";
    }
    fields.text(80 * all.size());
    for (Signal& signal : all) signal.channel.unit = fields.text(8);
    const std::vector<double> lowest = numbers("physical minimum", -1e30, 1e30);
    const std::vector<double> highest = numbers("physical maximum", -1e30, 1e30);
    const std::vector<double> lowest_counts = numbers("digital minimum", -1e8, 1e8);
    const std::vector<double> highest_counts = numbers("digital maximum", -1e8, 1e8);
    fields.text(80 * all.size());
    const std::vector<double> samples = numbers("number of samples a record", 0, 1e8);
    for (size_t i = 0; i < all.size(); ++i) {
        Signal& signal = all[i];
        Channel& channel = signal.channel;
        signal.samples_a_record = std::llround(samples[i]);
        signal.offset = header.record_bytes;
        header.record_bytes += signal.samples_a_record * header.sample_bytes;
        if (signal.holds_annotations) continue;
        channel.rate_hz = static_cast<double>(signal.samples_a_record) / header.record_s;
        if (!(channel.rate_hz >= lowest_record_rate_hz && channel.rate_hz <= highest_record_rate_hz))
            throw InputError("{}: signal {} has {:g} samples in {:g} s, past the limits", info.origin, i + 1,
                             samples[i], header.record_s);
        if (channel.name.empty()) channel.name = fmt::format("signal {}", i);
        if (channel.unit.empty()) channel.unit = uncalibrated_unit;
        channel.counts_per_unit = (highest_counts[i] - lowest_counts[i]) / (highest[i] - lowest[i]);
        channel.zero_count = lowest_counts[i] - lowest[i] * channel.counts_per_unit;
        if (std::isnormal(channel.counts_per_unit) && std::isfinite(channel.zero_count)) continue;
        info.warnings.push_back(
            fmt::format("{}: signal {} has an empty range, and is read as counts", info.origin, i + 1));
        channel = {.name = channel.name, .rate_hz = channel.rate_hz};
    }
    if (header.record_bytes == 0) throw InputError("{}: holds neither a signal nor annotations", info.origin);
    if (header.record_bytes > largest_record_bytes)
        throw InputError("{}: promises data records of {} bytes; the limit is {}", info.origin, header.record_bytes,
                         largest_record_bytes);
}

}  // namespace

FileHeader read_file_header(std::istream& stream, int64_t file_bytes, RecordInfo& info) {
    Fields fields(stream, part_bytes, info.origin);
    FileHeader header{.sample_bytes = fields.text(8).ends_with("BIOSEMI") ? 3 : 2};
    const std::string patient = fields.text(identification_length);
    const std::string recording = fields.text(identification_length);
    read_identification(patient, recording, info);
    const bool has_date = !recording.starts_with("Startdate X");
    const std::string date = fields.text(8);
    const std::string time = fields.text(8);
    info.start = parse_start_time(time, has_date ? date : "");
    if (!info.start)
        info.warnings.push_back(
            fmt::format("{}: its start, '{} {}', is no date and time", info.origin, excerpt(date), excerpt(time)));
    if (info.start && !has_date && info.start->second_of_day == 0) info.start.reset();
    fields.text(8);
    const std::string kind = fields.text(44);
    header.is_discontinuous = kind.starts_with("EDF+D") || kind.starts_with("BDF+D");
    const int64_t promised = std::llround(fields.number(8, "number of data records", -1, 1e8));
    header.record_s = fields.number(8, "duration of a data record", 0, 1e8);
    header.signals.resize(static_cast<size_t>(fields.number(4, "number of signals", 1, most_channels)));
    header.bytes = part_bytes * (1 + std::ssize(header.signals));
    read_signals({stream, header.bytes - part_bytes, info.origin}, header, info);

    const int64_t present = (file_bytes - header.bytes) / header.record_bytes;
    if (present <= 0) throw InputError("{}: cut short: it holds no whole data record", info.origin);
    header.records = promised > 0 ? std::min(promised, present) : present;
    if (promised <= 0)
        info.warnings.push_back(fmt::format("{}: still being written, or never closed; it has {} data records so far",
                                            info.origin, present));
    if (promised > present)
        info.warnings.push_back(fmt::format("{}: cut short: it holds {} of the {} data records in its header",
                                            info.origin, present, promised));
    return header;
}

}  // namespace tactus::edf
