#include <algorithm>

#include "core/base/text.h"
#include "core/record/clinical/codes.h"
#include "core/record/clinical/time_stamp.h"
#include "core/record/dicom/elements.h"

namespace tactus::dicom {
namespace {

/// In SCP-ECG's codes.
constexpr std::string_view fiducial_point = "5.7.1-3";
constexpr std::string_view wave_bound_prefix = "5.10.3-";

/// Mortara numbers the strip's beats from here. Its lower groups mark the median beat, though they name the strip.
constexpr double first_beat_group = 100;

std::vector<double> times_s(const DataSet& item, const GroupTiming& group, const std::optional<StartTime>& start) {
    std::vector<double> times;
    for (const double sample : numbers(item, Tag::referenced_samples))
        times.push_back(group.start_s + (sample - 1) / group.rate_hz);
    for (const double offset_s : numbers(item, Tag::referenced_offsets)) times.push_back(group.start_s + offset_s);
    for (const std::string_view stamp : split_words(element(item, Tag::referenced_times).value, "\\")) {
        const std::optional<StartTime> time = clinical::parse_time_stamp(stamp);
        if (time && start) times.push_back(clinical::seconds_between(*start, *time));
    }
    return times;
}

std::string statement(const DataSet& item) {
    if (std::string own = text(item, Tag::text_value); !own.empty()) return own;
    const std::string name = text(first_item(item, Tag::concept_name), Tag::code_meaning);
    const std::string value = text(first_item(item, Tag::concept_code), Tag::code_meaning);
    return value.empty() ? name : name + ": " + value;
}

}  // namespace

std::vector<Annotation> read_annotations(const DataSet& data, std::span<const GroupTiming> groups,
                                         const std::optional<StartTime>& start) {
    const std::vector<DataSet>& items = element(data, Tag::annotations).items;
    const auto is_in_beat_group = [](const DataSet& item) {
        return number(item, Tag::annotation_group).value_or(0) >= first_beat_group;
    };
    const bool has_beat_groups = std::ranges::any_of(items, is_in_beat_group);
    const GroupTiming& strip = *std::ranges::find_if(groups, &GroupTiming::is_rhythm);

    std::vector<Annotation> all;
    for (const DataSet& item : items) {
        const std::string code = text(first_item(item, Tag::concept_name), Tag::code_value);
        if (number(item, Tag::numeric_value) || code.starts_with(wave_bound_prefix)) continue;
        if (code == fiducial_point && has_beat_groups && !is_in_beat_group(item)) continue;
        const double place = number(item, Tag::referenced_channels).value_or(0);
        const bool names_a_group = place >= 1 && place <= static_cast<double>(groups.size());
        const GroupTiming& group = names_a_group ? groups[static_cast<size_t>(place) - 1] : strip;
        std::vector<double> times = times_s(item, group, start);
        if (!group.is_rhythm && !times.empty()) continue;

        std::optional<char> beat = code == fiducial_point ? clinical::unclassified_beat : clinical::beat_symbol(code);
        if (const auto valued = clinical::beat_symbol(text(first_item(item, Tag::concept_code), Tag::code_value)))
            beat = valued;
        const std::string said = statement(item);
        if (times.empty() && !beat) times.push_back(strip.start_s);
        const size_t stride = text(item, Tag::temporal_range_type).ends_with("SEGMENT") && times.size() > 1 ? 2 : 1;
        for (size_t i = 0; i + stride <= times.size(); i += stride) {
            const double duration_s = std::max(times[i + stride - 1] - times[i], 0.0);
            if (beat) {
                all.push_back({times[i] + duration_s / 2, *beat});
            } else if (!said.empty()) {
                all.push_back(clinical::from_comment(times[i], duration_s, said));
            }
        }
    }
    return all;
}

}  // namespace tactus::dicom
