#include "tests/core/made_up_files.h"

namespace tactus::test {
namespace {

using namespace std::string_view_literals;
using testing::ElementsAre;
using testing::Field;
using testing::HasSubstr;
using testing::IsEmpty;

/// A data record for each of `lists`: two samples of 0.1 mV if it has a lead, and the list in `width` samples. The
/// ranges of the annotation signal are blank.
std::string edf_plus(std::string_view kind, bool has_lead, size_t width, const std::vector<std::string_view>& lists) {
    const auto field = [&](size_t bytes, std::string_view lead, std::string_view annotations = "") {
        return (has_lead ? fmt::format("{:{}}", lead, bytes) : "") + fmt::format("{:{}}", annotations, bytes);
    };
    std::string bytes = fmt::format("{:8}{:160}24.12.2510.20.30{:<8}{:44}{:<8}{:<8}{:<4}", "0", "X X X X",
                                    has_lead ? 768 : 512, kind, lists.size(), has_lead ? 1 : 0, has_lead ? 2 : 1) +
                        field(16, "II", "EDF Annotations") + field(80, "") + field(8, "mV") + field(8, "-1") +
                        field(8, "1") + field(8, "-100") + field(8, "100") + field(80, "") +
                        field(8, "2", std::to_string(width)) + field(32, "");
    for (const std::string_view list : lists) {
        if (has_lead) bytes += packed(int16_t{10}, int16_t{10});
        bytes.append(list).append(2 * width - list.size(), '\0');
    }
    return bytes;
}

TEST(EdfAnnotations, AnEmptySignalOfThemLeavesTheSamplesInOrder) {
    const Folder folder;
    for (const size_t width : {0, 8}) {
        for (const std::string_view kind : {"EDF+C", "EDF+D"}) {
            const auto record = open_record(folder.write("a.edf", edf_plus(kind, true, width, {"", ""})));
            EXPECT_THAT(record->read_all(0), ElementsAre(0.1, 0.1, 0.1, 0.1));
            EXPECT_THAT(record->info().annotations, IsEmpty());
            EXPECT_EQ(record->info().guesses.size(), kind == "EDF+D" ? 1 : 0);
        }
    }
}

TEST(EdfAnnotations, TheyKeepTheirTimesWithoutTimeKeeping) {
    const Folder folder;
    const auto record =
        open_record(folder.write("a.edf", edf_plus("EDF+D", true, 8, {"+0.5\x14up\x14", "+1.75\x14sit\x14"})));
    EXPECT_THAT(record->info().samples, ElementsAre(4));
    EXPECT_THAT(record->info().annotations,
                ElementsAre(Field(&Annotation::time_s, 0.5), Field(&Annotation::time_s, 1.75)));
}

TEST(EdfAnnotations, TheyMayBeAllThatAFileHas) {
    const Folder folder;
    const auto record =
        open_record(folder.write("a.edf", edf_plus("EDF+C", false, 12, {"+0\x14\x14\0+1.5\x14N\x14"sv})),
                    {.may_have_no_channels = true});
    EXPECT_THAT(record->info().channels, IsEmpty());
    EXPECT_THAT(record->info().annotations, ElementsAre(Annotation{1.5, 'N'}));
    for (const size_t width : {0, 8}) {
        EXPECT_THAT(refusal([&] { open_record(folder.write("a.edf", edf_plus("EDF+C", false, width, {""}))); }),
                    HasSubstr("neither a signal nor annotations"));
    }
}

}  // namespace
}  // namespace tactus::test
