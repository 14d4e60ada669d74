// Finds the sections of an SCP-ECG file, and checks their checksums.
#pragma once

#include <map>

#include "core/record/binary/byte_reader.h"
#include "core/record/record.h"

namespace tactus::scp {

enum class SectionId : uint16_t {
    pointers = 0,
    patient = 1,
    huffman_tables = 2,
    leads = 3,
    qrs_locations = 4,
    reference_beat = 5,
    rhythm = 6,
    statements = 8,
    coded_statements = 11,
    long_term_rhythm = 12
};

class Sections {
public:
    /// The bytes must outlive this. Wrong checksums and a missing end add to the warnings of `info`.
    Sections(std::string_view file, RecordInfo& info);

    bool has(SectionId id) const { return sections_.contains(id); }

    /// What follows the section's own header. Throws InputError if the file has no such section.
    binary::ByteReader open(SectionId id) const;

    /// Of the standard, times ten.
    int version() const { return version_; }

private:
    struct Section {
        std::string_view bytes;
        std::string place;
    };

    bool add(std::string_view file, SectionId id, size_t offset, size_t length);

    std::string origin_;
    std::map<SectionId, Section> sections_;
    int version_ = 0;
};

}  // namespace tactus::scp
