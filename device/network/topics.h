// The MQTT topics of a bed, and the names that a bed may have there.
#pragma once

#include <optional>
#include <string>

namespace tactus {

inline constexpr size_t longest_bed_name_bytes = 64;
inline constexpr const char* all_beds_topics = "tactus/#";

/// Throws InputError for one that is empty or too long, is not UTF-8, or has control characters.
void check_bed_name(std::string_view name);

/// `/`, `+`, `#` and `%` become `%2F` and the like, so that the name is one level of a topic, or one folder.
std::string escaped_bed_name(std::string_view name);

/// `rest` is as `readings` or `alarm/vf`.
std::string bed_topic(std::string_view bed, std::string_view rest);

struct BedTopic {
    std::string bed;
    std::string rest;
};

/// Empty unless bed_topic() gives just this topic. Otherwise two topics could speak for one bed.
std::optional<BedTopic> read_bed_topic(std::string_view topic);

}  // namespace tactus
