#include <matio.h>

#include <cstring>

#include "core/record/formats.h"
#include "tests/support/files.h"

namespace tactus::test {
namespace {

using testing::Contains;
using testing::DoubleNear;
using testing::Field;
using testing::HasSubstr;
using testing::IsNan;
using testing::Pointwise;

constexpr size_t length = 400;

matvar_t* matrix(const char* name, size_t rows, std::vector<double> values) {
    std::array<size_t, 2> sizes{rows, values.size() / rows};
    return Mat_VarCreate(name, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, sizes.data(), values.data(), 0);
}

/// The letters go column by column.
matvar_t* letters(const char* name, size_t rows, std::string text) {
    std::array<size_t, 2> sizes{rows, text.size() / rows};
    return Mat_VarCreate(name, MAT_C_CHAR, MAT_T_UINT8, 2, sizes.data(), text.data(), 0);
}

matvar_t* structure(const char* name, std::vector<matvar_t*> fields) {
    std::array<size_t, 2> sizes{1, 1};
    fields.push_back(nullptr);
    return Mat_VarCreate(name, MAT_C_STRUCT, MAT_T_STRUCT, 2, sizes.data(), fields.data(), 0);
}

std::vector<double> sine(double height, size_t samples = length) {
    std::vector<double> values(samples);
    for (size_t i = 0; i < samples; ++i) values[i] = height * std::sin(0.1 * static_cast<double>(i));
    return values;
}

std::vector<double> end_to_end(std::vector<double> first, const std::vector<double>& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

class Mat : public testing::Test {
protected:
    std::string save(std::initializer_list<matvar_t*> variables, mat_ft version = MAT_FT_MAT5,
                     matio_compression compression = MAT_COMPRESSION_NONE) {
        std::string path = folder / "saved";
        mat_t* const file = Mat_CreateVer(path.c_str(), nullptr, version);
        for (matvar_t* const variable : variables) {
            EXPECT_EQ(Mat_VarWrite(file, variable, compression), 0);
            Mat_VarFree(variable);
        }
        Mat_Close(file);
        return path;
    }

    Folder folder;
};

TEST_F(Mat, EveryVersionIsReadAndRefusedWhenCutShort) {
    for (const auto& [version, compression] : {std::pair(MAT_FT_MAT4, MAT_COMPRESSION_NONE),
                                               {MAT_FT_MAT5, MAT_COMPRESSION_NONE},
                                               {MAT_FT_MAT5, MAT_COMPRESSION_ZLIB},
                                               {MAT_FT_MAT73, MAT_COMPRESSION_ZLIB}}) {
        SCOPED_TRACE(testing::Message() << version << ", " << compression);
        const std::string path = save({matrix("Fs", 1, {360}), matrix("x", 1, sine(1))}, version, compression);
        const auto record = open_record(path);
        EXPECT_THAT(record->info().channels, testing::ElementsAre(Channel{"x", "mV", 360}));
        EXPECT_EQ(record->read_all(0), sine(1));
        EXPECT_THAT(record->info().guesses, Contains(Field(&Guess::what, "unit")));
        const std::string whole = contents_of(path);
        const std::string cut = folder.write("cut", whole.substr(0, whole.size() - 300));
        EXPECT_THAT(refusal([&] { open_record(cut); }), HasSubstr(cut));
    }
}

TEST_F(Mat, AMatrixMayLieEitherWayAndNeedsARate) {
    const std::string path = save({matrix("m", length, end_to_end(sine(1), sine(2)))});
    EXPECT_THROW(open_record(path), UnknownRate);
    const auto columns = open_record(path, {.rate_hz = 250});
    EXPECT_EQ(columns->read_all(1), sine(2));

    std::vector<double> interleaved;
    for (const double value : sine(1, 2 * length)) interleaved.insert(interleaved.end(), {value, 2 * value});
    const auto rows = open_record(save({matrix("m", 2, interleaved)}), {.rate_hz = 250});
    EXPECT_EQ(rows->read_all(1), sine(2, 2 * length));
    EXPECT_THAT(rows->info().guesses, Contains(Field(&Guess::value, "m (a channel a row)")));
    EXPECT_EQ(rows->info().header_key, columns->info().header_key);
}

TEST_F(Mat, AcqKnowledgeGivesNamesUnitsAndAnInterval) {
    const auto record =
        open_record(save({matrix("data", length, end_to_end(sine(900), sine(2))), matrix("isi", 1, {0.5}),
                          letters("isi_units", 1, "ms"), letters("labels", 2, "ERCSGP"), letters("units", 2, "uVV ")}));
    const std::vector<Channel>& channels = record->info().channels;
    ASSERT_EQ(channels.size(), 2);
    EXPECT_EQ(channels[0].name, "ECG");
    EXPECT_EQ(channels[1], (Channel{"RSP", "V", 2000}));
    EXPECT_THAT(record->read_all(0), Pointwise(DoubleNear(1e-12), sine(0.9)));
}

TEST_F(Mat, TheEcgIsPreferredAndTakesTheRateOfItsOwnStruct) {
    const auto record =
        open_record(save({structure("sound", {matrix("values", 1, sine(1, 4 * length)), matrix("fs", 1, {1000})}),
                          structure("ecg", {matrix("values", 1, sine(1e-3)), matrix("fs", 1, {250})})}));
    EXPECT_THAT(record->info().channels, testing::ElementsAre(Channel{"values", "V", 250}));
    EXPECT_THAT(record->info().warnings, Contains(HasSubstr("sound.values")));
}

TEST_F(Mat, StructsOfVersion73AreRead) {
    const auto record = open_record(save(
        {structure("s", {matrix("x", 1, sine(1)), matrix("fs", 1, {250}), letters("label", 1, "V5")})}, MAT_FT_MAT73));
    EXPECT_THAT(record->info().channels, testing::ElementsAre(Channel{"V5", "mV", 250}));
    EXPECT_EQ(record->read_all(0), sine(1));
}

TEST_F(Mat, ATimeVectorGivesTheRateAndTheGaps) {
    std::vector<double> times_ms(length);
    for (size_t i = 0; i < length; ++i) times_ms[i] = 4 * static_cast<double>(i < 100 ? i : i + 10);
    const auto record = open_record(save({matrix("m", length, end_to_end(times_ms, sine(1)))}));
    ASSERT_EQ(record->info().channels.size(), 1);
    EXPECT_EQ(record->info().channels[0].rate_hz, 250);
    const std::vector<double> values = record->read_all(0);
    EXPECT_THAT(values.at(109), IsNan());
    EXPECT_EQ(values.at(110), sine(1)[100]);
}

TEST_F(Mat, LabChartsChannelsLieEndToEnd) {
    const auto record = open_record(
        save({matrix("data", 1, end_to_end(sine(1), sine(2, 200))), matrix("datastart", 2, {1, 401}),
              matrix("dataend", 2, {400, 600}), matrix("samplerate", 2, {400, 200}), letters("titles", 2, "IV 1")}));
    EXPECT_EQ(record->info().channels.at(1), (Channel{"V1", "mV", 200}));
    EXPECT_EQ(record->read_all(1), sine(2, 200));
}

TEST_F(Mat, AStructThatClaimsTooManyMembersAndAWrongChecksumAreRefused) {
    std::string bytes = contents_of(save({structure("s", {matrix("x", 1, sine(1))})}));
    constexpr size_t top_of_columns = 167;
    bytes[top_of_columns] = 1;
    EXPECT_THAT(refusal([&] { open_record(folder.write("a", bytes)); }), HasSubstr("at byte 128 is damaged"));
    bytes = contents_of(save({matrix("x", 1, sine(1))}, MAT_FT_MAT5, MAT_COMPRESSION_ZLIB));
    bytes[bytes.size() / 2] ^= 1;
    EXPECT_THAT(refusal([&] { open_record(folder.write("b", bytes)); }), HasSubstr("at byte 128 is damaged"));
}

TEST_F(Mat, NoSignalAndAHugeOneAreRefused) {
    EXPECT_THAT(refusal([&] { open_record(save({matrix("fs", 1, {360})})); }),
                HasSubstr("no variable is a real vector"));
    std::string bytes = contents_of(save({matrix("x", 1, sine(1))}));
    constexpr size_t columns_at = 164;
    constexpr int32_t columns = 200'000'000;
    std::memcpy(&bytes[columns_at], &columns, sizeof columns);
    EXPECT_THAT(refusal([&] { open_record(folder.write("huge", bytes)); }), HasSubstr("with 'x' it is past the limit"));
    bytes[columns_at + 3] = 1;
    EXPECT_THAT(refusal([&] { open_record(folder.write("damaged", bytes)); }), HasSubstr("than the file can hold"));
}

}  // namespace
}  // namespace tactus::test
