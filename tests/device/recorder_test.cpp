#include "device/acquisition/recorder.h"

#include <fcntl.h>
#include <unistd.h>

#include <numeric>

#include "core/record/files.h"
#include "core/record/formats.h"
#include "tests/support/files.h"
#include "tests/support/stallable_disk.h"

namespace tactus::test {
namespace {

namespace fs = std::filesystem;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr int64_t block_length = 100;

/// Each sample's value is its number.
Delivery counting(int64_t first) {
    static const auto stream =
        std::make_shared<StreamInfo>(StreamInfo{.source_text = "text:x", .channels = {{"ECG", "mV", 250}}});
    std::vector<double> counts(block_length);
    std::iota(counts.begin(), counts.end(), static_cast<double>(first));
    return {stream, 250, 250, {static_cast<double>(first) / 250, 0.004}, {first, block_length, {counts}}};
}

void expect_every_sample(const RecordingFiles& files, int64_t count) {
    std::vector<fs::path> paths = files.earlier;
    paths.push_back(files.path);
    std::vector<double> values;
    for (const fs::path& path : paths) {
        const auto record = open_record(path);
        EXPECT_THAT(record->info().warnings, ElementsAre());
        std::ranges::copy(record->read_all(0), std::back_inserter(values));
    }
    std::vector<double> expected(count);
    std::iota(expected.begin(), expected.end(), 0);
    EXPECT_TRUE(values == expected) << values.size() << " of " << count;
}

std::vector<std::string> notes_in(const fs::path& path) {
    std::vector<std::string> notes;
    const auto record = open_record(path);
    for (const Note& note : record->info().notes) notes.push_back(note.kind + ' ' + note.text);
    return notes;
}

class Recordings : public testing::Test {
protected:
    void start(size_t capacity_bytes = RecordingQueue::usual_capacity_bytes) {
        fs::create_directories(path.parent_path());
        recorder.start([this] { return path; }, capacity_bytes);
        send();
        ASSERT_TRUE(eventually([&] { return fs::exists(path) && status().waiting_s == 0; }));
    }

    void send(int blocks = 1) {
        for (; blocks > 0; --blocks, sent += block_length) recorder.add(counting(sent));
    }

    RecordingStatus status() const { return recorder.status().back(); }

    bool is_troubled_by(ErrorCause cause) {
        send();
        return eventually([&] { return status().files.is_troubled; }) && status().files.trouble->cause() == cause;
    }

    RecordingFiles stop() {
        send();
        recorder.stop();
        EXPECT_TRUE(eventually([&] { return recorder.is_all_written(); }));
        return status().files;
    }

    /// As another program would hold it.
    Database lock() const {
        Database file(path, Database::Access::write);
        file.execute("BEGIN IMMEDIATE");
        return file;
    }

    StallableDisk disk;
    Folder folder;
    fs::path path = folder / "nights/a.tactus";
    Recorder recorder;
    int64_t sent = 0;
};

TEST_F(Recordings, WhateverIsDeletedOrMovedIsPutBackWhole) {
    start();
    const std::vector<std::function<void()>> removals{
        [&] { fs::remove(path); }, [&] { fs::remove(path.string() + "-wal"); },
        [&] { fs::remove_all(path.parent_path()); }, [&] { fs::rename(path, folder / "moved.tactus"); },
        [&] { fs::rename(path.parent_path(), folder / "elsewhere"); }};
    for (int troubles = 0; const auto& remove : removals) {
        remove();
        ++troubles;

        // Also while no samples come.
        if (troubles % 2 == 0) send();
        ASSERT_TRUE(eventually([&] {
            const RecordingStatus now = status();
            return now.files.troubles == troubles && !now.files.is_troubled && now.waiting_s == 0;
        }));
    }
    fs::remove(path);
    EXPECT_EQ(stop().path, path);
    expect_every_sample(status().files, sent);
    EXPECT_EQ(status().state, RecordingState::saved);
    EXPECT_THAT(notes_in(path), Contains("trouble the file was deleted or moved").Times(6));
}

TEST_F(Recordings, AFileThatTookItsNameIsLeftAlone) {
    start();
    fs::rename(folder.write("other", "someone's work"), path);
    EXPECT_EQ(stop().path, folder / "nights/a_2.tactus");
    expect_every_sample(status().files, sent);
    EXPECT_EQ(contents_of(path), "someone's work");
}

TEST_F(Recordings, WhenItsFolderCannotComeBackItIsRescued) {
    start();
    fs::rename(path.parent_path(), folder / "gone");
    folder.write("nights", "a file in the folder's place");
    fs::remove_all(folder / "gone");
    EXPECT_EQ(stop().path.parent_path(), rescue_folder());
    expect_every_sample(status().files, sent);
}

TEST_F(Recordings, ALockOrAFullDiskThatPassesLosesNothing) {
    start();
    {
        const Database held = lock();
        ASSERT_TRUE(is_troubled_by(ErrorCause::locked));
        send(5);
    }
    ASSERT_TRUE(eventually([&] { return !status().files.is_troubled; }));
    disk.fail(folder / "", ENOSPC);
    ASSERT_TRUE(is_troubled_by(ErrorCause::disk_full));
    disk.resume();
    EXPECT_THAT(stop().earlier, ElementsAre());
    expect_every_sample(status().files, sent);
    EXPECT_THAT(notes_in(path), ElementsAre(HasSubstr("locked"), "trouble the disk is full"));
}

TEST_F(Recordings, UnderALastingLockItGoesOnInAFileThatKnowsThePatientAndTheAlarms) {
    recorder.add(Note{0, "patient", "Ann"});
    recorder.add(Note{0, "alarm", "Heart rate low: 44 < 50"});
    recorder.add(Note{0, "alarm", "Asystole"});
    recorder.add(Note{0, "alarm-end", "Heart rate low"});
    start();
    const Database held = lock();
    const RecordingFiles files = stop();
    EXPECT_THAT(files.earlier, ElementsAre(path));
    expect_every_sample(files, sent);
    EXPECT_THAT(notes_in(path), ElementsAre("patient Ann", "alarm Asystole"));
    EXPECT_THAT(notes_in(folder / "nights/a_2.tactus"),
                ElementsAre("continues Continues a.tactus", "patient Ann", "alarm Asystole", HasSubstr("locked")));
}

TEST_F(Recordings, WhatTheBufferCannotHoldMeanwhileIsAGapWithTheTroubleAsItsCause) {
    start(20'000);
    disk.fail(folder / "", ENOSPC);
    ASSERT_TRUE(is_troubled_by(ErrorCause::disk_full));
    send(100);
    disk.resume();
    stop();
    const auto record = open_record(path);
    EXPECT_EQ(record->info().samples[0], sent);
    const Database file(path, Database::Access::read);
    auto gaps = file.prepare("SELECT cause, end_sample - first_sample FROM gaps");
    ASSERT_TRUE(gaps.step());
    EXPECT_EQ(gaps.bytes(0), "the disk is full");
    EXPECT_GT(gaps.integer(1), 7000);
}

TEST_F(Recordings, WithNoDiskThatTakesTheRestItIsNeverCalledSaved) {
    start();
    disk.fail(folder / "", ENOSPC);
    disk.fail(rescue_folder(), ENOSPC);
    stop();
    disk.resume();
    EXPECT_EQ(status().state, RecordingState::failed);
    EXPECT_THAT(status().error->what(), HasSubstr("a.tactus: the disk is full"));
    expect_every_sample(status().files, block_length);
}

TEST_F(Recordings, ASecondRecorderCannotHaveTheNameEvenBeforeTheFileIsMade) {
    recorder.start(folder / "a.tactus");
    ASSERT_TRUE(eventually([&] { return !status().files.path.empty(); }));
    EXPECT_EQ(free_recording_name(folder / "", "a"), folder / "a_2.tactus");
    fs::create_directory_symlink(folder / "", folder / "alias");
    Recorder second;
    second.start(folder / "alias/a.tactus");
    ASSERT_TRUE(eventually([&] { return second.is_all_written(); }));
    EXPECT_THAT(second.status()[0].error->what(), HasSubstr("is being recorded"));
    expect_every_sample(stop(), block_length);
}

TEST_F(Recordings, NeitherPuttingItBackNorOpeningItInTheSameProcessDropsItsLocks) {
    start();
    fs::remove(path);
    ASSERT_TRUE(eventually([&] { return status().files.troubles == 1 && !status().files.is_troubled; }));

    // This kind of lock conflicts with the process's own. Closing the descriptor would drop those, so that comes last.
    const int probe = open(path.c_str(), O_RDWR | O_CLOEXEC);
    const auto holds_lock = [&] {
        struct flock whole = {.l_type = F_WRLCK};
        return fcntl(probe, F_OFD_GETLK, &whole) == 0 && whole.l_type != F_UNLCK;
    };
    ASSERT_TRUE(holds_lock());
    open_record(path)->read_all(0);
    EXPECT_THAT(refusal([&] { read_whole_file(path, 1 << 20); }), HasSubstr("in use"));
    EXPECT_TRUE(holds_lock());
    close(probe);
    EXPECT_FALSE(holds_lock());
}

/// Each write and sync of a recording's life fails in turn, from its making to being put back and finished.
TEST_F(Recordings, AFaultAtAnyWriteLosesAndRepeatsNothing) {
    for (const int error_number : {ENOSPC, EIO}) {
        // SQLite passes over some failures, so one quiet turn is not the end.
        for (int passing = 0, quiet_turns = 0; quiet_turns < 12; passing += error_number == EIO ? 3 : 1) {
            SCOPED_TRACE(fmt::format("error {} after {} calls", error_number, passing));
            const Folder own;
            RecordingFiles files;
            RecordingSeries series(own / "a.tactus", [&](const RecordingFiles& now) { files = now; });
            disk.fail(own / "", error_number, passing);
            ++quiet_turns;
            const auto insist = [&](const std::function<bool()>& attempt) {
                if (attempt()) return true;
                quiet_turns = 0;
                disk.resume();
                return attempt();
            };
            for (int64_t block = 0; block < 3; ++block) {
                if (block == 2) fs::remove(own / "a.tactus");
                ASSERT_TRUE(insist([&] {
                    return series.write(std::array{DatedEntry{counting(block * block_length)}}, false);
                })) << files.trouble->what();
            }
            ASSERT_TRUE(insist([&] { return series.finish(); }));
            disk.resume();
            EXPECT_EQ(files.path, own / "a.tactus");
            expect_every_sample(files, 3 * block_length);
        }
    }
}

}  // namespace
}  // namespace tactus::test
