// Reads HL7 aECG and GE MUSE XML, and writes aECG.
#pragma once

#include "core/record/formats.h"

namespace tactus {

/// Claims all XML, so that one of another kind is refused by the name of its root element.
Match match_xml(std::string_view opening_bytes, std::string_view extension);

/// The rhythm strips, without median beats. No DTD or entity is ever fetched.
std::unique_ptr<Record> open_xml(const std::filesystem::path& path, const OpenOptions& options);

Warnings write_aecg(Record& record, const std::filesystem::path& path);

}  // namespace tactus
