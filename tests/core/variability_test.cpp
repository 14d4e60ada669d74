#include <rapidcheck/gtest.h>

#include <numbers>

#include "core/analysis/analyze_record.h"
#include "core/analysis/interpret_record.h"
#include "core/analysis/results.h"
#include "core/analysis/study.h"
#include "core/analysis/variability_table.h"
#include "core/base/statistics.h"
#include "core/record/formats.h"
#include "core/record/intervals/beat_list.h"
#include "core/training/score/trials.h"
#include "core/variability/detrending.h"
#include "tests/support/files.h"
#include "tests/support/folds.h"
#include "tests/support/signals.h"

namespace tactus::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using Times = std::vector<double>;

/// Intervals of 800 ms that swing by 40 ms at 0.1 Hz and by 20 ms at 0.25 Hz.
Times swinging_beats(double duration_s) {
    Times times_s{0};
    while (times_s.back() < duration_s) {
        const double angle = 2 * std::numbers::pi * times_s.back();
        times_s.push_back(times_s.back() + 0.8 + 0.04 * std::sin(0.1 * angle) + 0.02 * std::sin(0.25 * angle));
    }
    return times_s;
}

/// As a list gives them, with no rhythm named.
Interpretation listed(const Times& times_s) {
    Interpretation interpretation{.duration_s = times_s.back()};
    for (const double time_s : times_s)
        interpretation.beats.push_back({.time_s = time_s, .label = 'N', .follows_one = true});
    return interpretation;
}

SegmentVariability whole_of(const Interpretation& interpretation, const StudyChoice& choice = {},
                            bool has_slow_measures = true) {
    VariabilitySettings settings = choice.settings(interpretation.speed());
    settings.has_slow_measures = has_slow_measures;
    return measure_segment(tachogram_of(interpretation, choice.corrects), whole_record(interpretation.duration_s),
                           settings);
}

std::vector<std::string> texts_of(const std::vector<StudySegment>& segments) {
    std::vector<std::string> texts;
    texts.reserve(segments.size());
    for (const auto& [name, span] : segments)
        texts.push_back(fmt::format("{} {:g}-{:g}", name, span.start_s, span.end_s));
    return texts;
}

TEST(Variability, BothSpectraFindTwoSwingsWithTheirPower) {
    for (const double duration_s : {300, 1700}) {
        const Variability measures = whole_of(listed(swinging_beats(duration_s))).measures;
        for (const BandPowers& powers : {static_cast<const BandPowers&>(measures), measures.lomb}) {
            EXPECT_NEAR(powers.lf_ms2.value(), 40 * 40 / 2.0, 25);
            EXPECT_NEAR(powers.hf_ms2.value(), 20 * 20 / 2.0, 15);
            EXPECT_NEAR(powers.lf_nu.value(), 80, 1.5);
            EXPECT_NEAR(powers.lf_peak_hz.value(), 0.1, 0.002);
            EXPECT_NEAR(powers.hf_peak_hz.value(), 0.25, 0.002);
        }

        // Lomb's has no taper, so a little of the 1,000 ms² leaks.
        EXPECT_LT(measures.vlf_ms2.value(), 0.5);
        EXPECT_LT(measures.lomb.vlf_ms2.value(), 5);
    }
    const Variability moved = whole_of(listed(swinging_beats(300)), {.bands = Bands{0, 0.04, 0.3, 0.5}}).measures;
    EXPECT_NEAR(moved.lf_ms2.value(), 1000, 30);
}

TEST(Variability, ASmallHeartHasItsBandsAndLengthsScaled) {
    const double speed = patient_info(patient_type_named("mouse").value()).speed;
    Times times_s = swinging_beats(300);
    for (double& time_s : times_s) time_s /= speed;
    Interpretation mouse = listed(times_s);
    mouse.patient_type = *patient_type_named("mouse");
    const SegmentVariability row = whole_of(mouse);
    EXPECT_EQ(row.warning, "");
    EXPECT_NEAR(row.measures.hf_peak_hz.value(), 0.25 * speed, 0.002 * speed);
    EXPECT_NEAR(row.measures.lf_hf.value(), 4, 0.2);
}

TEST(Variability, EachKindOfArtefactIsFoundAndUndone) {
    const Times clean_s = swinging_beats(300);
    Times times_s = clean_s;
    times_s[300] -= 0.25;
    times_s.insert(times_s.begin() + 200, times_s[199] + 0.3);
    times_s.erase(times_s.begin() + 100);
    const Tachogram tachogram = tachogram_of(listed(times_s));
    std::vector<Artefact> found;
    std::ranges::transform(tachogram.repairs, std::back_inserter(found), &Repair::artefact);
    EXPECT_THAT(found, ElementsAre(Artefact::missed, Artefact::extra, Artefact::ectopic));
    ASSERT_EQ(tachogram.intervals.size(), clean_s.size() - 1);
    for (size_t i = 0; i + 1 < clean_s.size(); ++i)
        EXPECT_NEAR(tachogram.intervals[i].ms, 1000 * (clean_s[i + 1] - clean_s[i]), 25) << i;
    const SegmentVariability row = whole_of(listed(times_s));
    EXPECT_NEAR(row.corrected_percent.value(), 100.0 * 3 / 375, 0.05);
    EXPECT_NEAR(row.measures.rmssd_ms.value(), whole_of(listed(clean_s)).measures.rmssd_ms.value(), 0.3);
    EXPECT_GT(whole_of(listed(times_s), {.corrects = false}).measures.rmssd_ms, 60);
}

TEST(Variability, ASuddenSlowingThatNothingRepaysIsNoArtefact) {
    Times times_s = swinging_beats(300);
    for (double& time_s : std::span(times_s).subspan(150)) time_s += 0.27;
    EXPECT_TRUE(tachogram_of(listed(times_s)).repairs.empty());
    for (double& time_s : std::span(times_s).subspan(151)) time_s -= 0.27;
    EXPECT_EQ(tachogram_of(listed(times_s)).repairs.size(), 1U);
}

TEST(Variability, WhatASegmentCannotSupportHasNoFigureAndSaysWhy) {
    const SegmentVariability minute = whole_of(listed(swinging_beats(60)));
    EXPECT_TRUE(minute.measures.rmssd_ms && minute.measures.hf_ms2);
    EXPECT_FALSE(minute.measures.lf_ms2 || minute.measures.lomb.lf_hf || minute.measures.sample_entropy);
    EXPECT_THAT(minute.warning, HasSubstr("too short for LF, VLF"));
    EXPECT_FALSE(whole_of(listed(swinging_beats(5))).measures.sdnn_ms);

    const auto with_every = [](size_t step) {
        Interpretation interpretation = listed(swinging_beats(300));
        for (size_t i = step; i < interpretation.beats.size(); i += step) interpretation.beats[i].label = 'V';
        return whole_of(interpretation);
    };
    EXPECT_TRUE(with_every(14).measures.rmssd_ms);
    EXPECT_EQ(with_every(14).warning, "7% of the beats are corrected");
    EXPECT_TRUE(with_every(7).measures.sdnn_ms);
    EXPECT_FALSE(with_every(7).measures.rmssd_ms || with_every(7).measures.hf_ms2);
    EXPECT_THAT(with_every(2).warning, testing::StartsWith("no figures"));

    for (const auto& [kind, words] : {std::pair(EventKind::af, "atrial fibrillation"), {EventKind::paced, "paced"}}) {
        Interpretation interpretation = listed(swinging_beats(600));
        interpretation.events = {{kind, 300, 600}};
        const Tachogram tachogram = tachogram_of(interpretation);
        EXPECT_EQ(measure_segment(tachogram, {"", {0, 299}}, {}).warning, "");
        const SegmentVariability row = whole_of(interpretation);
        EXPECT_FALSE(row.measures.mean_nn_ms || row.measures.rmssd_ms);
        EXPECT_THAT(row.warning, HasSubstr(words));
        EXPECT_EQ(results_of(interpretation).variability_warning, row.warning);
    }
}

TEST(Variability, NoStepIsTakenAcrossAGap) {
    Times times_s;
    for (int i = 0; i < 200; ++i) times_s.push_back(i < 100 ? i : 200 + 0.5 * i);
    Interpretation interpretation = listed(times_s);
    interpretation.beats[100].follows_one = false;
    const SegmentVariability row = whole_of(interpretation, {.corrects = false});
    EXPECT_EQ(row.intervals, 198);
    EXPECT_EQ(row.measures.rmssd_ms, 0);
    EXPECT_THAT(row.warning, HasSubstr("49% of the time has no usable interval"));
}

RC_GTEST_PROP(Variability, AnyIntervalsGiveFiniteFiguresInOrder, ()) {
    Random random(*rc::gen::arbitrary<uint32_t>());
    const double wildness = random.log_uniform(0.001, 1.5);
    Times times_s{0};
    for (size_t left = 1 + random.below(500); left > 0; --left)
        times_s.push_back(times_s.back() + 0.8 * std::exp(random.normal(wildness)));
    Interpretation interpretation = listed(times_s);
    for (CompactBeat& beat : interpretation.beats) {
        beat.follows_one = !random.chance(wildness / 10);
        beat.label = random.chance(wildness / 5) ? 'V' : 'N';
    }
    const std::vector<NormalInterval> intervals = tachogram_of(interpretation).intervals;
    for (size_t i = 0; i < intervals.size(); ++i)
        RC_ASSERT(intervals[i].ms > 0 && (i == 0 || intervals[i].end_s > intervals[i - 1].end_s));
    const SegmentVariability row =
        whole_of(interpretation, {.corrects = random.chance(0.5),
                                  .detrending_lambda = random.chance(0.5) ? std::optional(500.0) : std::nullopt});
    for (const VariabilityColumn& column : variability_columns())
        RC_ASSERT(std::isfinite(column.value(row).value_or(0)));
    RC_ASSERT(row.corrected_percent.value_or(0) <= 100);
}

TEST(Variability, TheTrendOfALineIsTheLineAndThatOfAFastWaveIsFlat) {
    std::vector<double> series;
    series.reserve(2000);
    for (int i = 0; i < 2000; ++i) series.push_back(700 + 0.1 * i + 30 * std::sin(0.4 * i));
    const std::vector<double> trend = smooth_trend(series, usual_detrending_lambda);
    for (int i = 200; i < 1800; ++i) ASSERT_NEAR(trend[i], 700 + 0.1 * i, 0.05);
}

TEST(StudySegments, AreWindowsPhasesOrSpansBetweenMarks) {
    EXPECT_THAT(texts_of(sliding_windows({0, 600.4}, 300, 300)), ElementsAre("1 0-300", "2 300-600"));
    EXPECT_THAT(texts_of(sliding_windows({10, 450}, 300, 100)), ElementsAre("1 10-310", "2 110-410", "3 210-450"));
    EXPECT_THAT(texts_of(sliding_windows({0, 500}, 60, 300)), ElementsAre("1 0-60", "2 300-360"));
    EXPECT_THAT(refusal([] { sliding_windows({0, 86400}, 60, 0.1); }), HasSubstr("200000"));
    const std::vector<Note> phases{
        {5, "phase", "rest"}, {65, "phase", "stand"}, {70, "alarm", "Bigeminy"}, {95, "phase", ""}};
    EXPECT_THAT(texts_of(segments_between_marks(with_notes({}, phases), {0, 100})),
                ElementsAre("rest 5-65", "stand 65-95"));
    const std::vector<Annotation> marks{{20, '"', "tilt"}, {30, '+', "(N"}, {31, 'N'}, {50, '"', "down"}};
    EXPECT_THAT(texts_of(segments_between_marks(marks, {0, 100})),
                ElementsAre("start 0-20", "tilt 20-50", "down 50-100"));
}

TEST(Variability, BeatsAreTimedBetweenTheSamplesAndTheBreathingStandsBesideHf) {
    const Ecg ecg = simulate({.rate_hz = 128, .noise_mv = 0.01}, 180, {1, 10});
    MemoryRecord record("made-up", ecg.channels, ecg.leads);
    const Interpretation interpretation = *interpret_record(record, leads_to_analyze(record, ""));
    std::vector<double> errors_ms;
    for (const TrueBeat& beat : ecg.truth) {
        for (const CompactBeat& found : interpretation.beats_in({beat.r_s - 0.05, beat.r_s + 0.05}))
            errors_ms.push_back(1000 * (found.time_s - beat.r_s));
    }
    ASSERT_GT(errors_ms.size(), 200);

    // Whole samples would scatter by 2.3 ms.
    EXPECT_LT(standard_deviation(errors_ms), 0.5);
    const SegmentVariability row = study_record(record, interpretation, {}).rows.at(0);
    EXPECT_NEAR(row.breaths_per_min.value(), 60 * row.measures.hf_peak_hz.value(), 1);
    EXPECT_EQ(breathing_source(row), "ecg");
}

/// The reference marks a true beat as an artefact here and there, which leaves an interval of twice the length.
double rmssd_of_normal_beats_ms(const std::filesystem::path& header) {
    const Reference reference = read_reference(header, "atr");
    const std::vector<Annotation> marks = stored_annotations(*open_record(header));
    std::vector<double> squares;
    const Times& times_s = reference.beat_times_s;
    for (size_t i = 2; i < times_s.size(); ++i) {
        const auto lies_between = [&](const Annotation& mark) {
            return mark.symbol == '|' && mark.time_s > times_s[i - 2] && mark.time_s < times_s[i] &&
                   std::abs(std::log((times_s[i] - times_s[i - 1]) / (times_s[i - 1] - times_s[i - 2]))) >
                       std::log(1.8);
        };
        if (reference.beat_labels.compare(i - 2, 3, "NNN") == 0 && std::ranges::none_of(marks, lies_between))
            squares.push_back(std::pow(1000 * (times_s[i] - 2 * times_s[i - 1] + times_s[i - 2]), 2));
    }
    return std::sqrt(mean(squares));
}

Interpretation unseen_interpretation(const std::filesystem::path& header) {
    const auto record = open_record(header);
    return *interpret_record(*record, leads_to_analyze(*record, ""), {.models = unseen(header)});
}

TEST(VariabilityAccuracy, RmssdIsThatOfTheReferencesNormalBeats) {
    NEEDS_DATA();
    for (const auto& header : annotated_records(data("nsrdb"), "atr")) {
        const double expected_ms = rmssd_of_normal_beats_ms(header);
        const SegmentVariability row = whole_of(unseen_interpretation(header));
        fmt::print("{}: {:.1f} ms, reference {:.1f}; {:.1f}% corrected\n", header.stem().string(),
                   row.measures.rmssd_ms.value_or(NAN), expected_ms, *row.corrected_percent);
        EXPECT_NEAR(row.measures.rmssd_ms.value_or(NAN), expected_ms, 8) << header;
    }
}

/// Every fiftieth beat or so is removed (0), follows an added one (1), or is shifted by 15 to 40% (2).
Times spoilt(const Times& clean_s, int fault, Random& random) {
    Times times_s{clean_s[0]};
    for (size_t i = 1, next = 0; i < clean_s.size(); ++i) {
        if (i % 50 == 1) next = i + random.below(50);
        const double interval_s = clean_s[i] - clean_s[i - 1];
        if (i == next && fault == 1) times_s.push_back(clean_s[i - 1] + interval_s * random.uniform(0.2, 0.8));
        if (i != next || fault != 0)
            times_s.push_back(clean_s[i] +
                              (i == next && fault == 2 ? random.sign() * interval_s * random.uniform(0.15, 0.4) : 0));
    }
    return times_s;
}

TEST(VariabilityAccuracy, TwoPercentOfSpoiltBeatsLeaveRmssdWithinFive) {
    NEEDS_DATA();
    std::vector<std::filesystem::path> paths = annotated_records(data("nsrdb"), "atr");
    for (const char* name : {"rr-elite-hrv.txt", "rr-polar.hrm", "rr-kubios.txt"})
        paths.emplace_back(data("files/formats/") + name);
    Random random(1);
    std::vector<double> all;
    for (const auto& path : paths) {
        const auto record = open_record(path);
        Times clean_s;
        std::ranges::transform(
            (is_beat_list(record->info()) ? *interpret_record(*record, {}) : unseen_interpretation(path)).beats,
            std::back_inserter(clean_s), &CompactBeat::time_s);
        const double expected_ms = whole_of(listed(clean_s)).measures.rmssd_ms.value();
        for (int fault = 0; fault < 3; ++fault) {
            std::vector<double> errors;
            while (errors.size() < 40)
                errors.push_back(
                    std::abs(whole_of(listed(spoilt(clean_s, fault, random)), {}, false).measures.rmssd_ms.value() /
                                 expected_ms -
                             1));
            EXPECT_LT(median(errors), 0.05) << path << ' ' << fault;
            all.insert(all.end(), errors.begin(), errors.end());
        }
    }

    // Where a few large steps make most of five minutes' RMSSD, a fault that falls on one of them shows.
    const auto within = static_cast<double>(std::ranges::count_if(all, [](double error) { return error <= 0.05; }));
    const double percent = 100 * within / static_cast<double>(all.size());
    fmt::print("{:.1f}% of {} within 5%; median error {:.1f}%, worst {:.0f}%\n", percent, all.size(), 100 * median(all),
               100 * std::ranges::max(all));
    EXPECT_GE(percent, 94);
}

}  // namespace
}  // namespace tactus::test
