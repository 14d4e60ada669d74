#include "core/analysis/corrected.h"
#include "core/analysis/results.h"
#include "core/base/random.h"
#include "core/review/episodes.h"
#include "core/review/templates.h"
#include "tests/support/files.h"

namespace tactus::test {
namespace {

using corrections::Edit;
using corrections::Step;
using testing::ElementsAre;
using testing::IsEmpty;
using enum EventKind;

/// From 1 s on. A small letter comes after 0.5 s and a capital after `usual_s`; each class has its own shape, but for
/// S.
Interpretation beats_of(std::string_view labels, double usual_s = 1) {
    Interpretation made;
    double time_s = 1 - usual_s;
    for (const char letter : labels) {
        const auto label = static_cast<char>(std::toupper(letter));
        time_s += label == letter ? usual_s : 0.5;
        made.beats.push_back(
            {.time_s = time_s, .shape = label == 'V' ? 2U : 1U, .label = label, .follows_one = !made.beats.empty()});
    }
    made.duration_s = time_s + 1;
    name_patterns(made);
    return made;
}

Interpretation after(const Interpretation& analysed, const std::vector<Step>& steps) {
    return corrected(analysed, steps);
}

std::string labels_of(const Interpretation& interpretation) {
    std::string labels;
    for (const CompactBeat& beat : interpretation.beats) labels += beat.label;
    return labels;
}

std::vector<std::string_view> kinds_of(const Interpretation& interpretation) {
    std::vector<std::string_view> kinds;
    for (const Burden& burden : results_of(interpretation).burdens)
        kinds.insert(kinds.end(), burden.count, event_name(burden.kind));
    return kinds;
}

Step label(double time_s, const char* letter) {
    return {{Edit::Kind::label, time_s, 0, letter}};
}

review::Episode first(const Interpretation& interpretation, EventKind kind) {
    return review::episodes_of(interpretation, kind).at(0);
}

TEST(Edits, ChangeTheFigures) {
    const auto results_after = [](const Step& step) {
        return results_of(after(beats_of(std::string(20, 'N')), {step}));
    };
    EXPECT_EQ(results_after({}).whole.mean_bpm, 60);
    EXPECT_NEAR(*results_after({{Edit::Kind::remove_beat, 5.04}}).whole.mean_bpm, 60.0 * 18 / 19, 1e-9);
    EXPECT_NEAR(*results_after(label(5.5, "N")).whole.mean_bpm, 60.0 * 20 / 19, 1e-9);
    const Interpretation moved = after(beats_of(std::string(20, 'N')), {{{Edit::Kind::move_beat, 5, 5.1}}});
    EXPECT_NEAR(*measure_variability(tachogram_of(moved, false).intervals).sdnn_ms, std::sqrt(2 * 100.0 * 100 / 18),
                1e-3);
    EXPECT_NEAR(*results_of(moved).corrected_percent, 100.0 / 19, 0.3);

    const Results ectopic = results_after({{Edit::Kind::move_beat, 5, 4.6}, {Edit::Kind::label, 4.6, 0, "V"}});
    EXPECT_EQ(ectopic.whole.ventricular.beats, 1);
    EXPECT_EQ(ectopic.variability.sdnn_ms, 0);

    const Results noisy = results_after({{Edit::Kind::noise, 4.5, 9.5}});
    EXPECT_EQ(noisy.whole.beats, 15);
    EXPECT_EQ(noisy.whole.mean_bpm, 60);
    EXPECT_EQ(noisy.whole.usable_s, 21 - 5);

    Step marks;
    for (int second = 1; second <= 20; ++second) {
        marks.push_back({Edit::Kind::set_wave, 1.0 * second, second - 0.04, "qrs_on"});
        marks.push_back({Edit::Kind::set_wave, 1.0 * second, second + 0.36, "t_off"});
    }
    EXPECT_NEAR(*results_after(marks).intervals.qt_ms, 400, 1e-3);
}

TEST(Edits, MakeAndEndPatternsAndTachycardias) {
    const Interpretation analysed = beats_of("NNNvvnvvvNNN");
    EXPECT_THAT(kinds_of(analysed), ElementsAre("v-run", "couplet"));
    EXPECT_THAT(kinds_of(after(analysed, {label(4, "N")})), ElementsAre("v-run"));
    Interpretation joined = after(analysed, {label(4.5, "V")});
    EXPECT_THAT(kinds_of(joined), ElementsAre("vt", "v-run"));
    EXPECT_EQ(first(joined, vt).beats, 6);

    joined.reading = {};
    EXPECT_EQ(first(after(joined, {label(3.5, "N")}), vt).beats, 5);
    EXPECT_THAT(kinds_of(after(joined, {label(3.5, "N"), label(4, "N")})), ElementsAre("v-run"));
    EXPECT_THAT(kinds_of(after(beats_of("NNVVVVNNN"), {label(7, "V")})), ElementsAre("v-run"));
}

TEST(Edits, MakeAndEndPausesAndSlowRates) {
    const Interpretation steady = beats_of(std::string(120, 'N'));
    Step every_other;
    for (int second = 41; second < 80; second += 2) every_other.push_back({Edit::Kind::remove_beat, 1.0 * second});
    EXPECT_THAT(kinds_of(after(steady, {{every_other[0]}})), ElementsAre("pause"));
    const Interpretation slow = after(steady, {every_other});
    EXPECT_EQ(review::episodes_of(slow, pause).size(), 20);
    EXPECT_NEAR(first(slow, brady).span.start_s, 46, 6);
    EXPECT_NEAR(first(slow, extreme_brady).span.end_s, 82, 4);

    Interpretation still =
        after(steady, {{{Edit::Kind::remove_beat, 10}, {Edit::Kind::remove_beat, 11}, {Edit::Kind::remove_beat, 12}}});
    still.reading = {};
    EXPECT_EQ(first(still, asystole).length_s(), 4);
    const Interpretation shortened = after(still, {label(10, "N")});
    EXPECT_THAT(review::episodes_of(shortened, asystole), IsEmpty());
    EXPECT_EQ(first(shortened, pause).length_s(), 3);
    EXPECT_THAT(kinds_of(after(still, {label(10, "N"), label(11, "N"), label(12, "N")})), IsEmpty());
}

TEST(Results, CountRunsAndHoursByTheClock) {
    Interpretation analysed = beats_of("NNvNNvvNNVVVVNvvvNsNssNN" + std::string(4000, 'N'));
    analysed.start = StartTime{23 * 3600 + 3588.5};
    analysed.events.push_back({af, 100, 500});
    analysed.events.push_back({noise, 400, 600});
    const Results results = results_of(analysed);
    const Ectopy& v = results.whole.ventricular;
    EXPECT_THAT((std::array{v.beats, v.singles, v.couplets, v.runs, v.longest->beats, v.fastest->beats}),
                ElementsAre(10, 1, 1, 2, 4, 3));
    EXPECT_EQ(v.fastest->bpm(), 120);
    EXPECT_EQ(results.whole.supraventricular.couplets, 1);
    EXPECT_EQ(results.whole.af_s, 300);
    EXPECT_NEAR(*results.whole.af_percent, 100 * 300 / (analysed.duration_s - 200), 1e-9);
    ASSERT_EQ(results.hours.size(), 3);
    EXPECT_EQ(results.hours[1].span.start_s, 11.5);

    // The run across midnight counts where it starts, and each of its beats in its own hour.
    EXPECT_EQ(results.hours[0].ventricular.runs, 1);
    EXPECT_EQ(results.hours[0].ventricular.beats, 6);
    EXPECT_EQ(results.hours[0].beats + results.hours[1].beats + results.hours[2].beats, results.whole.beats);
}

TEST(Results, AgreeWithTheEpisodesAfterAnyCorrections) {
    Random random(4);
    for (int trial = 0; trial < 100; ++trial) {
        std::string labels = "N";
        while (labels.size() < 150) labels += "NNNvvVsS"[static_cast<int>(random.uniform(0, 8))];
        const Interpretation analysed = beats_of(labels, 0.8);
        std::vector<Step> steps;
        Interpretation now = analysed;
        for (int i = 0; i < 12; ++i) {
            const double time_s = random.uniform(0, analysed.duration_s);
            const TimeSpan span{time_s, time_s + random.uniform(0.5, 9)};
            const auto kind = static_cast<EventKind>(random.uniform(0, static_cast<int>(noise) + 1));
            if (i % 3 == 0) steps.push_back(review::adding(now, kind, span));
            if (i % 3 == 1)
                steps.push_back({{static_cast<Edit::Kind>(random.uniform(0, 3)), time_s, time_s + 0.3, "V"}});
            if (i % 3 == 2 && !now.events.empty())
                steps.push_back(review::rejecting(now, review::episode_of(now, now.events[i % now.events.size()])));
            now = after(analysed, steps);
        }
        const Period whole = results_of(now).whole;
        ASSERT_TRUE(std::ranges::is_sorted(now.beats, {}, &CompactBeat::time_s));
        EXPECT_EQ(whole.ventricular.couplets, std::ssize(review::episodes_of(now, couplet))) << trial;
        EXPECT_EQ(whole.ventricular.runs, std::ssize(review::episodes_of(now, v_run))) << trial;
        EXPECT_EQ(whole.supraventricular.runs, std::ssize(review::episodes_of(now, s_run))) << trial;
        EXPECT_LE(whole.af_s, whole.usable_s + 1e-9);
    }
}

TEST(Templates, AShapeThatIsCalledNormalKeepsItsEarlyBeats) {
    const Interpretation analysed = beats_of("NNNNNNNsNNNNvNNNNVNN");
    const std::vector<review::Template> templates = review::templates_of(analysed);
    ASSERT_EQ(templates.size(), 3);
    const auto called_normal = [&](const Interpretation& from, size_t place) {
        return labels_of(after(from, {review::labelling(from, templates[place], 'N')}));
    };
    EXPECT_EQ(called_normal(analysed, 0), "NNNNNNNSNNNNVNNNNVNN");
    EXPECT_EQ(called_normal(analysed, 1), "NNNNNNNSNNNNSNNNNNNN");
    EXPECT_EQ(called_normal(analysed, 2), "NNNNNNNNNNNNVNNNNVNN");

    Interpretation fibrillating = analysed;
    fibrillating.events.push_back({af, 9, 20});
    EXPECT_EQ(called_normal(fibrillating, 1), "NNNNNNNSNNNNNNNNNNNN");
}

TEST(Templates, SplitAndMergeAndOrderTheirBeats) {
    const Interpretation analysed = beats_of("NNNNVNNNNvNNNNVNN");
    const review::BeatList ventricular = review::templates_of(analysed)[1].beats;
    EXPECT_EQ(review::by_prematurity(analysed, ventricular)[0], 9);
    const Step split = review::splitting_off(analysed, std::span(ventricular).first(1));
    const Interpretation apart = after(analysed, {split});
    const std::vector<review::Template> three = review::templates_of(apart);
    ASSERT_EQ(three.size(), 3);
    EXPECT_THAT(three[2].beats, ElementsAre(4));
    EXPECT_EQ(review::templates_of(after(analysed, {split, review::merging(apart, std::span(three).last(2))}))[1].beats,
              ventricular);

    std::vector<double> values(1800);
    for (const CompactBeat& beat : analysed.beats) values[std::lround(100 * beat.time_s)] = beat.time_s == 3 ? -1 : 1;
    MemoryRecord record("spikes", {{"II", "mV", 100}}, {values});
    Interpretation with_lead = analysed;
    with_lead.leads = {0};
    EXPECT_EQ(review::by_likeness(record, with_lead, three[0].beats)[0], 2);
}

TEST(Templates, ADoubtfulBeatLeavesItsQueueOnceItIsLabelled) {
    Interpretation analysed = beats_of("NNNN");
    analysed.beats[1].doubt_percent = 30;
    analysed.beats[2].doubt_percent = 45;
    const review::BeatList queue = review::doubtful_beats(analysed);
    ASSERT_THAT(queue, ElementsAre(2, 1));
    EXPECT_THAT(review::doubtful_beats(after(analysed, {review::labelling(analysed, std::span(queue).first(1), 'N')})),
                ElementsAre(1));
}

TEST(Episodes, AreConfirmedRejectedRenamedAndResized) {
    const Interpretation analysed = beats_of("NNNNNNvvvNNNNNNvvvvNNNN");
    const review::Episode worst = first(analysed, v_run);
    EXPECT_EQ(worst.beats, 4);
    const Interpretation confirmed = after(analysed, {review::confirming(worst)});
    EXPECT_TRUE(first(confirmed, v_run).is_confirmed);
    EXPECT_EQ(review::progress_of(confirmed).waiting, 1);
    EXPECT_FALSE(
        first(after(analysed, {review::confirming(worst), label(worst.span.end_s + 1, "V")}), v_run).is_confirmed);

    const Interpretation rejected = after(analysed, {review::rejecting(analysed, worst)});
    EXPECT_EQ(labels_of(rejected), "NNNNNNVVVNNNNNNSSSSNNNN");
    EXPECT_EQ(review::progress_of(rejected).rejected, 1);

    const Interpretation renamed = after(analysed, {review::replacing(analysed, worst, svt, worst.span)});
    EXPECT_THAT(kinds_of(renamed), ElementsAre("v-run", "svt", "s-run"));
    EXPECT_TRUE(first(renamed, svt).is_confirmed);

    const Interpretation longer = after(
        analysed, {review::replacing(analysed, worst, v_run, {worst.span.start_s + 0.2, worst.span.end_s + 2.2})});
    EXPECT_EQ(labels_of(longer), "NNNNNNVVVNNNNNNSVVVVVNN");
    EXPECT_TRUE(first(longer, v_run).is_confirmed);
    EXPECT_EQ(review::progress_of(longer).rejected, 0);
}

TEST(Episodes, FibrillationHidesItsBeatsUntilItIsRejected) {
    const Interpretation analysed = beats_of(std::string(30, 'N'));
    const Step added = review::adding(analysed, vf, {10.5, 20.5});
    const Interpretation fibrillating = after(analysed, {added});
    EXPECT_EQ(fibrillating.beats.size(), 20);
    EXPECT_THAT(kinds_of(fibrillating), ElementsAre("vf"));
    const Interpretation back = after(analysed, {added, review::rejecting(fibrillating, first(fibrillating, vf))});
    EXPECT_EQ(back.beats.size(), 30);
    EXPECT_THAT(kinds_of(back), IsEmpty());
}

TEST(Episodes, ARejectedPauseIsNoInterval) {
    Interpretation analysed = after(beats_of(std::string(30, 'N')), {{{Edit::Kind::remove_beat, 10}}});
    analysed.reading = {};
    const Results results = results_of(after(analysed, {review::rejecting(analysed, first(analysed, pause))}));
    EXPECT_EQ(results.whole.pauses, 0);
    EXPECT_EQ(results.variability.sdnn_ms, 0);
}

TEST(Signatures, HoldUntilALaterCorrectionOrOtherFindings) {
    const Interpretation analysed = beats_of("NNNvNNN");
    const Step signed_off = signing(analysed, "Reader 1", 1e9);
    EXPECT_EQ(after(analysed, {signed_off}).reading.signature.value().name, "Reader 1");
    EXPECT_FALSE(after(analysed, {signed_off, {{Edit::Kind::note, 1, 0, "later"}}}).reading.signature);
    const Reading otherwise = after(beats_of("NNNnNNN"), {signed_off}).reading;
    EXPECT_FALSE(otherwise.signature);
    EXPECT_TRUE(otherwise.is_signature_void);
}

}  // namespace
}  // namespace tactus::test
