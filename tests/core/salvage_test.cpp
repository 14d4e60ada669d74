#include <fmt/core.h>

#include <cmath>

#include "core/base/random.h"
#include "core/record/formats.h"
#include "core/record/tactus/live_recording.h"
#include "tests/support/files.h"
#include "tests/support/releases.h"

namespace tactus::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr int64_t block_length = 125;
constexpr int64_t blocks_a_channel = 120;
constexpr size_t channel_count = 2;

/// A minute, written as a recorder writes it.
class Salvage : public testing::Test {
protected:
    void SetUp() override {
        LiveRecording file(folder / "whole.tactus");
        write_minute(file);
        file.finish();
    }

    void write_minute(LiveRecording& file) {
        RecordingWriter& writer = file.writer();
        writer.set_start(1.7e9);
        writer.add_stream("board", std::array{Channel{"I", "mV", 250, 200, 512}, Channel{"II", "mV", 250, 100}}, 0);
        writer.add_note({1, "mark", "Mark 1"});
        for (int64_t block = 0; block < blocks_a_channel; ++block) {
            for (size_t channel = 0; channel < channel_count; ++channel) {
                std::vector<double> counts(block_length);
                for (double& count : counts) count = static_cast<double>(random.below(4096));
                writer.append(0, channel, block * block_length, counts);
            }
            writer.commit();
        }
    }

    Folder folder;
    Random random{11};
};

/// Where each block's samples and seal lie in the file. It does not use the code that salvages.
std::vector<std::pair<size_t, size_t>> places_of_blocks(const std::string& path, const std::string& bytes) {
    std::vector<std::pair<size_t, size_t>> places;
    const Database file(path, Database::Access::read);
    for (auto rows = file.prepare("SELECT counts, seal FROM blocks"); rows.step();) {
        const std::string row = std::string(rows.bytes(0)) + std::string(rows.bytes(1));
        const size_t start = bytes.find(row);
        EXPECT_NE(start, std::string::npos);
        places.emplace_back(start, start + row.size());
    }
    return places;
}

struct Comparison {
    int64_t changed = 0;
    int64_t kept = 0;
};

/// By the channels' names, so that one which is lost does not shift the others.
Comparison compare(Record& whole, Record& damaged) {
    Comparison result;
    const std::vector<Channel>& originals = whole.info().channels;
    for (size_t i = 0; i < damaged.info().channels.size(); ++i) {
        const auto original = std::ranges::find(originals, damaged.info().channels[i]);
        const auto truth =
            original == originals.end() ? std::vector<double>() : whole.read_all(original - originals.begin());
        for (size_t n = 0; const double value : damaged.read_all(i)) {
            if (!std::isnan(value)) ++(n < truth.size() && truth[n] == value ? result.kept : result.changed);
            ++n;
        }
    }
    return result;
}

TEST_F(Salvage, AThousandFlipsAndCutsChangeNoSampleAndKeepTheWholeBlocks) {
    const std::string bytes = contents_of(folder / "whole.tactus");
    const auto places = places_of_blocks(folder / "whole.tactus", bytes);
    const auto whole = open_record(folder / "whole.tactus");
    int64_t due = 0;
    int64_t saved = 0;
    for (int trial = 0; trial < 1000; ++trial) {
        // Every fifth fault falls on the first pages, which describe all the others.
        const size_t at = random.below(trial % 10 < 2 ? size_t{6} * 4096 : bytes.size());
        const bool is_cut = trial % 2 == 1;
        std::string broken = is_cut ? bytes.substr(0, at) : bytes;
        if (!is_cut) broken[at] = static_cast<char>(broken[at] ^ (1 << random.below(8)));
        SCOPED_TRACE(fmt::format("{} at byte {}", is_cut ? "cut" : "flip", at));
        const int64_t intact = std::ranges::count_if(
            places, [&](const auto& place) { return place.second <= at || (!is_cut && at < place.first); });
        const std::string path = folder.write("broken.tactus", broken);

        Comparison result;
        const std::string error = refusal([&] {
            const auto damaged = open_record(path);
            result = compare(*whole, *damaged);
            if (result.kept < std::ssize(places) * block_length) {
                EXPECT_THAT(damaged->info().warnings, testing::Contains(HasSubstr("damaged or cut short")));
            }
        });
        ASSERT_EQ(result.changed, 0);
        ASSERT_EQ(contents_of(path), broken);
        ASSERT_GE(100 * result.kept, 95 * intact * block_length) << error;
        due += intact;
        saved += std::min(intact, result.kept / block_length);
    }
    fmt::print("saved {} of {} whole blocks\n", saved, due);
}

TEST_F(Salvage, ACutFileKeepsItsLengthAndNotesAndShowsTheRestAsAGap) {
    const std::string bytes = contents_of(folder / "whole.tactus");
    const auto cut = open_record(folder.write("cut.tactus", bytes.substr(0, bytes.size() * 3 / 4)));
    EXPECT_EQ(cut->info().duration_s(), 60);
    EXPECT_EQ(cut->info().notes.at(0).text, "Mark 1");
    EXPECT_EQ(find_gaps(*cut).at(0).end_s, 60);
    EXPECT_THAT(cut->info().warnings, ElementsAre(HasSubstr("cut.tactus: damaged or cut short")));
}

TEST_F(Salvage, AFlipInTheLogThatACrashLeftCostsOneBlockAtMost) {
    LiveRecording running(folder / "live.tactus");
    write_minute(running);
    const auto whole = open_record(folder / "live.tactus");
    const std::string log = contents_of(folder / "live.tactus-wal");
    const std::string file = contents_of(folder / "live.tactus");
    for (int trial = 0; trial < 12; ++trial) {
        std::string broken = log;
        broken[random.below(broken.size())] ^= 4;
        const Folder own;
        own.write("a.tactus-wal", broken);
        const Comparison result = compare(*whole, *open_record(own.write("a.tactus", file)));
        EXPECT_EQ(result.changed, 0);
        EXPECT_GE(result.kept, (2 * blocks_a_channel - 1) * block_length);
    }
}

TEST(FirstFormat, IsSalvagedTooWhenItIsCutShort) {
    NEEDS_DATA();
    const Folder copy;
    copy_release(first_release(), copy);
    std::string longest;
    for (const auto& entry : std::filesystem::recursive_directory_iterator(copy / "")) {
        if (entry.path().extension() == ".tactus" &&
            (longest.empty() || entry.file_size() > std::filesystem::file_size(longest)))
            longest = entry.path();
    }
    const std::string bytes = contents_of(longest);
    const auto whole = open_record(longest);
    const auto cut = open_record(copy.write("cut.tactus", bytes.substr(0, bytes.size() - 5000)));
    EXPECT_THAT(cut->info().warnings, testing::Contains(HasSubstr("unchecked blocks")));
    const Comparison result = compare(*whole, *cut);
    EXPECT_EQ(result.changed, 0);
    EXPECT_GT(result.kept, compare(*whole, *whole).kept / 2);
}

}  // namespace
}  // namespace tactus::test
