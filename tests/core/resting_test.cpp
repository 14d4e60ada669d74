#include <numbers>

#include "core/analysis/resting_record.h"
#include "core/base/text.h"
#include "core/record/formats.h"
#include "core/record/text/lines.h"
#include "core/review/beat_matching.h"
#include "tests/support/files.h"
#include "tests/support/folds.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

using resting::RestingEcg;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

Ecg twelve_leads(const PatientSettings& patient = clean(), double duration_s = 10) {
    return simulate(patient, duration_s, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11});
}

RestingEcg resting_of(const Ecg& ecg, double start_s = 0) {
    MemoryRecord record("made-up", ecg.channels, ecg.leads);
    return analyze_resting(record, start_s);
}

std::vector<std::string_view> names_in(const RestingEcg& ecg) {
    std::vector<std::string_view> names;
    names.reserve(ecg.findings.size());
    for (const resting::Finding& finding : ecg.findings) names.push_back(finding.name);
    return names;
}

void swap_arms(std::vector<std::vector<double>>& leads) {
    for (double& value : leads[lead::i]) value = -value;
    std::swap(leads[lead::ii], leads[lead::iii]);
    std::swap(leads[lead::avr], leads[lead::avl]);
}

TEST(LeadNames, AreKnownInTheirUsualSpellings) {
    for (const char* name : {"II", "ii", "ECG II", "Lead II", "MLII", "DII", "D2", "MDC_ECG_LEAD_II",
                             "Lead II (Einthoven)", "ECG-II", "leadII", "II,"})
        EXPECT_EQ(standard_lead_named(name), lead::ii) << name;
    EXPECT_EQ(standard_lead_named("AVF"), lead::avf);
    EXPECT_EQ(standard_lead_named("C4"), lead::v4);
    for (const char* name : {"ECG", "ECG 2", "V", "-aVR", "V4R", "V1-V2", ""})
        EXPECT_EQ(standard_lead_named(name), std::nullopt) << name;
}

TEST(Resting, MeasuresAHealthyHeartAndFindsNothing) {
    const RestingEcg ecg = resting_of(twelve_leads());
    EXPECT_EQ(ecg.rhythm.name, "sinus");
    EXPECT_THAT(names_in(ecg), IsEmpty());
    EXPECT_NEAR(ecg.measurements.heart_rate_bpm.value(), 80, 0.5);
    EXPECT_NEAR(ecg.measurements.qtc_bazett_ms.value(), *ecg.measurements.qt_ms / std::sqrt(0.75), 1);
    const std::vector<double> lead_ii_mv = twelve_leads().leads[lead::ii];
    EXPECT_NEAR(ecg.measurements.leads[lead::ii].value().r, std::ranges::max(lead_ii_mv), 0.05);
}

TEST(Resting, TheAxisTurnsWithTheHeart) {
    const Ecg upright = twelve_leads();
    const double usual_deg = resting_of(upright).measurements.qrs_axis_deg.value();
    for (const auto& [turn_deg, finding] : {std::pair(-120.0, "left-axis"), {70, "right-axis"}}) {
        Ecg turned = upright;
        const double turn = turn_deg * std::numbers::pi / 180;
        for (size_t i = 0; i < turned.leads[0].size(); ++i) {
            const double x = upright.leads[lead::i][i];
            const double y = upright.leads[lead::avf][i] / resting::limb_axes[lead::avf].y;
            for (size_t place = 0; const resting::LimbAxis& axis : resting::limb_axes)
                turned.leads[place++][i] = axis.x * (x * std::cos(turn) - y * std::sin(turn)) +
                                           axis.y * (x * std::sin(turn) + y * std::cos(turn));
        }
        const resting::Measurements measured = resting_of(turned).measurements;
        EXPECT_NEAR(measured.qrs_axis_deg.value(), usual_deg + turn_deg, 8) << finding;
        turned.channels[lead::v6].name = "V7";
        EXPECT_THAT(names_in(resting_of(turned)), Contains(finding));
    }
}

TEST(Resting, DerivesLimbLeadsAndTakesThemInAnyOrder) {
    const Ecg all = twelve_leads();
    const RestingEcg whole = resting_of(all);
    const RestingEcg eight = resting_of(simulate(clean(), 10, {11, 10, 9, 8, 7, 6, 4, 2}));
    EXPECT_THAT(eight.leads.is_derived,
                ElementsAre(true, true, false, true, false, true, false, false, false, false, false, false));
    for (size_t place = 0; place < lead::count; ++place)
        EXPECT_NEAR(eight.measurements.leads[place].value().r, whole.measurements.leads[place]->r, 0.01) << place;

    Ecg unnamed = all;
    for (Channel& channel : unnamed.channels) channel.name = "data";
    EXPECT_THAT(resting_of(unnamed).leads.warnings, ElementsAre(HasSubstr("the usual order")));
    std::ranges::reverse(unnamed.leads);
    EXPECT_THAT(refusal([&] { resting_of(unnamed); }), HasSubstr("named as standard leads"));
}

TEST(Resting, NamesWhatTheSimulatedPatientHas) {
    EXPECT_EQ(resting_of(twelve_leads(clean(Rhythm::af))).rhythm.name, "af");
    EXPECT_FALSE(resting_of(twelve_leads(clean(Rhythm::af))).measurements.pr_ms);
    EXPECT_THAT(names_in(resting_of(twelve_leads(clean(Rhythm::block1)))), ElementsAre("block1"));
    for (const Rhythm rhythm : {Rhythm::vt, Rhythm::vf, Rhythm::asystole, Rhythm::block3, Rhythm::flutter})
        EXPECT_NE(resting_of(twelve_leads(clean(rhythm))).rhythm.name, "sinus") << static_cast<int>(rhythm);
    EXPECT_FALSE(resting_of(twelve_leads(clean(Rhythm::vf))).measurements.qt_ms);

    Ecg small = twelve_leads();
    for (size_t place = 0; place < lead::count; ++place)
        small.alter(place, always, [](double, double mv) { return mv / 4; });
    EXPECT_THAT(names_in(resting_of(small)), ElementsAre("low-voltage"));
    Ecg swapped = twelve_leads();
    swap_arms(swapped.leads);
    EXPECT_THAT(names_in(resting_of(swapped)), ElementsAre("arms-swapped"));
}

TEST(Resting, FiguresFollowTheBordersAndAnyTenSecondsWillDo) {
    const Ecg ecg = twelve_leads({.later_rhythm = Rhythm::af, .change_at_s = 15}, 40);
    EXPECT_EQ(resting_of(ecg, 35).leads.start_s, 30);
    EXPECT_EQ(resting_of(ecg, 35).rhythm.name, "af");
    EXPECT_THAT(refusal([&] { resting_of(ecg, 41); }), HasSubstr("it lasts 40 s"));

    RestingEcg first = resting_of(ecg);
    resting::Borders borders = first.median.borders;
    borders.t_off_s = borders.qrs_on_s + 0.5;
    first.set_borders(borders);
    EXPECT_NEAR(first.measurements.qt_ms.value(), 500, 1e-6);
    EXPECT_THAT(names_in(first), ElementsAre("long-qt"));
}

TEST(RestingAccuracy, OnPatientsThatTheWeightsHaveNotSeen) {
    NEEDS_DATA();
    std::map<std::string, Tally> found;
    std::array<int, 3> close{};
    int measured = 0;
    const std::string table = contents_of(data("resting/labels.csv"));
    const std::vector<std::string_view> rows = split_words(table, "\r\n");
    std::vector<std::string_view> cells;
    for (const std::string_view row : std::span(rows).subspan(1)) {
        text::split_cells(row, ',', cells);
        const std::string path = data("resting/") + std::string(cells[0]) + ".hea";
        const auto record = open_record(path);
        const RestingEcg ecg = analyze_resting(*record, 0, *unseen(path));
        std::vector<std::string_view> said = names_in(ecg);
        said.push_back(ecg.rhythm.name);
        std::vector<std::string_view> truth = split_words(cells[2]);
        truth.push_back(cells[1]);
        for (const std::string_view name : truth) ++found[std::string(name)].truth;
        for (const std::string_view name : said) {
            ++found[std::string(name)].found;
            found[std::string(name)].hits += std::ranges::count(truth, name);
        }
        std::vector<std::vector<double>> leads;
        for (size_t place = 0; place < lead::count; ++place) leads.push_back(record->read_all(place));
        swap_arms(leads);
        MemoryRecord swapped("swapped", record->info().channels, leads);
        found["swapped by the test"].found +=
            std::ranges::count(names_in(analyze_resting(swapped, 0, *unseen(path))), "arms-swapped");
        if (cells[3].empty()) continue;
        ++measured;
        const auto error = [&](std::optional<double> value, size_t cell) {
            return std::abs(std::remainder(std::round(value.value_or(NAN)) - *parse_number(cells[cell]), 360));
        };
        close[0] += error(ecg.measurements.qrs_ms, 3) <= 10;
        close[1] += error(ecg.measurements.qt_ms, 4) <= 20;
        close[2] += error(ecg.measurements.qrs_axis_deg, 5) <= 15;
    }
    for (const auto& [name, tally] : found)
        fmt::print("{}: {} labelled, {} found, F1 {:.1f}\n", name, tally.truth, tally.found, tally.f1());
    for (const auto& [name, least] : {std::pair("af", 92),
                                      {"flutter", 62},
                                      {"block1", 76},
                                      {"rbbb", 88},
                                      {"lbbb", 85},
                                      {"paced", 85},
                                      {"pvc", 82},
                                      {"pac", 72}})
        EXPECT_GE(found[name].f1(), least) << name;
    EXPECT_GE(100 * close[0], 82 * measured);
    EXPECT_GE(100 * close[1], 88 * measured);
    EXPECT_GE(100 * close[2], 96 * measured);
    EXPECT_GE(found["swapped by the test"].found, 400);
    EXPECT_LE(found["arms-swapped"].found, 5);
}

}  // namespace
}  // namespace tactus::test
