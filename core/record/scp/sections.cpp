#include "core/record/scp/sections.h"

#include <fmt/format.h>

#include "core/base/input_error.h"

namespace tactus::scp {
namespace {

constexpr size_t file_header_bytes = 6;
constexpr size_t section_header_bytes = 16;
constexpr size_t pointer_bytes = 10;

/// The file and each section begin with a checksum of all the rest of them.
bool passes_check(std::string_view bytes) {
    return bytes.size() >= 2 && binary::little_endian<uint16_t>(bytes.data()) == binary::crc_ccitt(bytes.substr(2));
}

}  // namespace

Sections::Sections(std::string_view file, RecordInfo& info) : origin_(info.origin) {
    binary::ByteReader opening(file, origin_);
    opening.take(2);  // checksum
    const size_t stated_bytes = opening.next<uint32_t>();
    opening.take(4);  // the checksum and number of section 0
    const size_t table_bytes = opening.next<uint32_t>();
    opening.take(1);  // the section's own version
    version_ = opening.next<uint8_t>();

    std::vector<int> failed;
    if (!add(file, SectionId::pointers, file_header_bytes, table_bytes)) failed.push_back(0);
    for (binary::ByteReader pointers = open(SectionId::pointers); pointers.left() >= pointer_bytes;) {
        const auto id = pointers.next<SectionId>();
        const size_t length = pointers.next<uint32_t>();
        const size_t first_byte = pointers.next<uint32_t>();  // counted from 1
        if (length == 0 || first_byte == 0 || id > SectionId::long_term_rhythm || has(id)) continue;
        if (!add(file, id, first_byte - 1, length)) failed.push_back(static_cast<int>(id));
    }

    if (stated_bytes > file.size()) {
        info.warnings.push_back(fmt::format("{}: cut short: it holds {} of the {} bytes in its header", origin_,
                                            file.size(), stated_bytes));
    } else if (!failed.empty()) {
        info.warnings.push_back(fmt::format("{}: the checksum of section {} is wrong, so it may be damaged", origin_,
                                            fmt::join(failed, ", ")));
    } else if (!passes_check(file.substr(0, stated_bytes))) {
        info.warnings.push_back(fmt::format("{}: its checksum is wrong, so it may be damaged", origin_));
    }
}

/// Returns whether the checksum is right. A section past the end is kept, empty, since its absence has a meaning.
bool Sections::add(std::string_view file, SectionId id, size_t offset, size_t length) {
    const std::string_view bytes = file.substr(std::min(offset, file.size()), length);
    sections_[id] = {bytes.substr(std::min(section_header_bytes, bytes.size())),
                     fmt::format("{}, section {}", origin_, static_cast<int>(id))};
    return passes_check(bytes);
}

binary::ByteReader Sections::open(SectionId id) const {
    const auto found = sections_.find(id);
    if (found == sections_.end())
        throw InputError("{}: has no section {}, which its signal needs", origin_, static_cast<int>(id));
    return {found->second.bytes, found->second.place};
}

}  // namespace tactus::scp
