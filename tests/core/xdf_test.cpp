#include <zlib.h>

#include "tests/core/made_up_files.h"

namespace tactus::test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::Field;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::IsNan;

std::string xdf_chunk(uint16_t tag, const std::string& content) {
    return packed('\4', static_cast<uint32_t>(content.size() + 2), tag) + content;
}

std::string xdf_stream(int id, std::string_view type, double rate_hz, std::string_view format = "float32",
                       int channels = 1, std::string_view description = "") {
    return xdf_chunk(2,
                     packed(id) + fmt::format("<info><name>S{}</name><type>{}</type><channel_count>{}</channel_count>"
                                              "<nominal_srate>{}</nominal_srate><channel_format>{}</channel_format>"
                                              "<desc>{}</desc></info>",
                                              id, type, channels, rate_hz, format, description));
}

/// Only the first has a stamp.
template <typename Value>
std::string xdf_samples(int id, double stamp_s, const std::vector<Value>& values) {
    std::string bytes = packed(id, '\4', static_cast<uint32_t>(values.size()), '\10', stamp_s);
    for (size_t i = 0; i < values.size(); ++i) bytes += (i > 0 ? packed('\0') : "") + packed(values[i]);
    return xdf_chunk(3, bytes);
}

std::string xdf_ones(int id, double stamp_s, size_t count) {
    return xdf_samples(id, stamp_s, std::vector<float>(count, 1));
}

std::string xdf_marker(int id, double stamp_s, const std::string& text) {
    return xdf_chunk(3, packed(id, '\1', '\1', '\10', stamp_s, '\1', static_cast<char>(text.size())) + text);
}

std::string xdf_offset(int id, double time_s, double offset_s) {
    return xdf_chunk(4, packed(id, time_s, offset_s));
}

auto is_marker(double time_s, const std::string& text) {
    return testing::AllOf(Field(&Annotation::time_s, DoubleNear(time_s, 1e-3)), Field(&Annotation::text, text));
}

class Xdf : public testing::Test {
protected:
    std::unique_ptr<Record> open(const std::string& chunks) {
        return open_record(folder.write("any.name", "XDF:" + chunks));
    }

    Folder folder;
};

TEST_F(Xdf, EveryNumericFormatIsRead) {
    const auto expect_read = [&]<typename Value>(std::string_view format, Value value) {
        const auto record = open(xdf_stream(1, "ECG", 100, format) + xdf_samples<Value>(1, 5, {value, 3}));
        EXPECT_THAT(record->read_all(0), ElementsAre(static_cast<double>(value), 3)) << format;
    };
    expect_read("int8", int8_t{-100});
    expect_read("int16", int16_t{-30000});
    expect_read("int32", -2'000'000'000);
    expect_read("int64", int64_t{-5'000'000'000});
    expect_read("float32", 0.25F);
    expect_read("double64", 0.1);
}

TEST_F(Xdf, NamesUnitsKindsAndDetailsComeFromTheHeaders) {
    const auto record = open(xdf_chunk(1, "<info><datetime>1970-01-03T10:20:30+0100</datetime></info>") +
                             xdf_stream(1, "EEG", 250, "int16", 4,
                                        "<channels><channel><label>EKG</label><unit>microvolts</unit></channel>"
                                        "<channel><name>Cz</name><unit>microvolts</unit></channel>"
                                        "<channel><label>A</label><type>PPG</type></channel></channels>"
                                        "<subject><id>A7</id><gender>female</gender></subject>") +
                             xdf_samples<std::array<int16_t, 4>>(1, 5, {{500, 7, 8, 9}}));
    using enum ChannelKind;
    EXPECT_THAT(record->info().channels,
                ElementsAre(Channel{"EKG", "mV", 250, 1000, 0, ecg}, Channel{"Cz", "uV", 250, 1, 0, other},
                            Channel{"A", "counts", 250, 1, 0, pulse}, Channel{"S1 4", "counts", 250, 1, 0, other}));
    EXPECT_THAT(record->read_all(0), ElementsAre(0.5));
    EXPECT_THAT(record->read_all(3), ElementsAre(9));
    EXPECT_EQ(record->info().patient, "A7 F");
    EXPECT_EQ(record->info().start->day, 2);
    EXPECT_EQ(record->info().start->second_of_day, 37230);
}

TEST_F(Xdf, ClockOffsetsLineStreamsUpDespiteDriftAndAnOutlier) {
    std::string chunks = xdf_stream(1, "ECG", 100) + xdf_stream(2, "Resp", 10) + xdf_stream(3, "Markers", 0, "string");
    chunks += xdf_ones(1, 1002, 10000) + xdf_ones(2, 50, 1000) + xdf_marker(3, 7090, "go");
    for (int s = 0; s <= 100; s += 5)
        chunks += xdf_offset(2, 50 + s, 950) + xdf_offset(3, 7000 + s, -6000 + 1e-4 * s + (s == 40 ? 3 : 0));
    const auto record = open(chunks);
    EXPECT_THAT(record->info().samples, ElementsAre(10000, 1000));
    EXPECT_NEAR(record->info().time_s(0, 0), 2, 1e-6);
    EXPECT_NEAR(record->info().time_s(1, 500), 50, 1e-6);
    EXPECT_THAT(record->info().annotations, ElementsAre(is_marker(90.009, "go")));
    std::vector<double> aligned(2);
    record->read_aligned(0, 100, 199, aligned);
    EXPECT_THAT(aligned, ElementsAre(IsNan(), DoubleNear(1, 1e-9)));
}

TEST_F(Xdf, AResetOfTheSendersClockLeavesOnlyItsGap) {
    for (const double restart_s : {3.0, 105.0, 9000.0}) {
        std::string chunks = xdf_stream(1, "ECG", 100);
        for (int s = 0; s < 20; s += 5) chunks += xdf_ones(1, 100 + s, 500) + xdf_offset(1, 105 + s, 400);
        for (int s = 0; s < 20; s += 5)
            chunks += xdf_ones(1, restart_s + s, 500) + xdf_offset(1, restart_s + s + 5, 550 - restart_s);
        const auto record = open(chunks);
        EXPECT_THAT(find_gaps(*record), ElementsAre(testing::FieldsAre(20, 50))) << restart_s;
        EXPECT_EQ(record->info().duration_s(), 70) << restart_s;
    }
}

TEST_F(Xdf, ALostPacketIsAGapAndALateOneIsNot) {
    Random random(1);
    std::string chunks = xdf_stream(1, "ECG", 130);
    for (int packet = 0; packet < 200; ++packet) {
        const double due_s = packet * 73 / 129.8;
        const double stalled_until_s = packet >= 40 && packet < 45 ? 45 * 73 / 129.8 : 0;
        if (packet != 120) chunks += xdf_ones(1, std::max(due_s, stalled_until_s) + random.uniform(0, 0.03), 73);
    }
    const auto record = open(chunks);
    EXPECT_THAT(find_gaps(*record),
                ElementsAre(testing::FieldsAre(120 * 73 / 130.0, DoubleNear(121 * 73 / 130.0, 0.03))));
    EXPECT_EQ(record->info().other_clock(0), nullptr);
    EXPECT_THAT(record->info().guesses, ElementsAre(Field(&Guess::value, "1 gap")));
}

TEST_F(Xdf, StampsOverruleAWrongOrMissingRate) {
    for (const double nominal_hz : {250.0, 0.0}) {
        std::string chunks = xdf_stream(1, "ECG", nominal_hz);
        for (int i = 0; i < 4000; ++i) chunks += xdf_ones(1, i / 200.0, 1);
        const auto record = open(chunks);
        EXPECT_THAT(record->info().samples, ElementsAre(4000));
        EXPECT_NEAR(record->info().duration_s(), 20, 0.01);
        EXPECT_TRUE(is_ecg(record->info().channels[0]));
        EXPECT_THAT(record->info().guesses, ElementsAre(Field(&Guess::what, nominal_hz > 0 ? "timing" : "rate")));
    }
}

TEST_F(Xdf, IrregularNumbersAreMarkersOrKeepTheirOwnTimes) {
    const auto record = open(xdf_stream(1, "ECG", 100) + xdf_stream(2, "RR", 0) + xdf_stream(3, "Markers", 0, "int32") +
                             xdf_stream(4, "Gaze", 60) + xdf_ones(1, 10, 500) + xdf_ones(2, 10.5, 1) +
                             xdf_ones(2, 11.25, 1) + xdf_ones(2, 13, 1) + xdf_samples<int>(3, 12, {42}));
    ASSERT_THAT(record->info().samples, ElementsAre(500, 3));
    EXPECT_EQ(record->info().channels[1].kind(), ChannelKind::other);
    EXPECT_NEAR(record->info().time_s(1, 1), 1.25, 1e-6);
    EXPECT_THAT(record->info().annotations, ElementsAre(is_marker(2, "42")));
    EXPECT_THAT(record->info().warnings, ElementsAre(HasSubstr("'S4' has no samples")));
}

TEST_F(Xdf, ACutOrDamagedFileOpensAsFarAsItIsSound) {
    const std::string first = xdf_stream(1, "ECG", 100) + xdf_ones(1, 0, 400);
    const auto cut = open(first.substr(0, first.size() - 7));
    EXPECT_THAT(cut->info().samples, ElementsAre(398));
    EXPECT_THAT(cut->info().warnings, ElementsAre(HasSubstr("cut short")));

    const std::string boundary = xdf_chunk(5, "\x43\xA5\x46\xDC\xCB\xF5\x41\x0F\xB3\x0E\xD5\x46\x73\x83\xCB\xE4");
    const auto damaged = open(first + xdf_ones(1, 4, 200).replace(0, 1, "?") + boundary + xdf_ones(1, 6, 400));
    EXPECT_THAT(find_gaps(*damaged), ElementsAre(testing::FieldsAre(4, 6)));
    EXPECT_THAT(damaged->info().warnings, ElementsAre(HasSubstr("reading goes on")));
}

TEST_F(Xdf, ALongChunkIsReadFromAnyPlaceAndGzipIsUnpacked) {
    std::vector<float> ramp(50000);
    std::iota(ramp.begin(), ramp.end(), 0.0F);
    const std::string bytes = "XDF:" + xdf_stream(1, "ECG", 500) + xdf_samples(1, 9, ramp);
    gzFile file = gzopen((folder / "packed").c_str(), "wb");
    gzwrite(file, bytes.data(), static_cast<unsigned>(bytes.size()));
    gzclose(file);
    for (const std::string& path : {folder.write("plain", bytes), folder / "packed"}) {
        const auto record = open_record(path);
        std::vector<double> part(2);
        record->read(0, 49999, part);
        EXPECT_THAT(part, ElementsAre(49999, IsNan()));
        EXPECT_TRUE(std::ranges::equal(record->read_all(0), ramp));
        EXPECT_THAT(record->info().warnings, IsEmpty());
    }
}

TEST_F(Xdf, BadFilesAreRefused) {
    const std::string ecg = xdf_stream(1, "ECG", 100) + xdf_ones(1, 0, 5);
    EXPECT_THAT(refusal([&] { open(xdf_stream(1, "ECG", 100, "int7")); }), HasSubstr("stream 1: XDF has no"));
    EXPECT_THAT(refusal([&] { open(xdf_stream(1, "ECG", 100, "int8", 9999)); }), HasSubstr("channel_count is '9999'"));
    EXPECT_THAT(refusal([&] { open(xdf_stream(1, "Markers", 0, "string")); }), HasSubstr("no stream of samples"));
    EXPECT_THAT(refusal([&] { open(ecg + xdf_ones(1, 1e9, 5)); }), HasSubstr("the limit is 14 days"));
    expect_damage_is_handled(
        folder, "a.xdf",
        "XDF:" + ecg + xdf_offset(1, 0, 3) + xdf_stream(2, "Markers", 0, "string") + xdf_marker(2, 3, "go"), "a.xdf");
}

TEST_F(Xdf, PublishedFilesHaveNoGapsAndTheirMarkersInLine) {
    NEEDS_DATA();
    const auto polar = open_record(data("files/formats/xdf-polar-h10.xdf"));
    EXPECT_THAT(find_gaps(*polar), IsEmpty());
    EXPECT_EQ(polar->info().details.at("equipment"), "Polar");
    const auto minimal = open_record(data("files/formats/xdf-minimal.xdf"));
    EXPECT_THAT(ecg_channels(minimal->info().channels), IsEmpty());
    ASSERT_EQ(minimal->info().annotations.size(), 9);
    EXPECT_THAT(minimal->info().annotations[1], is_marker(0.2, "Hello"));
}

}  // namespace
}  // namespace tactus::test
