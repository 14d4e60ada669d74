#include <fmt/core.h>

#include "core/record/formats.h"
#include "core/record/module_loader.h"
#include "tests/support/files.h"

namespace tactus::test {
namespace {

using namespace std::string_literals;
using testing::AllOf;
using testing::Contains;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::IsNan;
using testing::NanSensitiveDoubleNear;
using testing::Pointwise;

Warnings export_to(Record& record, const std::string& path) {
    return write_record(record, path, [](double) { return true; });
}

std::vector<double> wave_mv(size_t samples) {
    std::vector<double> values(samples);
    for (size_t i = 0; i < samples; ++i) values[i] = std::round(300 * std::sin(0.1 * static_cast<double>(i))) * 0.00488;
    return values;
}

MemoryRecord leads_at(double rate_hz, size_t leads, size_t samples) {
    return {"made", std::vector<Channel>(leads, {"II", "mV", rate_hz}), std::vector(leads, wave_mv(samples))};
}

class ClinicalExport : public testing::TestWithParam<const char*> {
protected:
    Folder folder;
    std::string path = folder / GetParam();
};

INSTANTIATE_TEST_SUITE_P(Formats, ClinicalExport, testing::Values("a.dcm", "a.xml"));

TEST_P(ClinicalExport, KeepsValuesGapsDetailsAndAnnotations) {
    std::vector<double> gapped = wave_mv(1000);
    std::fill_n(gapped.begin() + 100, 50, missing_sample);
    RecordInfo info{.channels = {{"aVR", "mV", 360}, {"Brust ä", "mV", 360}, {"ABP", "mmHg", 360}},
                    .annotations = {{0.5, 'V'}, {1, '+', "(AFIB"}, {1.5, '"', "<b>dizzy</b> & pale", 0.25}, {2, '~'}},
                    .patient = "7 F 02-MAY-1951 Zoë Иванова",
                    .start = parse_start_time("23:59:59", "31/12/2020")->later_by(0.25),
                    .details = {{"code", "7"},
                                {"sex", "F"},
                                {"birthdate", "02-MAY-1951"},
                                {"name", "Zoë Иванова"},
                                {"technician", "Ben"},
                                {"equipment", "Cart 3"},
                                {"investigation", "Trial"}}};
    MemoryRecord record(info, {wave_mv(1000), gapped, wave_mv(1000)});
    EXPECT_THAT(export_to(record, path), ElementsAre(HasSubstr("left out: ABP"), HasSubstr("50 missing samples")));

    const auto back = open_record(folder.write("no extension", contents_of(path)));
    ASSERT_EQ(back->info().channels.size(), 2);
    for (size_t i = 0; i < 2; ++i) {
        EXPECT_EQ(back->info().channels[i].name, info.channels[i].name);
        EXPECT_EQ(back->info().channels[i].rate_hz, 360);
        EXPECT_THAT(back->read_all(i), Pointwise(NanSensitiveDoubleNear(1e-12), record.read_all(i)));
    }
    EXPECT_EQ(back->info().annotations, info.annotations);
    EXPECT_EQ(back->info().details, info.details);
    EXPECT_EQ(back->info().patient, info.patient);
    EXPECT_EQ(back->info().start->day, info.start->day);
    EXPECT_EQ(back->info().start->second_of_day, info.start->second_of_day);
}

TEST_P(ClinicalExport, InventsNoDateUnitOrName) {
    MemoryRecord record("made", {{"ECG", "counts", 250}}, {{100000, 100007, 99990}});
    record.set_patient("69 M\nAldomet");
    EXPECT_THAT(export_to(record, path), ElementsAre(HasSubstr("not calibrated"), HasSubstr("needs a date")));
    const auto back = open_record(path);
    EXPECT_FALSE(back->info().start);
    EXPECT_THAT(back->info().details, IsEmpty());
    EXPECT_EQ(back->info().patient, "69 M\nAldomet");
    EXPECT_EQ(back->info().channels[0].unit, "counts");
    EXPECT_EQ(back->read_all(0), record.read_all(0));
}

TEST_P(ClinicalExport, RefusesItsOwnInputARecordWithoutEcgAndAFileCutShort) {
    MemoryRecord pressure("made", {{"ABP", "mmHg", 250}}, {wave_mv(10)});
    EXPECT_THAT(refusal([&] { export_to(pressure, path); }), HasSubstr("has none"));
    EXPECT_THAT(folder.names(), IsEmpty());

    MemoryRecord record = leads_at(500, 2, 5000);
    export_to(record, path);
    const std::string whole = contents_of(path);
    EXPECT_THAT(refusal([&] { export_to(*open_record(path), path); }), HasSubstr(path));
    EXPECT_EQ(contents_of(path), whole);
    for (size_t size = 200; size < whole.size() - 100; size += 397) {
        const std::string cut = folder.write("cut", whole.substr(0, size));
        EXPECT_THAT(refusal([&] { open_record(cut); }), HasSubstr(cut)) << size;
    }
}

TEST(Dicom, TheClassFollowsFromTheLimits) {
    const Folder folder;
    const auto written = [&](double rate_hz, size_t leads, size_t samples) {
        MemoryRecord record = leads_at(rate_hz, leads, samples);
        export_to(record, folder / "a.dcm");
        return contents_of(folder / "a.dcm").substr(0, 400);
    };
    EXPECT_THAT(written(500, 13, 16384), HasSubstr(".1.1.9.1.1"));
    EXPECT_THAT(written(500, 1, 16385), HasSubstr(".1.1.9.1.2"));
    EXPECT_THAT(written(1000, 24, 10), HasSubstr(".1.1.9.1.2"));
    EXPECT_THAT(written(130, 12, 10), HasSubstr(".1.1.9.1.3"));
    EXPECT_THAT(refusal([&] { written(130, 13, 10); }), HasSubstr("13 at 130 Hz"));
    EXPECT_THAT(refusal([&] { written(2000, 1, 10); }), HasSubstr("1 at 2000 Hz"));
}

TEST(Dicom, EndlessNestingIsRefused) {
    const Folder folder;
    MemoryRecord record = leads_at(500, 1, 10);
    export_to(record, folder / "a.dcm");
    std::string bytes = contents_of(folder / "a.dcm");
    bytes.resize(bytes.find("\0\x54\0\x01SQ"s));
    for (int i = 0; i < 100000; ++i) bytes += "\0\x54\0\x01SQ\0\0\xFF\xFF\xFF\xFF\xFE\xFF\0\xE0\xFF\xFF\xFF\xFF"s;
    EXPECT_THAT(refusal([&] { open_record(folder.write("deep", bytes)); }), HasSubstr("nested too deeply"));
}

TEST(Dicom, AnAbsentModuleIsNamed) {
    EXPECT_THAT(refusal([] { module_symbol("absent", "symbol", "a.dcm"); }),
                AllOf(HasSubstr("a.dcm: "), HasSubstr("tactus-absent.so")));
}

TEST(Dicom, AgreesWithTheAecgOfTheSameRecording) {
    NEEDS_DATA();
    const auto dicom = open_record(data("files/formats/dicom-implicit.dcm"));
    const auto aecg = open_record(data("files/formats/aecg-hl7.xml"));
    ASSERT_EQ(dicom->info().channels.size(), 12);
    for (size_t i = 0; i < 12; ++i) {
        const size_t same = choose_leads(aecg->info().channels, dicom->info().channels[i].name, "aECG").at(0);
        EXPECT_EQ(dicom->read_all(i), aecg->read_all(same));
    }
    EXPECT_EQ(dicom->info().patient, "0001 M 01-JAN-1970 Subject 1");
    EXPECT_EQ(aecg->info().patient, dicom->info().patient);
    EXPECT_EQ(aecg->info().start->second_of_day, dicom->info().start->second_of_day);
    EXPECT_EQ(std::ranges::count(aecg->info().annotations, 'N', &Annotation::symbol), 12);
}

std::string sequence_set(int head_ms, std::string_view lead, std::string_view digits) {
    return fmt::format(R"(<h:component><h:sequenceSet><h:component><h:sequence><h:code code="TIME_RELATIVE"/>
        <h:value><h:head value="{}" unit="ms"/><h:increment value="4" unit="ms"/></h:value></h:sequence></h:component>
        <h:component><h:sequence><h:code code="MDC_ECG_LEAD_{}"/><h:value><h:origin value="1" unit="mV"/>
        <h:scale value="500" unit="uV"/><h:digits>{}</h:digits></h:value></h:sequence></h:component>
        </h:sequenceSet></h:component>)",
                       head_ms, lead, digits);
}

std::string aecg_with(std::string_view sets) {
    return fmt::format(R"(<h:AnnotatedECG xmlns:h="urn:hl7-org:v3"><h:component><h:series>{}</h:series></h:component>
        </h:AnnotatedECG>)",
                       sets);
}

TEST(Aecg, ReadsPrefixesUtf16AndStripsThatFollowEachOther) {
    const Folder folder;
    std::string utf16 = "\xFF\xFE";
    for (const char letter :
         aecg_with(sequence_set(0, "II", "0 1") + sequence_set(8, "aVF", "2\n-2") + sequence_set(12, "II", "4")))
        utf16 += {letter, '\0'};
    const auto record = open_record(folder.write("a", utf16));
    ASSERT_EQ(record->info().channels.size(), 2);
    EXPECT_EQ(record->info().channels[1].name, "aVF");
    EXPECT_EQ(record->info().channels[1].rate_hz, 250);
    EXPECT_THAT(record->read_all(0), ElementsAre(1, 1.5, IsNan(), 3));
    EXPECT_THAT(record->read_all(1), ElementsAre(IsNan(), IsNan(), 2, 0));
}

TEST(Aecg, BadInputIsNamedWithItsPlace) {
    const Folder folder;
    const auto refused = [&](const std::string& text) {
        return refusal([&] { open_record(folder.write("a", text)); });
    };
    EXPECT_THAT(refused(aecg_with(sequence_set(0, "II", "0 x"))), HasSubstr("lead 'II': sample 2 is 'x'"));
    EXPECT_THAT(refused(aecg_with(sequence_set(0, "II", "0") + sequence_set(2'000'000'000, "II", "0"))),
                HasSubstr("14 days"));
    EXPECT_THAT(refused(aecg_with("")), HasSubstr("no rhythm strip"));
    EXPECT_THAT(refused("<?xml version='1.0'?>\n<svg/>"), HasSubstr("<svg>"));
    EXPECT_THAT(refused("<?xml version='1.0'?>\n<a>\n</b>"), HasSubstr("line 3"));
    const std::string entity = "<!DOCTYPE a [<!ENTITY e SYSTEM '" + folder.write("digits", "1 2") + "'>]>";
    EXPECT_THAT(refused(entity + aecg_with(sequence_set(0, "II", "&e;"))), HasSubstr("'&e;'"));
}

TEST(Muse, ReadsThePatientTheTestAndTheDiagnosisInLatin1) {
    const Folder folder;
    const auto record = open_record(folder.write("a",
                                                 "<RestingECG><PatientDemographics><PatientLastName>M\xFCller"
                                                 R"(
        </PatientLastName><PatientFirstName>Ann</PatientFirstName><PatientID>12</PatientID><Gender>FEMALE</Gender>
        <DateofBirth>05-02-1951</DateofBirth></PatientDemographics><TestDemographics>
        <AcquisitionTime>01:00:05</AcquisitionTime><AcquisitionDate>01-03-1970</AcquisitionDate></TestDemographics>
        <Diagnosis><DiagnosisStatement><StmtText>Sinus rhythm</StmtText></DiagnosisStatement><DiagnosisStatement>
        <StmtFlag>ENDSLINE</StmtFlag><StmtText>with PVCs</StmtText></DiagnosisStatement></Diagnosis>
        <QRSTimesTypes><QRS><Time>4</Time></QRS></QRSTimesTypes>
        <Waveform><WaveformType>Rhythm</WaveformType><SampleBase>25</SampleBase><SampleExponent>1</SampleExponent>
        <LeadData><LeadAmplitudeUnitsPerBit>4,88</LeadAmplitudeUnitsPerBit><LeadID>V1</LeadID>
        <LeadDataCRC32>1</LeadDataCRC32><WaveFormData>ZAD/
        /w==</WaveFormData></LeadData></Waveform></RestingECG>)"));
    const RecordInfo& info = record->info();
    EXPECT_EQ(info.patient, "12 F 02-MAY-1951 Ann Müller");
    EXPECT_EQ(info.start->day, 2);
    EXPECT_EQ(info.start->second_of_day, 3605);
    EXPECT_EQ(info.channels.at(0).rate_hz, 250);
    EXPECT_THAT(record->read_all(0), ElementsAre(DoubleNear(0.488, 1e-12), DoubleNear(-0.00488, 1e-12)));
    EXPECT_THAT(info.annotations, ElementsAre(Annotation{.text = "Sinus rhythm with PVCs"}, Annotation{0.004, 'Q'}));
    EXPECT_THAT(info.warnings, Contains(HasSubstr("checksum")));
}

}  // namespace
}  // namespace tactus::test
