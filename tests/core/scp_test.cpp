#include "core/record/binary/byte_reader.h"
#include "tests/core/made_up_files.h"

namespace tactus::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::IsNan;
using testing::Pointwise;

using ScpSections = std::map<uint16_t, std::string>;

template <typename... Values>
std::string scp_words(Values... values) {
    return packed(static_cast<uint16_t>(values)...);
}

std::string scp_file(const ScpSections& sections, char version = 20) {
    const auto with_checksum = [](const std::string& rest) { return packed(binary::crc_ccitt(rest)) + rest; };
    const auto section = [&](uint16_t id, const std::string& content) {
        return with_checksum(packed(id, static_cast<uint32_t>(16 + content.size()), version, version) +
                             (id == 0 ? "SCPECG" : std::string(6, '\0')) + content);
    };
    const auto table_bytes = static_cast<uint32_t>(16 + 10 * (sections.size() + 1));
    std::string pointers = packed(uint16_t{0}, table_bytes, 7);
    std::string body;
    for (const auto& [id, content] : sections) {
        pointers += packed(id, static_cast<uint32_t>(16 + content.size()),
                           static_cast<uint32_t>(7 + table_bytes + body.size()));
        body += section(id, content);
    }
    return with_checksum(packed(static_cast<uint32_t>(6 + table_bytes + body.size())) + section(0, pointers) + body);
}

std::string one_lead(uint32_t samples, bool is_residual = false) {
    return packed('\1', is_residual, 1, samples, '\2');
}

/// Section 5 or 6 for one lead.
std::string coded_lead(const std::string& bytes, char order = 0, int step_nv = 1000, int interval_us = 2000,
                       bool is_bimodal = false) {
    return scp_words(step_nv, interval_us) + packed(order, is_bimodal) + scp_words(bytes.size()) + bytes;
}

/// From ones and zeros, with blanks anywhere.
std::string from_bits(std::string digits) {
    std::erase(digits, ' ');
    std::string bytes((digits.size() + 7) / 8, '\0');
    for (size_t i = 0; i < digits.size(); ++i)
        bytes[i / 8] = static_cast<char>(bytes[i / 8] | (digits[i] - '0') << (7 - i % 8));
    return bytes;
}

std::string huffman_code(char prefix_bits, char all_bits, char mode, int16_t value, uint32_t prefix) {
    return packed(prefix_bits, all_bits, mode, value, prefix);
}

/// Table 1 has 0 for 0, 10 for -7, 110 before four bits, and 111 to switch. Table 2 has 0 for 9, and 1 to switch back.
ScpSections with_own_tables() {
    return {{2, scp_words(2, 4) + huffman_code(1, 1, 1, 0, 0) + huffman_code(2, 2, 1, -7, 0b01) +
                    huffman_code(3, 7, 1, 0, 0b011) + huffman_code(3, 3, 0, 2, 0b111) + scp_words(2) +
                    huffman_code(1, 1, 1, 9, 0) + huffman_code(1, 1, 0, 1, 1)},
            {3, one_lead(6)},
            {6, coded_lead(from_bits("0 10 110 1110 111 0 0 1 110 0101"))}};
}

/// Samples 5 to 7 of 11 are protected, and the others halved. The reference beat has a finer step.
ScpSections highly_compressed() {
    return {{3, one_lead(11, true)},
            {4, scp_words(6, 2, 1, 0) + packed(5, 6, 7, 5, 7)},
            {5, coded_lead(scp_words(10, 100, 20))},
            {6, coded_lead(scp_words(0, 2, 1, 2, 3, 4, 4), 0, 2000, 4000, true)}};
}

class Scp : public testing::Test {
protected:
    std::unique_ptr<Record> open(const std::string& bytes) { return open_record(folder.write("any.name", bytes)); }

    void expect_microvolts(const ScpSections& sections, std::vector<double> values) {
        for (double& value : values) value /= 1000;
        EXPECT_THAT(open(scp_file(sections))->read_all(0), Pointwise(DoubleNear(1e-12), values));
    }

    Folder folder;
};

TEST_F(Scp, DifferencesOfEachOrderAreAddedUp) {
    const std::string values = scp_words(5, 7, -1, 2);
    expect_microvolts({{3, one_lead(4)}, {6, coded_lead(values, 0)}}, {5, 7, -1, 2});
    expect_microvolts({{3, one_lead(4)}, {6, coded_lead(values, 1)}}, {5, 12, 11, 13});
    expect_microvolts({{3, one_lead(4)}, {6, coded_lead(values, 2)}}, {5, 7, 8, 11});
}

TEST_F(Scp, TheDefaultTableHasShortCodesAndTwoEscapes) {
    const std::string bits = from_bits("0 100 101 1111111101 1111111110 11110110 1111111111 0000001111101000");
    expect_microvolts({{2, scp_words(19999)}, {3, one_lead(6)}, {6, coded_lead(bits)}}, {0, 1, -1, -8, -10, 1000});
}

TEST_F(Scp, AFilesOwnTablesAreSwitchedBetween) {
    expect_microvolts(with_own_tables(), {0, -7, -2, 9, 9, 5});
}

TEST_F(Scp, TheReferenceBeatIsAddedOnlyWhereItWasSubtracted) {
    ScpSections sections{
        {3, one_lead(9, true)},
        {4, scp_words(6, 2, 3, 0) + packed(1, 2, 3) + scp_words(1) + packed(4, 5, 6) + scp_words(0) + packed(8, 8, 9)},
        {5, coded_lead(scp_words(10, 90, -80), 1)},
        {6, coded_lead(scp_words(1, 1, 1, 1, 1, 1, 1, 1, 1), 0, 2000)}};
    expect_microvolts(sections, {12, 102, 22, 2, 2, 2, 2, 102, 22});
    sections[3] = one_lead(9, false);
    expect_microvolts(sections, std::vector<double>(9, 2));
}

TEST_F(Scp, BimodalCompressionIsUndoneAtTheFullRate) {
    expect_microvolts(highly_compressed(), {0, 1, 3, 4, 12, 104, 26, 8, 8, 8, 8});
    const auto record = open(scp_file(highly_compressed()));
    EXPECT_EQ(record->info().channels[0].rate_hz, 500);
    EXPECT_THAT(record->info().warnings, ElementsAre(HasSubstr("only 250 samples a second")));
}

TEST_F(Scp, LeadsThatWereRecordedInTurnKeepTheirTimes) {
    const auto record = open(scp_file({{3, packed('\2', '\0', 1, 2, '\x3E', 3, 4, '\xC8')},
                                       {6, scp_words(1000, 2000, 0, 4, 4, 1000, 2000, 3000, 4000)}}));
    EXPECT_EQ(record->info().channels[0].name, "aVR");
    EXPECT_EQ(record->info().channels[1].name, "ECG 2");
    EXPECT_THAT(record->read_all(0), ElementsAre(1, 2));
    EXPECT_THAT(record->read_all(1), ElementsAre(IsNan(), IsNan(), 3, 4));
}

TEST_F(Scp, AChangedOrMissingEndGivesAWarning) {
    const std::string sound = scp_file({{3, one_lead(2)}, {6, coded_lead(scp_words(1000, 2000))}});
    EXPECT_THAT(open(sound)->info().warnings, IsEmpty());
    const std::string shorter = sound.substr(0, sound.size() - 1);
    EXPECT_THAT(open(shorter + "x")->info().warnings, ElementsAre(HasSubstr("checksum of section 6")));
    EXPECT_THAT(open(shorter)->info().warnings, ElementsAre(HasSubstr("cut short"), HasSubstr("1 of its 2")));
    EXPECT_THAT(open(shorter)->read_all(0), ElementsAre(1, IsNan()));
}

TEST_F(Scp, WhatCannotBeReadRightlyIsRefusedByName) {
    const auto refusal_with = [&](uint16_t id, const std::string& content) {
        ScpSections sections = highly_compressed();
        sections[id] = content;
        return refusal([&] { open(scp_file(sections)); });
    };
    EXPECT_THAT(refusal_with(3, one_lead(15, true)), HasSubstr("bimodal compression of lead II does not fit"));
    EXPECT_THAT(refusal_with(3, one_lead(7, true)), HasSubstr("bimodal compression of lead II does not fit"));
    EXPECT_THAT(refusal_with(3, one_lead(4'000'000'000)), HasSubstr("the limit is"));
    EXPECT_THAT(refusal_with(5, coded_lead("", 0, 1000, 3000)), HasSubstr("cannot undo bimodal"));
    EXPECT_THAT(refusal_with(5, coded_lead("")), HasSubstr("section 5: the reference beat of lead II has 0"));
    EXPECT_THAT(refusal_with(6, coded_lead("", 3)), HasSubstr("section 6: SCP-ECG has no differences of order 3"));
    EXPECT_THAT(refusal_with(2, scp_words(1, 1) + huffman_code(1, 1, 0, 2, 0)), HasSubstr("table 2 of 1"));
    EXPECT_THAT(refusal_with(2, scp_words(1, 2) + huffman_code(1, 1, 1, 0, 0) + huffman_code(2, 2, 1, 1, 0)),
                HasSubstr("code 2 cannot be told"));
    EXPECT_THAT(refusal([&] { open(scp_file(highly_compressed(), 30)); }), HasSubstr("SCP-ECG 3"));
    EXPECT_THAT(refusal([&] { open(scp_file({{3, one_lead(1)}})); }), HasSubstr("no rhythm strip"));
}

TEST_F(Scp, DamagedBytesAreReadOrRefused) {
    expect_damage_is_handled(folder, "a.scp", scp_file(with_own_tables()), "a.scp");
    expect_damage_is_handled(folder, "a.scp", scp_file(highly_compressed()), "a.scp");
}

TEST_F(Scp, APublishedFileHasItsPatientStartAndStatements) {
    NEEDS_DATA();
    const auto record = open_record(data("files/formats/scp-first-difference.scp"));
    const RecordInfo& info = record->info();
    EXPECT_EQ(info.patient, "0001 M 01-JAN-1970 Subject 1");
    EXPECT_EQ(info.details.at("equipment"), "MDW14");
    EXPECT_EQ(info.start->parts().year, 2017);
    EXPECT_EQ(info.start->second_of_day, 16 * 3600 + 35 * 60 + 7);
    ASSERT_EQ(own_annotations(*record).size(), 3);
    EXPECT_EQ(own_annotations(*record)[0].text, "sinusrytm (långsam)");
    EXPECT_THAT(info.warnings, IsEmpty());
}

}  // namespace
}  // namespace tactus::test
