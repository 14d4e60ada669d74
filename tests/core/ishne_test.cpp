#include "core/record/binary/byte_reader.h"
#include "tests/core/made_up_files.h"

namespace tactus::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::IsNan;
using testing::Pair;

/// Leads V5 at 5 µV a step and an unknown one at 1 µV, at 200 Hz.
std::string ishne_header(std::string_view mark, int32_t samples, const std::string& comment = "") {
    std::string bytes(522, '\0');
    const auto put = [&](size_t at, std::string_view field) { bytes.replace(at, field.size(), field); };
    const auto words = [](auto... values) { return packed(static_cast<int16_t>(values)...); };
    const auto comment_bytes = static_cast<int32_t>(comment.size());
    put(0, mark);
    put(10, packed(comment_bytes, samples, 522, 522 + comment_bytes));
    put(28, "Jane");
    put(68, "Doe");
    put(108, "A7");
    put(128, words(2, 0, 2, 5, 1951, 3, 1, 1970, 0, 0, 0, 10, 20, 30, 2, 15, 0));
    put(206, words(5000, 1000));
    put(232, "digital");
    put(272, words(200));
    bytes += comment;
    put(8, packed(binary::crc_ccitt(bytes.substr(10))));
    return bytes;
}

const std::string three_frames = packed(std::array<int16_t, 6>{200, -1000, -32768, 500, -100, 0});

TEST(Ishne, GivesLeadsPatientStartAndComment) {
    const Folder folder;
    const auto record = open_record(folder.write("any.name", ishne_header("ISHNE1.0", 3, "dizzy") + three_frames));
    const RecordInfo& info = record->info();
    EXPECT_THAT(record->read_all(0), ElementsAre(1, IsNan(), -0.5));
    EXPECT_THAT(record->read_all(1), ElementsAre(-1, 0.5, 0));
    EXPECT_EQ(info.channels[0], (Channel{"V5", "mV", 200, 200, 0, ChannelKind::ecg}));
    EXPECT_EQ(info.channels[1].name, "ECG 2");
    EXPECT_THAT(info.details, ElementsAre(Pair("birthdate", "02-MAY-1951"), Pair("code", "A7"),
                                          Pair("equipment", "digital"), Pair("name", "Jane Doe"), Pair("sex", "F")));
    EXPECT_EQ(info.start->day, 2);
    EXPECT_EQ(info.start->second_of_day, 37230);
    EXPECT_EQ(info.notes.at(0).text, "dizzy");
    EXPECT_THAT(info.warnings, IsEmpty());
}

TEST(Ishne, TrustsNeitherTheCountNorTheChecksum) {
    const Folder folder;
    const auto warnings_of = [&](const std::string& header) {
        const auto record = open_record(folder.write("a.ecg", header + three_frames + "x"));
        EXPECT_THAT(record->info().samples, ElementsAre(3, 3));
        return record->info().warnings;
    };
    EXPECT_THAT(warnings_of(ishne_header("ISHNE1.0", 6)), IsEmpty());
    EXPECT_THAT(warnings_of(ishne_header("ISHNE1.0", 3).replace(8, 2, 2, '\0')), IsEmpty());
    EXPECT_THAT(warnings_of(ishne_header("ISHNE1.0", 8056200)), ElementsAre(HasSubstr("says 8056200")));
    EXPECT_THAT(warnings_of(ishne_header("ISHNE1.0", 3).replace(28, 1, "j")), ElementsAre(HasSubstr("checksum")));
}

TEST(Ishne, BeatsComeFromTheFileBesideIt) {
    const Folder folder;
    const auto beat = [](char label, uint16_t samples) { return packed(label, ' ', samples); };
    const std::string beats = folder.write("a.ann", ishne_header("ANN  1.0", 0) + packed(100) + beat('N', 0) +
                                                        beat('V', 100) + beat('!', 65535) + beat('P', 65));
    const std::string path = folder.write("a.ecg", ishne_header("ISHNE1.0", 3) + three_frames);
    const auto are_the_beats = ElementsAre(Annotation{0.5, 'N'}, Annotation{1, 'V'}, Annotation{329, '/'});
    EXPECT_THAT(stored_annotations(*open_record(path)), are_the_beats);
    EXPECT_THAT(stored_annotations(*open_record(beats)), are_the_beats);
    folder.write("a.ann", "something else");
    EXPECT_THAT(open_record(path)->info().warnings, ElementsAre(HasSubstr("beats are left out")));
}

TEST(Ishne, BadHeadersAreRefused) {
    const Folder folder;
    const std::string sound = ishne_header("ISHNE1.0", 3) + three_frames;
    for (const auto& [bytes, cause] : {std::pair(sound.substr(0, 300), "within its header"),
                                       {sound.substr(0, 524), "no samples"},
                                       {std::string(sound).replace(156, 1, "\x0D"), "number of leads is 13"},
                                       {std::string(sound).replace(272, 1, 1, '\0'), "rate of 0 Hz"}})
        EXPECT_THAT(refusal([path = folder.write("a.ecg", bytes)] { open_record(path); }), HasSubstr(cause));
    expect_damage_is_handled(folder, "a.ecg", sound, "a.ecg");
}

TEST(Ishne, APublishedFileHasItsPatientAndStart) {
    NEEDS_DATA();
    const auto record = open_record(data("files/formats/ishne.ecg"));
    EXPECT_EQ(record->info().patient, "0001 01-JAN-1970 Subject 1");
    EXPECT_EQ(record->info().start->parts().year, 2008);
    EXPECT_EQ(record->info().duration_s(), 300);
    EXPECT_THAT(record->info().warnings, IsEmpty());
}

}  // namespace
}  // namespace tactus::test
