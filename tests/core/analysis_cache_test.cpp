#include "core/review/analysis_cache.h"

#include <gmock/gmock.h>

#include <thread>

#include "core/analysis/interpret_record.h"
#include "core/record/formats.h"
#include "core/record/tactus/live_recording.h"
#include "core/review/analysis_bytes.h"
#include "core/review/overview.h"
#include "tests/support/files.h"
#include "tests/support/signals.h"
#include "tests/support/stallable_disk.h"

namespace tactus::test {
namespace {

namespace fs = std::filesystem;
using review::AnalysisCache;
using review::content_of;
using testing::IsEmpty;
using testing::SizeIs;

/// A WFDB record with a file for each of its two leads, and its analysis.
class Cache : public testing::Test {
protected:
    Cache() {
        const Ecg ecg = simulate({.rate_hz = 250, .later_rhythm = Rhythm::vf, .change_at_s = 25}, 40, {1, 6});
        for (size_t lead = 0; lead < 2; ++lead) {
            std::vector<int16_t> counts;
            for (const double mv : ecg.leads[lead]) counts.push_back(static_cast<int16_t>(1000 * mv));
            folder.write(fmt::format("{}.dat", lead), {reinterpret_cast<char*>(counts.data()), 2 * counts.size()});
        }
        write_header();
        analysis = *interpret_record(*open_record(path), setup.leads);
    }

    void write_header(std::string_view rate = "250", std::string_view second = "16 1000/mV 16 0 0 1 0 V1",
                      std::string_view start = "08:30:00") const {
        folder.write("smith.hea", fmt::format("smith 2 {} 10000 {}\n0.dat 16 1000/mV 16 0 0 1 0 II\n1.dat {}\n"
                                              "# patient: Jane Smith\n",
                                              rate, start, second));
    }

    void keep(const AnalysisCache& in) const {
        const auto record = open_record(path);
        in.keep(*record, content_of(*record), analysis);
    }

    std::optional<Interpretation> find(const AnalysisCache& in) const {
        const auto record = open_record(path);
        return in.find(record->info(), content_of(*record), setup);
    }

    std::vector<fs::path> entries() const {
        std::error_code none;
        return {fs::directory_iterator(place, none), {}};
    }

    /// Its size and its time of modification stay.
    void flip_a_bit(const fs::path& file, size_t byte) const {
        const fs::file_time_type modified = fs::last_write_time(file);
        std::string bytes = contents_of(file);
        bytes.at(byte) ^= 1;
        folder.write(fs::relative(file, folder / "").native(), bytes);
        fs::last_write_time(file, modified);
    }

    Folder folder;
    std::string path = folder / "smith.hea";
    fs::path place = folder / "cache/analyses";
    AnalysisCache cache{place};
    corrections::Setup setup{PatientType::adult, {0, 1}};
    Interpretation analysis;
};

TEST_F(Cache, GivesBackAllOfAnAnalysis) {
    set_beats_aside(analysis, EventKind::vf, {20, 22});
    ASSERT_THAT(analysis.false_beats, testing::Not(IsEmpty()));
    analysis.blocked_p_s = {1.5};
    EXPECT_FALSE(find(cache));
    keep(cache);
    const Interpretation found = find(cache).value();
    EXPECT_EQ(found.beats, analysis.beats);
    EXPECT_EQ(found.false_beats, analysis.false_beats);
    EXPECT_EQ(found.events, analysis.events);
    EXPECT_EQ(found.blocked_p_s, analysis.blocked_p_s);
    EXPECT_EQ(found.quality_seconds, analysis.quality_seconds);
    EXPECT_EQ(found.duration_s, 40);
    const auto rest = [](const CompactBeat& beat) {
        return std::tuple(beat.shape, beat.st_level, beat.channel, beat.is_paced, beat.doubt_percent);
    };
    EXPECT_EQ(rest(found.beats.at(10)), rest(analysis.beats.at(10)));
    EXPECT_EQ(review::pack_analysis(found), review::pack_analysis(analysis));
}

TEST_F(Cache, IsPrivateAndSaysNeitherWhoNorWhen) {
    fs::create_directories(place);
    fs::permissions(place, fs::perms::all);
    keep(cache);
    ASSERT_THAT(entries(), SizeIs(1));
    EXPECT_EQ(fs::status(place).permissions(), fs::perms::owner_all);
    EXPECT_EQ(fs::status(entries()[0]).permissions(), fs::perms::owner_read | fs::perms::owner_write);
    EXPECT_THAT(entries()[0].filename().string(), testing::MatchesRegex("[0-9a-f]{32}\\.analysis"));
    EXPECT_THAT(contents_of(entries()[0]), testing::Not(testing::HasSubstr("mith")));

    write_header("250", "16 1000/mV 16 0 0 1 0 V1", "09:00:00");
    EXPECT_EQ(find(cache).value().start.value().second_of_day, 9 * 3600);
}

TEST_F(Cache, MissesAfterOneBitOfAnyFileChangesThoughSizeAndTimeStay) {
    keep(cache);
    for (const auto& [file, byte] : {std::pair("0.dat", 2), {"1.dat", 19998}}) {
        flip_a_bit(folder / file, byte);
        EXPECT_FALSE(find(cache)) << file;
        flip_a_bit(folder / file, byte);
        EXPECT_TRUE(find(cache)) << file;
    }
}

TEST_F(Cache, MissesForAnotherRateGainUnitOrName) {
    keep(cache);
    write_header("251");
    EXPECT_FALSE(find(cache));
    for (const char* line : {"16 999/mV 16 0 0 1 0 V1", "16 1000/uV 16 0 0 1 0 V1", "16 1000/mV 16 0 0 1 0 V2"}) {
        write_header("250", line);
        EXPECT_FALSE(find(cache)) << line;
    }
    write_header();
    EXPECT_TRUE(find(cache));
}

TEST_F(Cache, MissesForAnotherSetupOrBuild) {
    ASSERT_THAT(review::build_identity(), testing::MatchesRegex("[0-9a-f]{16,} [0-9a-f]* [0-9a-f]+"));
    keep(cache);
    EXPECT_FALSE(find(AnalysisCache(place, review::most_cached_bytes, "another")));
    for (const corrections::Setup& other :
         {corrections::Setup{PatientType::child, {0, 1}}, {PatientType::adult, {0}}, {PatientType::adult, {1, 0}}}) {
        setup = other;
        EXPECT_FALSE(find(cache));
    }
    keep(AnalysisCache(place, review::most_cached_bytes, ""));
    EXPECT_THAT(entries(), SizeIs(1));
}

TEST_F(Cache, KeepsNothingOfARecordThatChangedDuringItsAnalysis) {
    const auto record = open_record(path);
    const review::RecordContent before = content_of(*record);
    flip_a_bit(folder / "1.dat", 5000);
    cache.keep(*record, before, analysis);
    EXPECT_THAT(entries(), IsEmpty());

    // Nor if it was changed back. The file system's clock may have to tick first.
    flip_a_bit(folder / "1.dat", 5000);
    ASSERT_TRUE(eventually([&] {
        fs::last_write_time(folder / "1.dat", fs::last_write_time(folder / "1.dat"));
        return content_of(*record) != before;
    }));
    ASSERT_EQ(content_of(*record).digest, before.digest);
    cache.keep(*record, before, analysis);
    EXPECT_THAT(entries(), IsEmpty());
}

TEST_F(Cache, MissesWhenARecordingHasGrownInItsLogAlone) {
    const std::string recording = folder / "live.tactus";
    LiveRecording live(recording);
    RecordingWriter& writer = live.writer();
    const size_t stream = writer.add_stream("test", std::array{Channel{"II", "mV", 250}}, 0);
    const auto record_on = [&](int64_t first) {
        writer.append(stream, 0, first, std::vector<double>(2500, 1));
        writer.commit();
    };
    record_on(0);
    path = recording;
    keep(cache);
    ASSERT_TRUE(find(cache));
    const auto file_state = [&] { return std::pair(fs::file_size(recording), fs::last_write_time(recording)); };
    const auto before = file_state();
    record_on(2500);
    ASSERT_EQ(file_state(), before);
    EXPECT_FALSE(find(cache));
}

TEST_F(Cache, ADamagedEntryIsAMissAndIsReplaced) {
    keep(cache);
    const fs::path entry = entries().at(0);
    const std::string whole = contents_of(entry);
    for (const size_t byte : {size_t{0}, size_t{7}, whole.size() / 2, whole.size() - 1}) {
        flip_a_bit(entry, byte);
        EXPECT_FALSE(find(cache)) << byte;
        keep(cache);
        EXPECT_TRUE(find(cache)) << byte;
        fs::resize_file(entry, byte);
        EXPECT_FALSE(find(cache)) << byte;
        keep(cache);
    }
    const std::string packed = review::pack_analysis(analysis);
    for (size_t size = 0; size < packed.size(); size += 13)
        ASSERT_FALSE(review::unpack_analysis(packed.substr(0, size)));
}

TEST_F(Cache, AnEntryUnderAnothersNameIsAMiss) {
    keep(cache);
    const fs::path first = entries().at(0);
    setup.leads = analysis.leads = {0};
    keep(cache);
    const fs::path second = entries().at(0) == first ? entries().at(1) : entries().at(0);
    fs::rename(first, second);
    EXPECT_FALSE(find(cache));
}

TEST_F(Cache, TheEntryUsedLongestAgoMakesRoom) {
    analysis.beats.resize(2000);
    const uintmax_t entry_bytes = review::pack_analysis(analysis).size();
    const AnalysisCache small(place, entry_bytes * 5 / 2);
    const auto choose = [&](size_t lead) {
        setup.leads = analysis.leads = {lead};
        for (const fs::path& entry : entries())
            fs::last_write_time(entry, fs::last_write_time(entry) - std::chrono::hours(1));
    };
    for (const size_t lead : {0, 1}) {
        choose(lead);
        keep(small);
    }
    choose(0);
    ASSERT_TRUE(find(small));
    const std::string other_file = folder.write("cache/analyses/notes.txt", "not an entry");
    choose(2);
    keep(small);
    for (const size_t lead : {0, 1, 2}) {
        choose(lead);
        EXPECT_EQ(find(small).has_value(), lead != 1) << lead;
    }
    EXPECT_TRUE(fs::remove(other_file));

    // One that could never fit turns no other out.
    analysis.beats.resize(6000);
    choose(3);
    keep(small);
    EXPECT_FALSE(find(small));
    EXPECT_THAT(entries(), SizeIs(2));
}

class CacheOnAFaultyDisk : protected StallableDisk, public Cache {};

TEST_F(CacheOnAFaultyDisk, AFullOrReadOnlyOneIsLeftWithNothing) {
    for (const int error : {ENOSPC, EROFS}) {
        fail(place, error);
        keep(cache);
        EXPECT_THAT(entries(), IsEmpty());
        resume();
    }
    const AnalysisCache blocked(folder / "0.dat/analyses");
    keep(blocked);
    EXPECT_FALSE(find(blocked));
    keep(cache);
    fail(place, EROFS);
    keep(cache);
    EXPECT_TRUE(find(cache));
}

TEST_F(Cache, AnEntryIsWholeWhileOthersReplaceIt) {
    keep(cache);
    const auto use = [&] {
        const AnalysisCache own(place);
        for (int round = 0; round < 20; ++round) {
            keep(own);
            EXPECT_EQ(find(own).value_or(Interpretation()).beats, analysis.beats);
        }
    };
    std::thread other(use);
    use();
    other.join();
    EXPECT_THAT(entries(), SizeIs(1));
}

TEST(RecordContent, CoversWhatIsNotInTheSamples) {
    const RecordInfo plain{.channels = {{"II", "mV", 250}}};
    const auto digest = [](const RecordInfo& info, double last = 3) {
        MemoryRecord record(info, {{1, 2, last}});
        return content_of(record).digest;
    };
    std::set digests{digest(plain), digest(plain, missing_sample)};
    std::vector<RecordInfo> others(6, plain);
    others[0].channels[0].stated_kind = ChannelKind::sound;
    others[1].leads_off = {{0, 1}};
    others[2].annotations = {{1, 'N'}};
    others[3].annotations = {{1, 'V'}};
    for (const size_t i : {4, 5}) {
        const auto clock = std::make_shared<Curve>(0.001 * static_cast<double>(i));
        clock->add({0, 0});
        others[i].other_clocks = {clock};
    }
    for (const RecordInfo& info : others) digests.insert(digest(info));
    EXPECT_THAT(digests, SizeIs(2 + others.size()));
}

TEST(RecordContent, IsTheSameWhenTakenAlongWithTheOverview) {
    const Ecg ecg = simulate({}, 41.3, {1, 6});
    MemoryRecord record("memory", ecg.channels, ecg.leads);
    review::ContentHasher hasher(record.info());
    review::Overview::of(record, {}, [&](std::span<const double> samples) { hasher.add(samples); });
    EXPECT_EQ(hasher.content(), content_of(record));
}

}  // namespace
}  // namespace tactus::test
