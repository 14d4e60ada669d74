#include "core/record/formats.h"

#include <fmt/core.h>
#include <rapidcheck.h>

#include "core/analysis/analyze_record.h"
#include "core/analysis/summary.h"
#include "core/base/statistics.h"
#include "core/base/text.h"
#include "core/record/clip.h"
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

TEST(Formats, EveryPublishedChannelHasItsKnownValues) {
    NEEDS_DATA();
    const std::string table = contents_of(data("files/expected.csv"));
    const std::vector<std::string_view> rows = split_words(table, "\r\n");
    ASSERT_GT(rows.size(), 70);
    for (const std::string_view row : std::span(rows).subspan(1)) {
        SCOPED_TRACE(row);
        const auto cells = split_words(row, ",");
        const auto from_end = [&](size_t steps) { return *parse_number(cells[cells.size() - steps]); };
        const auto record = open_record(data("files/") + std::string(cells[0]));
        const size_t channel = std::stoi(std::string(cells[1]));
        const Channel& about = record->info().channels.at(channel);
        EXPECT_EQ(about.name, split_words(row, "\"").at(1));
        EXPECT_EQ(about.unit, cells[cells.size() - 7]);
        EXPECT_EQ(about.rate_hz, from_end(6));
        std::vector<double> values = record->read_all(channel);
        std::vector<double> part(100);
        record->read(channel, 331, part);
        EXPECT_THAT(part, Pointwise(NanSensitiveDoubleNear(0), std::vector(&values[331], &values[431])));
        EXPECT_EQ(static_cast<double>(values.size()), from_end(5));
        EXPECT_EQ(static_cast<double>(std::erase_if(values, [](double v) { return std::isnan(v); })), from_end(4));
        const double tolerance = 1e-6 * (from_end(2) - from_end(3));
        EXPECT_NEAR(std::ranges::min(values), from_end(3), tolerance);
        EXPECT_NEAR(std::ranges::max(values), from_end(2), tolerance);
        EXPECT_NEAR(mean(values), from_end(1), tolerance);
    }
}

TEST(Formats, PeoplesTextFilesGiveTheirRates) {
    NEEDS_DATA();
    for (const auto& [name, rate_hz, bpm] : {std::tuple("apple-watch.csv", 512.508, 72),
                                             {"opensignals.txt", 1000, 78},
                                             {"arduino-microseconds.csv", 256.3, 82},
                                             {"biosppy.txt", 1000, 60},
                                             {"iso-dates.csv", 1000, 92}}) {
        const auto record = open_record(data("files/text/") + name);
        ASSERT_EQ(record->info().channels.size(), 1) << name;
        EXPECT_NEAR(record->info().channels[0].rate_hz, rate_hz, 0.06) << name;
        Summary summary;
        for (const Beat& beat : find_beats(*record, leads_to_analyze(record->info(), ""))) summary.add(beat);
        EXPECT_NEAR(summary.heart_rate_bpm().value_or(0), bpm, 2) << name;
    }
}

TEST(Text, ExportsOfDevicesAreUnderstood) {
    struct Sample {
        std::string_view text;
        Channel channel;
    };
    const Folder folder;
    for (const auto& [text, channel] : std::initializer_list<Sample>{
             {"Name,A\nGeburtstag,\"01.01.1990\"\nAbtastrate,\"512,5 Hertz\"\n\nAbleitung,Ableitung "
              "I\nEinheit,µV\n\n1,5\n-2,25\n3\n",
              {"I", "µV", 512.5}},
             {"Nom;A\nAppareil;Watch\nFréquence d’échantillonnage;512 hertz\nDérivation;Dérivation "
              "I\nUnité;µV\n\"1,5\"\n\"-2,25\"\n\"3\"\n",
              {"I", "µV", 512}},
             {"Phone timestamp;sensor timestamp [ns];timestamp [ms];ecg "
              "[uV]\n2021-03-04T10:00:00.100;599616000000000000;0.0;1.5\n"
              "2021-03-04T10:00:00.100;599616000008000000;8.0;-2.25\n2021-03-04T10:00:00.190;599616000016000000;16.0;"
              "3\n",
              {"ecg", "uV", 125}},
             {"%OpenBCI Raw EXG Data\n%Sample Rate = 250 Hz\nSample Index, EXG Channel 0, Other, Timestamp, Timestamp "
              "(Formatted)\n"
              "0, 1.5, 192, 1.6E9, 2020-09-13 12:26:40.000\n1, -2.25, 192, 1.6E9, 2020-09-13 12:26:40.000\n2, 3, 192, "
              "1.6E9, 2020-09-13 12:26:40.001\n",
              {"EXG Channel 0", "uV", 250}},
             {"23:59:59.990 -> ECG:1.5\n23:59:59.995 -> ECG:-2.25\n00:00:00.000 -> ECG:3\n", {"ECG", "counts", 200}},
             {"millis,ecg\n1000,1.5\n1004,-2.25\n1008,3\n", {"ecg", "counts", 250}},
             {"'Elapsed time','MLII'\n'hh:mm:ss.mmm','mV'\n'0:00.000',1.5\n'0:00.010',-2.25\n'0:00.020',3\n",
              {"MLII", "mV", 100}},
             {"Zeit;II\n24.12.2025 11:59:59,996;1,5\n24.12.2025 12:00:00,000;-2,25\n24.12.2025 12:00:00,004;3\n",
              {"II", "counts", 250}},
             {"time,II\n(s),(mV)\n0,1.5\n0.01,-2.25\n0.02,3\n", {"II", "mV", 100}},
             {"fs=360\n1.5\n-2.25\n3\n", {"column 1", "counts", 360}},
             {"# time_s II\n0 1.5\n0.002 -2.25\n0.004 3\n", {"II", "counts", 500}}}) {
        SCOPED_TRACE(text);
        const auto record = open_record(folder.write("a.txt", text));
        ASSERT_EQ(record->info().channels.size(), 1);
        const Channel& found = record->info().channels[0];
        EXPECT_EQ(found.name + ' ' + found.unit, channel.name + ' ' + channel.unit);
        EXPECT_NEAR(found.rate_hz, channel.rate_hz, 1e-3);
        EXPECT_THAT(record->read_all(0), ElementsAre(1.5, -2.25, 3));
    }
}

TEST(Text, AColumnOfWordsIsLeftOutButABadCellIsRefused) {
    const Folder folder;
    std::string text = "time_s,remark,II\n";
    for (int row = 0; row < 10; ++row)
        text += fmt::format("{},{},{}\n", row / 100.0, row % 2 == 0 ? "at rest" : "", row);
    const auto record = open_record(folder.write("a.csv", text));
    EXPECT_EQ(record->info().channels.at(0).name, "II");
    EXPECT_EQ(record->read_all(0).size(), 10);
    EXPECT_THAT(record->info().warnings, ElementsAre(HasSubstr("column 2")));
    for (const char* first : {"10:00:00.00,inf", "#DIV/0!,1", "0,about 1"}) {
        const std::string path = folder.write("b.csv", fmt::format("time_s,II\n{}\n0.01,2\n0.02,3\n0.03,3\n", first));
        EXPECT_THAT(refusal([&] { open_record(path); }), HasSubstr("line 2")) << first;
    }
    EXPECT_EQ(to_utf8("µ\xE9"), "µé");
}

/// One signal of two samples a second, and an annotation signal of 24 bytes.
std::string edf_header(std::string_view kind, std::string_view records, std::string_view date = "24.12.25") {
    return fmt::format("{:8}{:80}{:80}{}10.20.30{:8}{:44}{:8}{:8}{:4}", "0", "X F X Doe_Jane", "Startdate 24-DEC-2025",
                       date, "768", kind, records, "1", "2") +
           fmt::format("{:16}{:16}{:160}{:16}{:8}{:8}{:8}{:8}{:8}{:8}{:8}{:8}{:160}{:8}{:8}{:64}", "II",
                       "EDF Annotations", "", "mV", "-1", "-1", "1", "1", "-100", "-32768", "100", "32767", "", "2",
                       "12", "");
}

std::string edf_record(char count, std::string_view lists) {
    std::string bytes{count, 0, count, 0};
    bytes += lists;
    bytes.resize(28);
    return bytes;
}

TEST(Edf, ADiscontinuousFileHasItsGapsAndAnnotations) {
    const Folder folder;
    const auto record =
        open_record(folder.write("named.otherwise", edf_header("EDF+D", "2") + edf_record(10, "+0\x14\x14") +
                                                        edf_record(50,
                                                                   "+2\x14\x14\0+2.5\x15"
                                                                   "1\x14µ up\x14"sv)));
    EXPECT_THAT(record->read_all(0), ElementsAre(0.1, 0.1, IsNan(), IsNan(), 0.5, 0.5));
    EXPECT_THAT(record->info().annotations, ElementsAre(Annotation{2.5, Annotation::comment, "µ up", 1}));
    EXPECT_EQ(record->info().patient, "F Doe Jane");
    EXPECT_EQ(record->info().start->second_of_day, 37230);
    EXPECT_THAT(record->info().warnings, testing::IsEmpty());
}

TEST(Edf, AnUnfinishedFileOpensAsFarAsItIsSound) {
    const Folder folder;
    const std::string records = edf_record(10, "+0\x14\x14") + "half";
    for (const auto& [header, warning] : {std::pair(edf_header("EDF+C", "-1"), "still being written"),
                                          {edf_header("EDF+C", "9"), "cut short"},
                                          {edf_header("EDF+C", "1", "31.02.25"), "no date"}}) {
        const auto record = open_record(folder.write("a.edf", header + records));
        EXPECT_THAT(record->read_all(0), ElementsAre(0.1, 0.1));
        EXPECT_THAT(record->info().warnings, ElementsAre(AllOf(HasSubstr("a.edf"), HasSubstr(warning))));
    }
    std::string absurd = edf_header("EDF+C", "1");
    EXPECT_THAT(refusal([&] { open_record(folder.write("a.edf", absurd.replace(252, 4, "9999"))); }),
                HasSubstr("number of signals"));
}

TEST(Wfdb, SegmentsAreJoinedByNameAndAFileThatIsNoFlacIsNamed) {
    const Folder folder;
    folder.write("layout.hea", "layout 2 100 0\n~ 0 1/mV 16 0 0 0 0 II\n~ 0 1/mV 16 0 0 0 0 V\n");
    folder.write("a.hea", "a 1 100 2\na.dat 80 2/mV 8 0 0 7 0 V\n");
    folder.write("a.dat", "\x82\x84");
    const auto record = open_record(folder.write("all.hea", "all/4 2 100 5\nlayout 0\na 2\n~ 1\na 2\n"));
    EXPECT_THAT(record->read_all(1), ElementsAre(1, 2, IsNan(), 1, 2));
    EXPECT_THAT(record->read_all(0), testing::Each(IsNan()));
    EXPECT_THAT(refusal([&] { open_record(folder.write("f.hea", "f 1 100\na.dat 516\n")); }),
                HasSubstr("a.dat: not the FLAC file"));
    EXPECT_THAT(open_record(folder.write("b.hea", "b 1 100 2 25:00:00\na.dat 80 2 8 0 0 0\n"))->info().warnings,
                ElementsAre(HasSubstr("no date"), HasSubstr("checksum")));
}

TEST(Exports, GiveBackValuesGapsAndAnnotationsAtAnyRate) {
    const Folder folder;
    EXPECT_TRUE(rc::check([&] {
        const Channel channel{"II", "mV", *rc::gen::element(128.0, 360.0, 512.508, 62.5),
                              *rc::gen::element(200.0, 7247.0, -1000.0), 1024};
        std::vector<double> values{channel.to_physical(5), channel.to_physical(-5)};
        for (const int count : *rc::gen::container<std::vector<int>>(rc::gen::inRange(-2000, 2000)))
            values.insert(values.end() - 1, 7, count % 11 == 0 ? missing_sample : channel.to_physical(count));
        MemoryRecord whole("memory", {channel}, {values});
        const std::vector<Annotation> annotations{{0, 'V'},
                                                  {1 / channel.rate_hz, Annotation::comment, "naïve, \"so\""}};
        Clip written(whole, {.annotations = annotations});
        for (const char* name : {"r.edf", "r.bdf", "r.hea"}) {
            format_for_writing(name).write(written, folder / name);
            const auto read = open_record(folder / name);
            RC_ASSERT(std::abs(read->info().channels[0].rate_hz / channel.rate_hz - 1) < 2e-6);
            RC_ASSERT(testing::Matches(Pointwise(NanSensitiveDoubleNear(1e-7), values))(read->read_all(0)));
            const std::vector<Annotation> back = own_annotations(*read);
            RC_ASSERT(back.size() == 2U);
            RC_ASSERT(back[0] == annotations[0]);
            RC_ASSERT(back[1].text == annotations[1].text);
        }
    }));
}

TEST(Exports, ASelectionStartsLaterAndAnAnonymousOneNamesNobody) {
    const Folder folder;
    const auto record = open_record(
        folder.write("a.edf", edf_header("EDF+C", "2") + edf_record(10, "+0\x14\x14") + edf_record(50, "+1\x14\x14")));
    for (const char* name : {"b.edf", "b.hea"}) {
        Clip named(*record, {TimeSpan{1, 2}});
        format_for_writing(name).write(named, folder / name);
        const auto part = open_record(folder / name);
        EXPECT_THAT(part->read_all(0), ElementsAre(0.5, 0.5));
        EXPECT_EQ(part->info().start->second_of_day, 37231);
        EXPECT_EQ(part->info().start->day, record->info().start->day);
        EXPECT_THAT(part->info().patient, HasSubstr("Jane"));
        Clip anonymous(*record, {.is_anonymous = true});
        format_for_writing(name).write(anonymous, folder / name);
        EXPECT_THAT(contents_of(folder / name), testing::Not(testing::ContainsRegex("Jane|2025|12\\.25|10.20.30")));
    }
}

}  // namespace
}  // namespace tactus::test
