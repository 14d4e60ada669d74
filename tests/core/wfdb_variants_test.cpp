#include <sndfile.h>

#include "core/record/intervals/beat_list.h"
#include "tests/core/made_up_files.h"

namespace tactus::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::IsNan;

/// The counts of its channels are interleaved.
std::string write_flac(const std::string& path, int bits, int channels, std::vector<int> counts) {
    const int width = bits == 8 ? SF_FORMAT_PCM_S8 : bits == 16 ? SF_FORMAT_PCM_16 : SF_FORMAT_PCM_24;
    SF_INFO layout{.samplerate = 96000, .channels = channels, .format = SF_FORMAT_FLAC | width};
    SNDFILE* file = sf_open(path.c_str(), SFM_WRITE, &layout);
    for (int& count : counts) count *= 1 << (32 - bits);
    sf_write_int(file, counts.data(), std::ssize(counts));
    sf_close(file);
    return contents_of(path);
}

std::vector<int> noise_counts(size_t count) {
    Random random(1);
    std::vector<int> counts(count);
    for (int& value : counts) value = static_cast<int>(random.below(1000));
    return counts;
}

TEST(WfdbFlac, EachWidthHasItsCountsAndItsMissingSample) {
    const Folder folder;
    for (const int bits : {8, 16, 24}) {
        const int highest = (1 << (bits - 1)) - 1;
        write_flac(folder / "a.dat", bits, 2, {highest, 2, -highest, 4, -highest - 1, 6, 0, 8});
        const auto record =
            open_record(folder.write("a.hea", fmt::format("a 2 100 2\na.dat {0}x2 1\na.dat {0}x2 2(2)\n", 500 + bits)));
        EXPECT_EQ(record->info().channels[0].rate_hz, 200);
        EXPECT_THAT(record->read_all(0), ElementsAre(highest, -highest, IsNan(), 0)) << bits;
        EXPECT_THAT(record->read_all(1), ElementsAre(0, 1, 2, 3)) << bits;
    }
}

TEST(WfdbFlac, AnOffsetCountsSamplesAndSegmentsAreJoined) {
    const Folder folder;
    write_flac(folder / "a.dat", 16, 1, {1, 2, 3, 4});
    folder.write("a.hea", "a 1 100 2\na.dat 516+2 1\n");
    EXPECT_THAT(open_record(folder.write("all.hea", "all/2 1 100 4\na 2\na 2\n"))->read_all(0),
                ElementsAre(3, 4, 3, 4));
}

TEST(WfdbFlac, ACutFileOpensAsFarAsItGoesAndDamageIsNoticed) {
    const Folder folder;
    const std::vector<int> counts = noise_counts(40000);
    std::string bytes = write_flac(folder / "a.dat", 16, 1, counts);
    const std::string header = folder.write("a.hea", "a 1 100 40000\na.dat 516 1\n");
    std::vector<double> part(2);
    open_record(header)->read(0, 30001, part);
    EXPECT_THAT(part, ElementsAre(counts[30001], counts[30002]));

    folder.write("a.dat", bytes.substr(0, bytes.size() / 2));
    const auto cut = open_record(header);
    const std::vector<double> values = cut->read_all(0);
    EXPECT_GT(values.size(), 15000);
    EXPECT_TRUE(std::equal(values.begin(), values.end(), counts.begin()));
    EXPECT_THAT(cut->info().warnings, ElementsAre(HasSubstr("cut short")));

    folder.write("a.dat", bytes.replace(bytes.size() / 2, 4, "oops"));
    EXPECT_THAT(refusal([&] { open_record(header)->read_all(0); }), HasSubstr("a.dat: its FLAC coding is damaged"));
}

TEST(WfdbFlac, AFileThatDiffersFromItsHeaderIsRefused) {
    const Folder folder;
    const std::string bytes = write_flac(folder / "a.dat", 16, 2, noise_counts(40));
    for (const auto& [text, cause] : {std::pair("a 1 100\na.dat 516\n", "holds 2 signals"),
                                      {"a 2 100\na.dat 508\na.dat 508\n", "of 16 bits"},
                                      {"a 2 100\na.dat 516\na.dat 516x2\n", "one rate"}})
        EXPECT_THAT(refusal([path = folder.write("a.hea", text)] { open_record(path); }), HasSubstr(cause));
    folder.write("a.hea", "a 2 100\na.dat 516\na.dat 516\n");
    expect_damage_is_handled(folder, "a.dat", bytes, "a.hea");
}

TEST(WfdbWithoutSignals, GivesItsAnnotations) {
    const Folder folder;
    const std::string none = folder.write("a.hea", "a 0 128 0 10:20:30\n# Age: 64\n");
    const std::string absent = folder.write("b.hea", "b 1 128 1280\nb.dat 16\n");
    EXPECT_THAT(open_record(none, {.may_have_no_channels = true})->info().warnings,
                ElementsAre(HasSubstr("no annotation file")));
    EXPECT_THAT(refusal([&] { open_record(absent); }), HasSubstr("b.dat"));

    for (const char* name : {"a.ecg", "b.atr"})
        folder.write(name, packed(std::array<uint16_t, 3>{1 << 10 | 64, 5 << 10 | 128, 0}));
    for (const std::string& path : {none, absent}) {
        const auto record = open_record(path);
        EXPECT_TRUE(is_beat_list(record->info()));
        EXPECT_THAT(stored_annotations(*record), ElementsAre(Annotation{0.5, 'N'}, Annotation{1.5, 'V'}));
    }
    EXPECT_EQ(open_record(none)->info().patient, "Age: 64");
    EXPECT_THAT(open_record(none)->info().warnings, IsEmpty());
    EXPECT_THAT(open_record(absent)->info().warnings, ElementsAre(HasSubstr("b.dat is not there")));
}

TEST(WfdbWithoutSignals, APublishedDayHasItsBeats) {
    NEEDS_DATA();
    const auto record = open_record(data("intervals/00.hea"));
    EXPECT_TRUE(is_beat_list(record->info()));
    EXPECT_GT(stored_annotations(*record).size(), 100000);
}

}  // namespace
}  // namespace tactus::test
