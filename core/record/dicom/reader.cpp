#include <algorithm>

#include "core/base/text.h"
#include "core/record/clinical/codes.h"
#include "core/record/clinical/identity.h"
#include "core/record/clinical/strips.h"
#include "core/record/clinical/time_stamp.h"
#include "core/record/dicom/dicom_format.h"
#include "core/record/dicom/elements.h"

namespace tactus {
namespace dicom {
namespace {

/// "Family^Given^Middle^Prefix^Suffix" in the order of speech, from the first of its spellings.
std::string person(const DataSet& data, Tag tag) {
    const std::string all = text(data, tag);
    const std::vector<std::string_view> spellings = split_words(all, "=\\");
    std::vector<std::string> parts(1);
    for (const char letter : spellings.empty() ? "" : spellings[0]) {
        if (letter == '^') {
            parts.emplace_back();
        } else {
            parts.back() += letter;
        }
    }
    parts.resize(5);
    return clinical::joined({parts[3], parts[1], parts[2], parts[0], parts[4]});
}

std::optional<StartTime> start_in(const DataSet& data) {
    for (const std::string& stamp :
         {text(data, Tag::acquisition_time), text(data, Tag::content_date) + text(data, Tag::content_time),
          text(data, Tag::study_date) + text(data, Tag::study_time)}) {
        if (const std::optional<StartTime> time = clinical::parse_time_stamp(stamp)) return time;
    }
    return std::nullopt;
}

/// A lead has the same number in MDC's codes and in SCP-ECG's. Empty for a source that is no ECG lead.
std::optional<int> lead_number(const DataSet& source) {
    const std::string code = text(source, Tag::code_value);
    for (const std::string_view prefix : {"2:", "5.6.3-9-"}) {
        const double lead = code.starts_with(prefix) ? parse_number(code.substr(prefix.size())).value_or(-1) : -1;
        if (lead >= 0 && lead <= UINT8_MAX) return static_cast<int>(lead);
    }
    return std::nullopt;
}

Channel read_channel(const DataSet& definition, size_t index, double rate_hz, std::string_view group_place) {
    const DataSet& source = first_item(definition, Tag::channel_source);
    const std::optional<int> coded = lead_number(source);
    std::string name = text(definition, Tag::channel_label);
    if (name.empty()) name = text(source, Tag::code_meaning);
    if (name.empty()) name = fmt::format("channel {}", index + 1);
    const clinical::Lead* lead = clinical::lead_numbered(coded.value_or(0));
    if (lead == nullptr) lead = clinical::lead_named(name);

    const std::string place = fmt::format("{}, channel {}", group_place, index + 1);
    const auto factor = [&](Tag tag, double otherwise) {
        if (!number(definition, tag) && !text(definition, tag).empty())
            throw InputError("{}: '{}' in its scale is no number", place, excerpt(text(definition, tag)));
        return number(definition, tag).value_or(otherwise);
    };
    const std::string unit = number(definition, Tag::sensitivity)
                                 ? text(first_item(definition, Tag::sensitivity_units), Tag::code_value)
                                 : "";
    Channel channel = clinical::calibrated_channel(clinical::printable(lead ? lead->name : name, false), rate_hz,
                                                   factor(Tag::sensitivity, 1) * factor(Tag::sensitivity_correction, 1),
                                                   factor(Tag::baseline, 0), unit, place);
    if (coded) channel.stated_kind = ChannelKind::ecg;
    return channel;
}

struct SampleCoding {
    size_t bytes = 0;
    bool is_signed = false;

    double at(const std::string& data, size_t index) const {
        uint64_t bits = 0;
        for (size_t i = 0; i < bytes; ++i)
            bits |= uint64_t{static_cast<unsigned char>(data[index * bytes + i])} << 8 * i;
        const size_t spare = 64 - 8 * bytes;
        return is_signed ? static_cast<double>(static_cast<int64_t>(bits << spare) >> spare)
                         : static_cast<double>(bits);
    }
};

SampleCoding coding_of(const DataSet& group, std::string_view place) {
    static constexpr std::array codes{"SB", "UB", "SS", "US", "SL", "UL", "SV", "UV"};
    const std::string code = text(group, Tag::sample_interpretation);
    const auto* const found = std::ranges::find(codes, code);
    if (found == codes.end()) throw InputError("{}: Tactus cannot read samples coded as '{}'", place, excerpt(code));
    const SampleCoding coding{size_t{1} << (found - codes.begin()) / 2, code[0] == 'S'};
    if (const auto bits = number(group, Tag::bits_allocated); bits && *bits != 8 * static_cast<double>(coding.bytes))
        throw InputError("{}: samples coded as {} cannot have {:g} bits", place, code, *bits);
    return coding;
}

/// The count that stands for a missing sample, or NaN. Some writers name 0, which every ECG passes through, so it must
/// lie at the end of the range of a byte, or of twelve bits, or beyond.
double padding_of(const DataSet& group, const SampleCoding& coding) {
    const std::string& padding = element(group, Tag::padding_value).value;
    if (padding.size() < coding.bytes) return missing_sample;
    const double count = coding.at(padding, 0);
    const double least = coding.bytes == 1 ? 127 : 2047;
    return std::abs(count) >= least ? count : missing_sample;
}

/// The strips keep `file` alive, for they decode its bytes as they are read.
void read_group(const std::shared_ptr<const DataSet>& file, size_t index, const GroupTiming& timing,
                const std::string& origin, std::vector<clinical::Strip>& strips) {
    const DataSet& group = element(*file, Tag::waveforms).items[index];
    const std::string place = fmt::format("{}: waveform {}", origin, index + 1);
    const std::vector<DataSet>& definitions = element(group, Tag::channel_definitions).items;
    const size_t width = definitions.size();
    if (const double stated = number(group, Tag::channel_count).value_or(0);
        width == 0 || stated != static_cast<double>(width))
        throw InputError("{}: claims {:g} channels, and defines {}", place, stated, width);
    const SampleCoding coding = coding_of(group, place);
    const std::string* const data = &element(group, Tag::waveform_data).value;
    const double samples = number(group, Tag::sample_count).value_or(0);
    if (const size_t held = data->size() / coding.bytes / width; samples < 0 || samples > static_cast<double>(held))
        throw InputError("{}: claims {:.0f} samples a channel, and holds {}", place, samples, held);
    const double no_count = padding_of(group, coding);

    for (size_t i = 0; i < width; ++i) {
        strips.push_back({read_channel(definitions[i], i, timing.rate_hz, place), index,
                          timing.start_s + number(definitions[i], Tag::channel_offset).value_or(0),
                          static_cast<int64_t>(samples), [file, data, coding, width, i, no_count](int64_t sample) {
                              const double count = coding.at(*data, sample * width + i);
                              return count == no_count ? missing_sample : count;
                          }});
    }
}

/// Median beats are known by their label, or by being derived and shorter than what was recorded.
std::vector<GroupTiming> group_timings(const std::vector<DataSet>& groups, RecordInfo& info) {
    const auto duration_s = [](const DataSet& group) {
        return number(group, Tag::sample_count).value_or(0) / number(group, Tag::sampling_frequency).value_or(1);
    };
    double longest_s = 0;
    for (const DataSet& group : groups) longest_s = std::max(longest_s, duration_s(group));

    // A median beat is 1.2 s long at most carts, and a column of a printed ECG 2.5 s.
    constexpr double longest_median_s = 2;
    std::vector<GroupTiming> timings;
    for (const DataSet& group : groups) {
        const std::string label = lowercase(text(group, Tag::group_label));
        const bool is_named =
            std::ranges::any_of(std::array{"median", "average", "representative", "template"},
                                [&](const char* word) { return label.find(word) != std::string::npos; });
        const bool is_derived =
            text(group, Tag::originality) == "DERIVED" && duration_s(group) < std::min(longest_s, longest_median_s);
        timings.push_back({!is_named && !is_derived, number(group, Tag::group_time_offset).value_or(0) / 1000,
                           number(group, Tag::sampling_frequency).value_or(0)});
    }
    if (std::ranges::none_of(timings, &GroupTiming::is_rhythm)) {
        info.warnings.push_back(fmt::format("{}: holds a median beat, and no rhythm strip", info.origin));
        timings[0].is_rhythm = true;
    }
    return timings;
}

std::unique_ptr<Record> read_record(const std::shared_ptr<const DataSet>& file, RecordInfo info) {
    const DataSet& data = *file;
    const std::vector<DataSet>& groups = element(data, Tag::waveforms).items;
    if (groups.empty()) {
        throw InputError(ErrorCause::no_samples, info.origin,
                         fmt::format("this DICOM file (modality '{}') has no waveform; it may be a picture or a report",
                                     excerpt(text(data, Tag::modality))));
    }
    clinical::set_identity(
        {text(data, Tag::patient_id), text(data, Tag::sex), text(data, Tag::birth_date),
         person(data, Tag::patient_name), text(data, Tag::study_description), person(data, Tag::operator_name),
         clinical::joined({text(data, Tag::manufacturer), text(data, Tag::model_name)}),
         text(data, Tag::patient_comments)},
        info);
    info.start = clinical::known_part(start_in(data));
    const std::vector<GroupTiming> timings = group_timings(groups, info);
    std::vector<clinical::Strip> strips;
    for (size_t i = 0; i < groups.size(); ++i) {
        if (timings[i].is_rhythm) read_group(file, i, timings[i], info.origin, strips);
    }
    info.annotations = read_annotations(data, timings, start_in(data));
    return clinical::join_strips(std::move(info), std::move(strips));
}

}  // namespace
}  // namespace dicom

Match match_dicom(std::string_view opening_bytes, std::string_view /*extension*/) {
    using namespace std::string_view_literals;
    constexpr size_t preamble_bytes = 128;
    if (opening_bytes.size() > preamble_bytes && opening_bytes.substr(preamble_bytes).starts_with("DICM"))
        return Match::surely;

    // Without a preamble it begins with group 2 or 8, and soon names a class of waveforms.
    const bool is_bare = (opening_bytes.starts_with("\x02\0"sv) || opening_bytes.starts_with("\x08\0"sv)) &&
                         opening_bytes.find("1.2.840.10008.5.1.4.1.1.9.") != std::string_view::npos;
    return is_bare ? Match::surely : Match::no;
}

std::unique_ptr<Record> open_dicom(const std::filesystem::path& path, const OpenOptions& /*options*/) {
    RecordInfo info{.origin = path.string(), .files = {path}};
    if (std::error_code ignored; file_size(path, ignored) > dicom::largest_file_bytes) {
        throw InputError(ErrorCause::too_large, info.origin,
                         fmt::format("larger than the limit of {} MiB for DICOM", dicom::largest_file_bytes >> 20));
    }
    const dicom::Codec& codec = dicom::codec(info.origin);
    std::shared_ptr<const dicom::DataSet> file;
    try {
        file = std::make_shared<const dicom::DataSet>(codec.read(path.c_str()));
    } catch (const std::runtime_error& error) {
        throw InputError(ErrorCause::damaged, info.origin, fmt::format("cannot be read as DICOM: {}", error.what()));
    }
    return dicom::read_record(file, std::move(info));
}

}  // namespace tactus
