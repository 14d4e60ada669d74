#include "device/network/lsl_outlet.h"

#include <algorithm>

#include "core/base/input_error.h"

namespace tactus {
namespace {

/// What a reader may fall behind by. For markers liblsl takes it as hundreds of them.
constexpr int32_t buffered_s = 60;

/// The words of LSL's and XDF's conventions.
const char* type_of(ChannelKind kind) {
    constexpr std::array<const char*, channel_kind_names.size()> types{"ECG",    "PCG", "PPG", "Respiration",
                                                                       "Motion", "HR",  "Misc"};
    return types.at(static_cast<size_t>(kind));
}

const char* unit_of(const Channel& channel) {
    const std::optional<double> millivolts = millivolts_per_unit(channel);
    return !millivolts        ? channel.unit.c_str()
           : *millivolts == 1 ? "millivolts"
           : *millivolts < 1  ? "microvolts"
                              : "volts";
}

lsl::Owned<lsl::StreamInfo> make_info(const LslOutlet::Identity& identity, const char* type, size_t channels,
                                      double rate_hz, int32_t format) {
    const lsl::Library& api = lsl::library();
    lsl::Owned<lsl::StreamInfo> info(api.create_streaminfo(identity.name.c_str(), type, static_cast<int32_t>(channels),
                                                           rate_hz, format, identity.source_id.c_str()),
                                     api.destroy_streaminfo);
    if (!info) throw InputError("{}: liblsl cannot describe this stream", identity.name);
    api.append_child_value(api.append_child(api.get_desc(info.get()), "acquisition"), "manufacturer", "Tactus");
    return info;
}

}  // namespace

LslOutlet::LslOutlet(lsl::StreamInfo* info)
    : outlet_(lsl::library().create_outlet(info, 0, buffered_s), lsl::library().destroy_outlet) {
    if (!outlet_)
        throw InputError("{}: liblsl cannot offer this stream; is the network up?", lsl::library().get_name(info));
}

LslOutlet LslOutlet::for_signals(const Identity& identity, std::span<const Channel> channels) {
    const lsl::Library& api = lsl::library();
    const char* type = type_of(std::ranges::min(channels, {}, &Channel::kind).kind());
    const auto info = make_info(identity, type, channels.size(), channels[0].rate_hz, lsl::double_format);
    lsl::Element* list = api.append_child(api.get_desc(info.get()), "channels");
    for (const Channel& channel : channels) {
        lsl::Element* entry = api.append_child(list, "channel");
        api.append_child_value(entry, "label", channel.name.c_str());
        api.append_child_value(entry, "unit", unit_of(channel));
        api.append_child_value(entry, "type", type_of(channel.kind()));
    }
    return LslOutlet(info.get());
}

LslOutlet LslOutlet::for_markers(const Identity& identity, std::span<const char* const> labels) {
    const lsl::Library& api = lsl::library();
    const auto info = make_info(identity, "Markers", labels.size(), 0, lsl::string_format);
    lsl::Element* list = api.append_child(api.get_desc(info.get()), "channels");
    for (const char* label : labels) api.append_child_value(api.append_child(list, "channel"), "label", label);
    return LslOutlet(info.get());
}

void LslOutlet::push(std::span<const double> values, std::span<const double> stamps_s) {
    lsl::library().push_chunk_dtn(outlet_.get(), values.data(), values.size(), stamps_s.data());
}

void LslOutlet::push(std::span<const std::string> texts, double stamp_s) {
    std::vector<const char*> pointers;
    for (const std::string& text : texts) pointers.push_back(text.c_str());
    lsl::library().push_sample_strt(outlet_.get(), pointers.data(), stamp_s);
}

}  // namespace tactus
