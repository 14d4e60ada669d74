#include "core/corrections/edit_store.h"

#include "core/corrections/edit_file.h"
#include "core/review/export.h"
#include "tests/support/files.h"

namespace tactus::test {
namespace {

namespace fs = std::filesystem;
using corrections::Edit;
using corrections::EditStore;
using corrections::Step;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class StoredCorrections : public testing::Test {
protected:
    static std::string rows(int count, int later_value = 1) {
        std::string text = "time_s,II\n";
        for (int i = 0; i < count; ++i) text += fmt::format("{},{}\n", i / 100.0, i < 2000 ? i % 7 : later_value);
        return text;
    }

    EditStore store_of(const std::string& path) const { return {*open_record(path), folder / "kept"}; }

    Folder folder;
    std::string table = folder.write("a.csv", rows(3000));
    Step first{{Edit::Kind::note, 1, 0, "'); DROP TABLE edits; --"}, {Edit::Kind::noise, 2, 13}};
    Step second{{Edit::Kind::label, 14, 0, "V"}};
};

TEST_F(StoredCorrections, AreKeptInARecordingAndBesideOtherFiles) {
    format_for_writing("a.tactus").write(*open_record(table), folder / "a.tactus");
    for (const std::string& path : {folder / "a.tactus", table}) {
        EditStore store = store_of(path);
        store.add(first);
        store.add(second);
        store.undo();
        EXPECT_THAT(store_of(path).steps(), ElementsAre(first));
        store.redo();
        EXPECT_THAT(store_of(path).steps(), ElementsAre(first, second));
        EXPECT_EQ(fs::exists(folder / "kept"), path == table);
    }
    EXPECT_EQ(contents_of(table), rows(3000));
    EXPECT_THAT(store_of(folder.write("a.csv", "time_s,II\n0,7\n0.01,2\n")).steps(), IsEmpty());
}

TEST_F(StoredCorrections, FollowARecordThatIsRenamedOrGrowsButNoOtherThatBeginsAlike) {
    store_of(table).add(first);
    EXPECT_THAT(store_of(folder.write("renamed.txt", rows(3000))).steps(), ElementsAre(first));
    EXPECT_THAT(store_of(folder.write("other.csv", rows(3000, 2))).steps(), IsEmpty());
    EXPECT_THAT(store_of(folder.write("longer.csv", rows(4000))).steps(), IsEmpty());

    store_of(folder.write("a.csv", rows(4000))).secure();
    EXPECT_THAT(store_of(folder / "longer.csv").steps(), ElementsAre(first));
}

TEST_F(StoredCorrections, GoIntoARecordingOrAPartOfOne) {
    const std::vector<Step> steps{first, second, {{Edit::Kind::start, 86395, 20000}}};
    const auto converted = [&](const review::ExportChoice& choice) {
        review::export_record(*open_record(table), steps, {}, choice, folder / "b.tactus", [](double) { return true; });
        return store_of(folder / "b.tactus").steps();
    };
    EXPECT_EQ(converted({}), steps);
    EXPECT_THAT(converted({.span = {{10, 20}}}),
                ElementsAre(Step{{Edit::Kind::noise, 0, 3}}, Step{{Edit::Kind::label, 4, 0, "V"}},
                            Step{{Edit::Kind::start, 5, 20001}}));
    EXPECT_EQ(open_record(folder / "b.tactus")->info().start.value().second_of_day, 5);
    EXPECT_THAT(converted({.is_anonymous = true}), ElementsAre(Step{first[1]}, second));
    EXPECT_THAT(contents_of(folder / "b.tactus"), testing::Not(HasSubstr("DROP")));
}

TEST_F(StoredCorrections, AreSavedAsAFileForARecordOfThatLength) {
    const RecordInfo info = open_record(table)->info();
    const std::string file = folder / "a.corrections";
    corrections::save_steps(std::vector{first, second}, info, file);
    EXPECT_THAT(corrections::load_steps(file, info, {}), ElementsAre(first, second));
    EXPECT_THAT(corrections::load_steps(file, info, {&first, 1}), ElementsAre(second));
    EXPECT_THAT(
        refusal([&] { corrections::load_steps(file, open_record(folder.write("b.csv", rows(900)))->info(), {}); }),
        HasSubstr("corrects a record of 30 s, and this one lasts 9 s"));
    EXPECT_THAT(refusal([&] { corrections::load_steps(table, info, {}); }), HasSubstr("a.csv"));
    EXPECT_THAT(refusal([&] { corrections::save_steps({}, info, table); }), HasSubstr("must end in .corrections"));
}

}  // namespace
}  // namespace tactus::test
