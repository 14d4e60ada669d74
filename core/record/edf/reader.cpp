#include <algorithm>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/edf/edf_format.h"
#include "core/record/edf/header.h"
#include "core/record/edf/identification.h"
#include "core/record/files.h"

namespace tactus {
namespace {

class EdfRecord : public Record {
public:
    explicit EdfRecord(const std::filesystem::path& path) : stream_(open_for_reading(path)) {
        info_.origin = path.string();
        info_.files = {path};
        header_ = edf::read_file_header(stream_, static_cast<int64_t>(std::filesystem::file_size(path)), info_);
        for (const edf::Signal& signal : header_.signals) {
            if (signal.holds_annotations) continue;
            signals_.push_back(&signal);
            info_.channels.push_back(signal.channel);
        }
        missing_.resize(signals_.size());
        read_annotation_signals();
        if (signals_.empty()) {
            if (info_.annotations.empty()) throw InputError("{}: holds neither a signal nor annotations", info_.origin);
            return;
        }
        const Run& last = runs_.back();
        const double missing_s = last.start_s - static_cast<double>(last.first_record) * header_.record_s;
        double total_hz = 0;
        for (const Channel& channel : info_.channels) total_hz += channel.rate_hz;
        check_declared_gaps(info_.origin, missing_s, missing_s * total_hz);
        for (const edf::Signal* signal : signals_) {
            const double rate_hz = signal->channel.rate_hz;
            const int64_t samples = std::llround(last.start_s * rate_hz) + last.records * signal->samples_a_record;
            const bool ends_sooner = end_s_ && *end_s_ * rate_hz < static_cast<double>(samples) &&
                                     *end_s_ * rate_hz > static_cast<double>(samples - signal->samples_a_record) - 1;
            info_.samples.push_back(ends_sooner ? std::llround(*end_s_ * rate_hz) : samples);
        }
    }

private:
    /// Data records that follow each other with no gap.
    struct Run {
        double start_s;
        int64_t first_record;
        int64_t records;
    };

    std::string_view load(int64_t record, const edf::Signal& signal, int64_t first, int64_t count) {
        bytes_.resize(count * header_.sample_bytes);
        stream_.seekg(header_.bytes + record * header_.record_bytes + signal.offset + first * header_.sample_bytes);
        if (!stream_.read(bytes_.data(), std::ssize(bytes_))) throw InputError("{}: reading failed", info_.origin);
        return bytes_;
    }

    void read_annotation_signals() {
        runs_.push_back({0, 0, 0});
        bool keeps_time = false;
        for (int64_t record = 0; record < header_.records; ++record) {
            std::optional<double> start_s;
            for (const edf::Signal& signal : header_.signals) {
                if (!signal.holds_annotations || signal.samples_a_record == 0) continue;
                // Most of it is padding.
                const std::string_view all = load(record, signal, 0, signal.samples_a_record);
                for (const std::string_view list :
                     split_words(all.substr(0, all.find_last_not_of('\0') + 1), {"\0", 1}))
                    take_list(list, record, start_s);
            }
            keeps_time |= start_s.has_value();
            const double due_s = runs_.back().start_s + static_cast<double>(runs_.back().records) * header_.record_s;
            if (header_.is_discontinuous && start_s > due_s + 1e-4 * std::min(header_.record_s, 1.0))
                runs_.push_back({*start_s, record, 0});
            ++runs_.back().records;
        }
        if (header_.is_discontinuous && !keeps_time && !signals_.empty())
            info_.guesses.push_back({"timing", "no gaps", "the data records of this discontinuous file have no times"});
        for (std::vector<TimeSpan>& spans : missing_) std::ranges::sort(spans, {}, &TimeSpan::end_s);
    }

    /// An onset, perhaps a duration, and texts. A data record's start is its first list whose first text is empty.
    void take_list(std::string_view list, int64_t record, std::optional<double>& record_start_s) {
        const std::vector<std::string_view> parts = split_words(list, {&edf::text_end, 1});
        const std::vector<std::string_view> times =
            split_words(parts.empty() ? "" : parts[0], {&edf::duration_start, 1});
        const std::optional<double> onset_s = times.empty() ? std::nullopt : parse_number(times[0]);
        if (!onset_s || std::abs(*onset_s) > 1e9) return;
        const bool is_time_keeping = parts.size() == 1 || list[parts[0].size() + 1] == edf::text_end;
        if (!origin_s_ && is_time_keeping) origin_s_ = *onset_s - static_cast<double>(record) * header_.record_s;
        const double time_s = *onset_s - origin_s_.value_or(0);
        const double duration_s = times.size() > 1 ? std::clamp(parse_number(times[1]).value_or(0), 0.0, 1e9) : 0;
        if (!record_start_s && is_time_keeping) record_start_s = time_s;
        for (const std::string_view text : std::span(parts).subspan(1)) {
            const auto channel =
                !text.starts_with(edf::missing_prefix)
                    ? info_.channels.end()
                    : std::ranges::find(info_.channels, text.substr(edf::missing_prefix.size()), &Channel::name);
            if (channel != info_.channels.end()) {
                missing_[channel - info_.channels.begin()].push_back({time_s, time_s + duration_s});
            } else if (text == edf::end_text) {
                end_s_ = time_s;
            } else if (text.size() == 1 && Annotation{.symbol = text[0]}.beat_class()) {
                info_.annotations.push_back({time_s, text[0]});
            } else if (text.size() == edf::marker_prefix.size() + 1 && text.starts_with(edf::marker_prefix)) {
                info_.annotations.push_back({time_s, text.back()});
            } else if (time_s == 0 && text.starts_with(edf::patient_prefix)) {
                info_.patient = to_utf8(std::string(text.substr(edf::patient_prefix.size())));
                info_.details.erase("name");
                read_details(info_.patient, info_.details);
            } else {
                info_.annotations.push_back(
                    {time_s, is_rhythm_code(text) ? '+' : Annotation::comment, to_utf8(std::string(text)), duration_s});
            }
        }
    }

    void read_within(size_t channel, int64_t first, std::span<double> out) override {
        const edf::Signal& signal = *signals_[channel];
        const auto sample_at = [&](double time_s) -> int64_t { return std::llround(time_s * signal.channel.rate_hz); };
        const int64_t end = first + std::ssize(out);
        auto run = std::ranges::upper_bound(runs_, first, {}, [&](const Run& r) { return sample_at(r.start_s); }) - 1;
        for (; run != runs_.end() && sample_at(run->start_s) < end; ++run) {
            const int64_t origin = sample_at(run->start_s);
            const int64_t run_end = std::min(end, origin + run->records * signal.samples_a_record);
            for (int64_t at = std::max(first, origin); at < run_end;) {
                const auto [record, within] = std::div(at - origin, signal.samples_a_record);
                const int64_t count = std::min(signal.samples_a_record - within, run_end - at);
                decode(load(run->first_record + record, signal, within, count), signal.channel,
                       out.subspan(at - first, count));
                at += count;
            }
        }
        const std::vector<TimeSpan>& spans = missing_[channel];
        auto span = std::ranges::upper_bound(spans, first, {}, [&](const TimeSpan& s) { return sample_at(s.end_s); });
        for (; span != spans.end() && sample_at(span->start_s) < end; ++span) {
            std::fill(out.begin() + (std::max(sample_at(span->start_s), first) - first),
                      out.begin() + (std::min(sample_at(span->end_s), end) - first), missing_sample);
        }
    }

    void decode(std::string_view bytes, const Channel& channel, std::span<double> out) const {
        const int64_t width = header_.sample_bytes;
        const auto* byte = reinterpret_cast<const unsigned char*>(bytes.data());
        for (double& value : out) {
            const uint32_t bits = width == 2
                                      ? uint32_t{byte[0]} << 16 | uint32_t{byte[1]} << 24
                                      : uint32_t{byte[0]} << 8 | uint32_t{byte[1]} << 16 | uint32_t{byte[2]} << 24;
            value = channel.to_physical(static_cast<int32_t>(bits) >> (32 - 8 * width));
            byte += width;
        }
    }

    std::ifstream stream_;
    edf::FileHeader header_;
    std::vector<const edf::Signal*> signals_;
    std::vector<Run> runs_;
    std::vector<std::vector<TimeSpan>> missing_;
    std::optional<double> origin_s_;
    std::optional<double> end_s_;
    std::string bytes_;
};

}  // namespace

Match match_edf(std::string_view opening_bytes, std::string_view extension) {
    const bool has_one_line = opening_bytes.substr(0, 256).find('\n') == std::string_view::npos;
    const bool is_marked = opening_bytes.starts_with("0       ") || opening_bytes.starts_with(
                                                                        "\xFF"
                                                                        "BIOSEMI");
    return is_marked && (has_one_line || extension == ".edf") ? Match::surely : Match::no;
}

std::unique_ptr<Record> open_edf(const std::filesystem::path& path, const OpenOptions& /*options*/) {
    return std::make_unique<EdfRecord>(path);
}

}  // namespace tactus
