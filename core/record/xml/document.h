// What the readers and the writer of XML share. Elements have no namespace prefixes by the time a reader sees them.
#pragma once

#include <pugixml.hpp>

#include "core/record/record.h"

namespace tactus::xml {

/// The file, its tree and its samples are all in memory at once.
inline constexpr uintmax_t largest_file_bytes = uintmax_t{1} << 30;

inline constexpr std::string_view lead_prefix = "MDC_ECG_LEAD_";
inline constexpr std::string_view no_signal_code = "MDC_ECG_NOISE_NOSIGNAL";

/// All the text inside, with a space between the parts of child elements. Empty for a null node.
std::string text_of(pugi::xml_node node);

/// By names with slashes between.
inline pugi::xml_node at(pugi::xml_node node, const char* path) {
    return node.first_element_by_path(path);
}

/// `info` has the origin and the files.
std::unique_ptr<Record> read_aecg(pugi::xml_node root, RecordInfo info);
std::unique_ptr<Record> read_muse(pugi::xml_node root, RecordInfo info);

}  // namespace tactus::xml
