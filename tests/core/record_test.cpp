#include <rapidcheck.h>

#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/record/formats.h"
#include "core/record/tactus/live_recording.h"
#include "tests/support/files.h"

namespace tactus::test {
namespace {

using namespace std::string_view_literals;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsNan;
using testing::NanSensitiveDoubleNear;
using testing::Pointwise;

TEST(Wfdb, ReadsFormat16) {
    const Folder folder;
    folder.write("a.dat", "\x64\x00\x9c\xff\x00\x80"sv);
    const auto record = open_record(folder.write("a.hea", "a 1 250 3\na.dat 16 200(0)/mV 16 0 0 0 0 II\n"));
    EXPECT_EQ(record->info().channels[0], (Channel{"II", "mV", 250, 200, 0}));
    EXPECT_THAT(record->read_all(0), ElementsAre(0.5, -0.5, IsNan()));
}

TEST(Wfdb, ReadsFormat212AndNeedsNoExtension) {
    const Folder folder;
    folder.write("a.dat", "\x01\xf2\xff\xff\x87\x00"sv);
    folder.write("a.hea", "a 2 360 2\na.dat 212 1\na.dat 212 1\n");
    const auto record = open_record(folder / "a");
    EXPECT_THAT(record->read_all(0), ElementsAre(513, 2047));
    EXPECT_THAT(record->read_all(1), ElementsAre(-1, IsNan()));
}

TEST(Wfdb, AShortSignalFileOpensAsFarAsItGoesWithAWarning) {
    const Folder folder;
    folder.write("a.dat", "\x01\x00\x02\x00"sv);
    const auto record = open_record(folder.write("a.hea", "a 1 250 100\na.dat 16 1\n"));
    EXPECT_THAT(record->read_all(0), ElementsAre(1, 2));
    EXPECT_THAT(record->info().warnings, ElementsAre(HasSubstr("a.dat")));
}

TEST(Records, ARefusalNamesTheFile) {
    const Folder folder;
    for (const std::string& path :
         {folder / "absent.hea", folder.write("empty.csv", ""), folder.write("lone.hea", "lone 1 250 9\ngone.dat 16\n"),
          folder.write("bad.hea", "bad two 250\n"), folder.write("picture.csv", "\x89PNG\r\n\x1a\n\0\0\0\rIHDR"sv),
          folder.write("cut.tactus", "SQLite format 3\0abc"sv), folder.write("prose.txt", "Dear reader,\nhello\n")}) {
        EXPECT_THAT(refusal([&] { open_record(path); }), HasSubstr(folder / "")) << path;
    }
}

TEST(Records, RandomBytesAreReadOrRefused) {
    const Folder folder;
    folder.write("a.dat", std::string(600, 'x'));
    EXPECT_TRUE(rc::check([&] {
        const auto pieces = rc::gen::element<std::string>("a", "a.dat", " ", "\n", ",", ";", "1", "16", "212", "-3",
                                                          "1e99", "x2", "/", "(", ")", ":", "\"", "time", "\xff");
        std::string text;
        for (const auto& piece : *rc::gen::container<std::vector<std::string>>(pieces)) text += piece;
        const std::string path = folder.write(*rc::gen::element("a.hea", "a.csv"), text);
        const std::string message = refusal([&] { find_gaps(*open_record(path, {250})); });
        RC_ASSERT(message.empty() || message.starts_with(folder / ""));
    }));
}

TEST(Records, EveryFormatGivesBackWhatWasWritten) {
    const Folder folder;
    EXPECT_TRUE(rc::check([&] {
        const Channel channel{"lead, \"one\"", "mV", *rc::gen::element(128.0, 360.0, 1000.0), 200, 1024};
        std::vector<double> values{0.005, -0.005};
        for (const int count : *rc::gen::container<std::vector<int>>(rc::gen::inRange(-2000, 2000))) {
            values.insert(values.end() - 1, count % 11 == 0 ? missing_sample : channel.to_physical(count));
        }
        MemoryRecord written("memory", {channel}, {values});
        for (const char* name : {"r.csv", "r.hea", "r.tactus"}) {
            format_for_writing(name).write(written, folder / name);
            const auto read = open_record(folder / name);
            RC_ASSERT(read->info().channels[0].name == channel.name);
            RC_ASSERT(read->info().channels[0].unit == "mV");
            RC_ASSERT(std::abs(read->info().channels[0].rate_hz / channel.rate_hz - 1) < 1e-3);
            RC_ASSERT(testing::Matches(Pointwise(NanSensitiveDoubleNear(1e-9), values))(read->read_all(0)));
        }
    }));
}

TEST(Text, OrdinaryVariantsReadLikeTheCleanFile) {
    const Folder folder;
    for (const std::string_view text : {"time_s,II\n0,0.5\n0.004,1.5\n0.008,-1\n"sv,
                                        "\xEF\xBB\xBFTIME_S;II\r\n0;0,5\r\n0,004;1,5\r\n\r\n0,008;-1\r\n"sv,
                                        "My recording\n\ntime_s\tII\n0\t0.5\n0.004\t1.5\n0.008\t-1"sv}) {
        const auto record = open_record(folder.write("a.csv", text));
        EXPECT_EQ(record->info().channels[0].name, "II");
        EXPECT_DOUBLE_EQ(record->info().channels[0].rate_hz, 250);
        EXPECT_THAT(record->read_all(0), ElementsAre(0.5, 1.5, -1));
    }
}

TEST(Text, NoRateIsAssumed) {
    const Folder folder;
    const std::string path = folder.write("bare.txt", "1\n2\n3\n");
    EXPECT_THAT(refusal([&] { open_record(path); }), AllOf(HasSubstr(path), HasSubstr("rate")));
    EXPECT_EQ(open_record(path, {720})->info().channels[0].rate_hz, 720);
}

TEST(Recording, WhatIsCommittedCanBeReadWhileWritingGoesOn) {
    const Folder folder;
    LiveRecording file(folder / "r.tactus");
    RecordingWriter& writer = file.writer();
    writer.add_stream("test", std::array{Channel{"it's'); DROP TABLE blocks; --", "counts", 100}}, 0);
    writer.append(0, 0, 0, std::array{1.0, 70000.0});
    writer.append(0, 0, 4, std::array{0.25});
    writer.commit();
    writer.append(0, 0, 5, std::array{9.0});

    const auto record = open_record(folder / "r.tactus");
    EXPECT_EQ(record->info().channels[0].name, "it's'); DROP TABLE blocks; --");
    EXPECT_THAT(record->read_all(0), ElementsAre(1, 70000, IsNan(), IsNan(), 0.25));
    EXPECT_DOUBLE_EQ(find_gaps(*record).at(0).start_s, 0.02);
    using std::filesystem::perms;
    EXPECT_EQ(std::filesystem::status(folder / "r.tactus").permissions(), perms::owner_read | perms::owner_write);
}

TEST(Recording, ANewerFormatIsRefusedAsSuch) {
    const Folder folder;
    LiveRecording(folder / "r.tactus").finish();
    Database(folder / "r.tactus", Database::Access::write).execute("PRAGMA user_version = 999");
    EXPECT_THAT(refusal([&] { open_record(folder / "r.tactus"); }), HasSubstr("newer Tactus"));
}

}  // namespace
}  // namespace tactus::test
