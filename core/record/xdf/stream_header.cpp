#include "core/record/xdf/stream_header.h"

#include <pugixml.hpp>

#include <algorithm>

#include "core/base/input_error.h"
#include "core/base/text.h"
#include "core/record/binary/byte_reader.h"
#include "core/record/binary/header_fields.h"

namespace tactus::xdf {
namespace {

template <typename T>
constexpr ValueFormat number_format{
    sizeof(T), [](const char* bytes) { return static_cast<double>(binary::little_endian<T>(bytes)); }};

constexpr std::array<std::pair<std::string_view, ValueFormat>, 7> value_formats{{{"int8", number_format<int8_t>},
                                                                                 {"int16", number_format<int16_t>},
                                                                                 {"int32", number_format<int32_t>},
                                                                                 {"int64", number_format<int64_t>},
                                                                                 {"float32", number_format<float>},
                                                                                 {"double64", number_format<double>},
                                                                                 {"string", {}}}};

/// The first of these children that has any text.
std::string text_in(pugi::xml_node parent, std::initializer_list<const char*> names) {
    for (const char* name : names) {
        if (std::string text = binary::field_text(parent.child_value(name)); !text.empty()) return text;
    }
    return {};
}

/// `words` are in lower case, with blanks between.
bool mentions(std::string_view text, std::string_view words) {
    const std::string lower = lowercase(text);
    return std::ranges::any_of(split_words(words), [&](auto word) { return lower.find(word) != std::string::npos; });
}

/// Empty for a type that could be any body signal.
std::optional<ChannelKind> kind_of_type(std::string_view type) {
    if (mentions(type, "ecg ekg electrocardio")) return ChannelKind::ecg;
    if (mentions(type, "ppg bvp pleth")) return ChannelKind::pulse;
    if (mentions(type, "resp breath")) return ChannelKind::breathing;
    if (mentions(type, "pcg phonocardio")) return ChannelKind::sound;
    if (mentions(type, "acc gyro mocap motion orientation")) return ChannelKind::motion;
    if (type.empty() || mentions(type, "exg bio physio signal data raw aux analog misc unknown")) return std::nullopt;
    return ChannelKind::other;
}

/// Amplifiers give all their inputs one type, so a label that names something else counts for more than the type.
std::optional<ChannelKind> kind_of_channel(std::string_view label, std::string_view own_type,
                                           std::string_view stream_type) {
    if (kind_of_type(label) == ChannelKind::ecg) return ChannelKind::ecg;
    if (mentions(label, "time counter trigger marker")) return ChannelKind::other;
    const std::optional<ChannelKind> by_own_type = kind_of_type(own_type);
    if (by_own_type && lowercase(own_type) != lowercase(stream_type)) return by_own_type;
    const ChannelKind by_label = guess_channel_kind(label, uncalibrated_unit);
    return by_label != ChannelKind::ecg ? by_label : kind_of_type(stream_type);
}

std::string unit_symbol(const std::string& unit) {
    const std::string word = lowercase(unit);
    if (word.starts_with("microvolt")) return "uV";
    if (word.starts_with("millivolt")) return "mV";
    if (word.starts_with("volt")) return "V";
    const bool is_unknown = word.empty() || word == "none" || word == "unknown" || word == "raw" || word == "n/a";
    return is_unknown ? std::string(uncalibrated_unit) : unit;
}

std::vector<Channel> describe_channels(pugi::xml_node stream, size_t count, const StreamHeader& header) {
    std::string stream_type = text_in(stream, {"type"});
    if (!kind_of_type(stream_type) && kind_of_type(header.name) == ChannelKind::ecg) stream_type = "ECG";
    std::vector<Channel> channels;
    pugi::xml_node about = stream.child("desc").child("channels").child("channel");
    for (size_t i = 0; i < count; ++i, about = about.next_sibling("channel")) {
        Channel channel{text_in(about, {"label", "name"}), unit_symbol(text_in(about, {"unit"})), header.nominal_hz};
        channel.stated_kind = kind_of_channel(channel.name, text_in(about, {"type"}), stream_type);
        if (channel.name.empty()) channel.name = count == 1 ? header.name : fmt::format("{} {}", header.name, i + 1);
        if (const std::optional<double> mv_per_unit = millivolts_per_unit(channel); mv_per_unit && is_ecg(channel)) {
            channel.unit = "mV";
            channel.counts_per_unit = 1 / *mv_per_unit;
        }
        channels.push_back(std::move(channel));
    }
    return channels;
}

/// The first stream that says anything counts.
void read_subject_and_device(pugi::xml_node description, RecordInfo& info) {
    if (info.patient.empty()) {
        const pugi::xml_node subject = description.child("subject");
        const std::string sex = lowercase(text_in(subject, {"sex", "gender"}));
        binary::set_patient({.code = text_in(subject, {"id", "code"}),
                             .last_name = text_in(subject, {"name"}),
                             .sex = sex.starts_with('m')   ? 1
                                    : sex.starts_with('f') ? 2
                                                           : 0},
                            info);
    }
    for (const pugi::xml_node device : {description.child("acquisition"), description}) {
        if (!info.details.contains("equipment"))
            binary::set_detail("equipment",
                               trimmed(text_in(device, {"manufacturer"}) + ' ' + text_in(device, {"model"})), info);
    }
}

}  // namespace

StreamHeader parse_stream_header(std::string_view xml, std::string_view place, RecordInfo& info) {
    pugi::xml_document document;
    // What precedes a fault is kept, and the fields that matter come first.
    document.load_buffer(xml.data(), xml.size());
    const pugi::xml_node stream = document.child("info");
    const auto number = [&](const char* name, double low, double high) {
        const std::string word = text_in(stream, {name});
        const std::optional<double> value = parse_number(word);
        if (!value || *value < low || *value > high)
            throw InputError("{}: its {} is '{}', not a number from {} to {}", place, name, excerpt(word), low, high);
        return *value;
    };
    const auto count = static_cast<size_t>(number("channel_count", 1, most_channels));
    StreamHeader header{text_in(stream, {"name", "type"}), number("nominal_srate", 0, highest_record_rate_hz)};
    if (header.name.empty()) header.name = "signal";
    if (header.nominal_hz < lowest_record_rate_hz) header.nominal_hz = 0;

    const std::string format = text_in(stream, {"channel_format"});
    const auto* known = std::ranges::find(value_formats, format, &std::pair<std::string_view, ValueFormat>::first);
    if (known == value_formats.end()) throw InputError("{}: XDF has no channel_format '{}'", place, excerpt(format));
    header.format = known->second;
    header.holds_markers = header.format.bytes == 0 ||
                           (header.nominal_hz == 0 && mentions(text_in(stream, {"type"}), "marker event trigger stim"));
    header.channels = describe_channels(stream, count, header);
    read_subject_and_device(stream.child("desc"), info);
    return header;
}

/// As in 2021-03-04T15:06:07+0100, which is the time on the wall there.
std::optional<StartTime> parse_file_header(std::string_view xml) {
    pugi::xml_document document;
    document.load_buffer(xml.data(), xml.size());
    const std::string text = text_in(document.child("info"), {"datetime"});
    const std::vector<std::string_view> parts = split_words(text, "-T Z+");
    if (parts.size() < 4) return std::nullopt;
    return parse_start_time(parts[3], fmt::format("{}/{}/{}", parts[2], parts[1], parts[0]));
}

}  // namespace tactus::xdf
