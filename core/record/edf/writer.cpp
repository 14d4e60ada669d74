#include <algorithm>

#include "core/base/ascii.h"
#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/edf/edf_format.h"
#include "core/record/edf/identification.h"
#include "core/record/edf/scale.h"
#include "core/record/staged_file.h"

namespace tactus {
namespace {

/// A header holds printable ASCII alone.
std::string field(std::string_view text, size_t width) {
    std::string plain = to_ascii(text);
    plain.resize(width, ' ');
    return plain;
}

/// A few whole seconds where each channel then has whole samples; else whole samples of the fastest.
double record_duration_s(const std::vector<Channel>& channels) {
    for (int seconds = 1; seconds <= 10; ++seconds) {
        const auto is_whole = [&](const Channel& c) {
            return c.rate_hz * seconds >= 1 && std::abs(std::remainder(c.rate_hz * seconds, 1)) < 1e-9;
        };
        if (std::ranges::all_of(channels, is_whole)) return seconds;
    }
    const double fastest_hz = std::ranges::max(channels, {}, &Channel::rate_hz).rate_hz;
    return *parse_number(edf::eight_letters(std::ceil(fastest_hz) / fastest_hz));
}

std::string annotation_list(double time_s, double duration_s, std::string text) {
    std::ranges::replace_if(
        text, [](unsigned char byte) { return byte < ' ' && byte != '\n'; }, ' ');
    std::string list = fmt::format("{:+.7f}", time_s);
    if (duration_s > 0) list += fmt::format("{}{:.7f}", edf::duration_start, duration_s);
    return list + edf::text_end + text + edf::text_end + '\0';
}

class EdfWriter {
public:
    EdfWriter(Record& record, int sample_bytes)
        : record_(record),
          info_(record.info()),
          sample_bytes_(sample_bytes),
          record_s_(record_duration_s(info_.channels)),
          records_(std::max<int64_t>(1, static_cast<int64_t>(std::ceil(info_.duration_s() / record_s_ - 1e-6)))) {
        if (records_ > 99'999'999) throw InputError("{}: too long for EDF", info_.origin);
        for (size_t i = 0; i < info_.channels.size(); ++i) {
            scales_.push_back(edf::choose_scale(record, i, 8 * sample_bytes));
            samples_.push_back(std::max<int64_t>(1, std::llround(info_.channels[i].rate_hz * record_s_)));
            note_missing(i);
        }
        note_patient();
        for (const Annotation& a : with_notes(info_.annotations, info_.notes)) {
            if (a.beat_class()) {
                lists_.push_back(annotation_list(a.time_s, 0, std::string(1, a.symbol)));
            } else if (a.symbol != Annotation::comment && a.text.empty()) {
                lists_.push_back(annotation_list(a.time_s, 0, std::string(edf::marker_prefix) + a.symbol));
            }
            if (!a.text.empty()) lists_.push_back(annotation_list(a.time_s, a.duration_s, a.text));
        }
        if (static_cast<double>(records_) * record_s_ > info_.duration_s() + 1e-6)
            lists_.push_back(annotation_list(info_.duration_s(), 0, std::string(edf::end_text)));

        // An annotation may stand in any data record, so each takes its share and at most one more.
        size_t total = 0;
        size_t longest = 0;
        for (const std::string& list : lists_) {
            total += list.size();
            longest = std::max(longest, list.size());
        }
        annotation_samples_ = static_cast<int64_t>(total / records_ + longest + 30) / sample_bytes + 1;
    }

    void write(StagedFile& file) {
        file.write(general_header() + signal_headers());
        auto list = lists_.begin();
        for (int64_t record = 0; record < records_; ++record) {
            for (size_t i = 0; i < scales_.size(); ++i) file.write(encoded(i, record));
            std::string lists = annotation_list(static_cast<double>(record) * record_s_, 0, "");
            const auto room = static_cast<size_t>(annotation_samples_ * sample_bytes_);
            for (; list != lists_.end() && lists.size() + list->size() <= room; ++list) lists += *list;
            lists.resize(room);
            file.write(lists);
        }
    }

    Warnings warnings(const std::filesystem::path& path) const {
        Warnings warnings;
        if (is_patient_noted_)
            warnings.push_back(fmt::format(
                "{}: an EDF header holds 80 ASCII letters for the patient; the whole text is in an annotation",
                path.string()));
        for (size_t i = 0; i < scales_.size(); ++i) {
            const Channel& channel = info_.channels[i];
            scales_[i].outliers.warn(path, channel, warnings);
            if (label(i) != trimmed(channel.name))
                warnings.push_back(fmt::format("{}: EDF cannot hold the name '{}'; it is '{}' there", path.string(),
                                               excerpt(channel.name), label(i)));
        }
        if (info_.start && info_.start->day && !has_date())
            warnings.push_back(fmt::format("{}: EDF cannot hold a date outside 1985 to 2084", path.string()));
        return warnings;
    }

private:
    /// A data record is too little to ask a file for, so several are read at once.
    struct Piece {
        int64_t first_record = 0;
        std::vector<double> values;
    };
    static constexpr int64_t piece_samples = 8192;

    bool has_date() const {
        return info_.start && info_.start->day && info_.start->parts().year >= 1985 &&
               info_.start->parts().year <= 2084;
    }

    void note_patient() {
        RecordInfo read_back;
        edf::read_identification(edf::patient_field(info_), {}, read_back);
        is_patient_noted_ = !info_.patient.empty() && read_back.patient != info_.patient;
        if (is_patient_noted_)
            lists_.push_back(annotation_list(0, 0, std::string(edf::patient_prefix) + info_.patient));
    }

    /// A channel keeps its very samples unless the data records cannot hold its rate.
    void read(size_t channel, int64_t record, std::vector<double>& values) {
        const double own_hz = info_.channels[channel].rate_hz;
        const double rate_hz = static_cast<double>(samples_[channel]) / record_s_;
        const int64_t length = samples_[channel];
        Piece& piece = pieces_[channel];
        if (record < piece.first_record || (record - piece.first_record + 1) * length > std::ssize(piece.values)) {
            piece.first_record = record;
            piece.values.resize(length * std::clamp<int64_t>(piece_samples / length, 1, records_ - record));
            record_.read_aligned(channel, std::abs(rate_hz / own_hz - 1) < 2e-6 ? own_hz : rate_hz, record * length,
                                 piece.values);
        }
        const auto first = piece.values.begin() + (record - piece.first_record) * length;
        values.assign(first, first + length);
    }

    std::string label(size_t channel) const {
        return std::string(trimmed(field(info_.channels[channel].name, edf::label_length)));
    }

    void note_missing(size_t channel) {
        const double step_s = record_s_ / static_cast<double>(samples_[channel]);
        std::vector<double> values;
        int64_t missing = 0;
        int64_t sample = 0;
        const auto close = [&] {
            const double start_s = static_cast<double>(sample - missing) * step_s;
            if (start_s < info_.duration_s() - step_s / 2)
                lists_.push_back(annotation_list(start_s, static_cast<double>(missing) * step_s,
                                                 std::string(edf::missing_prefix) + label(channel)));
            missing = 0;
        };
        for (int64_t record = 0; record < records_; ++record) {
            read(channel, record, values);
            for (const double value : values) {
                const bool is_missing =
                    std::isnan(value) || scales_[channel].outliers.count(value, static_cast<double>(sample) * step_s);
                if (is_missing) ++missing;
                if (!is_missing && missing > 0) close();
                ++sample;
            }
        }
        if (missing > 0) close();
    }

    std::string encoded(size_t channel, int64_t record) {
        const edf::Scale& scale = scales_[channel];
        std::vector<double> values;
        read(channel, record, values);
        std::string bytes;
        for (const double value : values) {
            const int64_t count = std::clamp<int64_t>(
                std::llround(scale.stored.to_count(std::isnan(value) || scale.outliers.is_one(value) ? 0 : value)),
                scale.lowest_count, scale.highest_count);
            for (int byte = 0; byte < sample_bytes_; ++byte) bytes += static_cast<char>(count >> (8 * byte));
        }
        return bytes;
    }

    std::string general_header() const {
        constexpr std::string_view months = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC";
        const StartTime::Parts at = info_.start.value_or(StartTime()).parts();
        const std::string day =
            has_date()
                ? fmt::format("{:02}-{}-{}", at.day, months.substr(3 * static_cast<size_t>(at.month - 1), 3), at.year)
                : "X";
        return (sample_bytes_ == 2 ? field("0", 8)
                                   : "\xFF"
                                     "BIOSEMI") +
               field(edf::patient_field(info_), edf::identification_length) +
               field(edf::recording_field(info_, day), edf::identification_length) +
               (has_date() ? fmt::format("{:02}.{:02}.{:02}", at.day, at.month, at.year % 100) : "01.01.85") +
               fmt::format("{:02}.{:02}.{:02}{:<8}{:<44}{:<8}{:<8}{:<4}", at.hour, at.minute, at.second,
                           256 * (scales_.size() + 2), sample_bytes_ == 2 ? "EDF+C" : "BDF+C", records_,
                           edf::eight_letters(record_s_), scales_.size() + 1);
    }

    std::string signal_headers() const {
        constexpr std::array<size_t, 10> widths{16, 80, 8, 8, 8, 8, 8, 80, 8, 32};
        std::vector<std::array<std::string, widths.size()>> rows;
        for (size_t i = 0; i < scales_.size(); ++i) {
            const edf::Scale& scale = scales_[i];
            const Channel& channel = info_.channels[i];
            rows.push_back({label(i), "", millivolts_per_unit(channel) == 1e-3 ? "uV" : channel.unit, scale.lowest,
                            scale.highest, std::to_string(scale.lowest_count), std::to_string(scale.highest_count), "",
                            std::to_string(samples_[i])});
        }
        const int largest = (1 << (8 * sample_bytes_ - 1)) - 1;
        rows.push_back({sample_bytes_ == 2 ? "EDF Annotations" : "BDF Annotations", "", "", "-1", "1",
                        std::to_string(-largest - 1), std::to_string(largest), "",
                        std::to_string(annotation_samples_)});
        std::string text;
        for (size_t column = 0; column < widths.size(); ++column) {
            for (const auto& row : rows) text += field(row[column], widths[column]);
        }
        return text;
    }

    std::map<size_t, Piece> pieces_;
    Record& record_;
    const RecordInfo& info_;
    int sample_bytes_;
    double record_s_;
    int64_t records_;
    std::vector<edf::Scale> scales_;
    std::vector<int64_t> samples_;
    std::vector<std::string> lists_;
    int64_t annotation_samples_ = 0;
    bool is_patient_noted_ = false;
};

Warnings write_with(int sample_bytes, Record& record, const std::filesystem::path& path) {
    StagedFile file(path, {record.info().files});
    EdfWriter writer(record, sample_bytes);
    writer.write(file);
    file.commit();
    return writer.warnings(path);
}

}  // namespace

Warnings write_edf(Record& record, const std::filesystem::path& path) {
    return write_with(2, record, path);
}

Warnings write_bdf(Record& record, const std::filesystem::path& path) {
    return write_with(3, record, path);
}

}  // namespace tactus
