#include <fmt/core.h>

#include "core/analysis/analyze_record.h"
#include "core/analysis/corrected.h"
#include "core/analysis/interpret_record.h"
#include "core/record/formats.h"
#include "core/review/comparison.h"
#include "core/review/episodes.h"
#include "core/review/templates.h"
#include "tests/support/files.h"
#include "tests/support/folds.h"

namespace tactus::test {
namespace {

using corrections::Step;

/// Relabels a template or rejects an episode, each time whichever puts the most V beats right by the reference.
class ScriptedReader {
public:
    ScriptedReader(Interpretation analysed, std::vector<Annotation> reference)
        : analysed_(std::move(analysed)), now_(analysed_), reference_(std::move(reference)) {
        std::ranges::copy_if(reference_, std::back_inserter(ventricular_),
                             [](const Annotation& one) { return one.beat_class() == 'V'; });
    }

    /// False if nothing is left that helps.
    bool act() {
        std::vector<Step> offered;
        for (const review::Template& one : review::templates_of(now_))
            offered.push_back(review::labelling(now_, one, one.label == 'V' ? 'N' : 'V'));
        for (const Event& event : now_.events)
            offered.push_back(review::rejecting(now_, review::episode_of(now_, event)));
        const Step& best = *std::ranges::max_element(offered, {}, [&](const Step& step) { return gain_of(step); });
        if (gain_of(best) <= 0) return false;
        steps_.push_back(best);
        now_ = corrected(analysed_, steps_);
        return true;
    }

    Tally ventricular() const { return review::compare(reference_, annotations_of(now_, false)).score.classes['V']; }

private:
    int gain_of(const Step& step) const {
        constexpr double same_beat_s = 0.15;
        int gain = 0;
        for (const corrections::Edit& edit : step) {
            if (edit.kind != corrections::Edit::Kind::label) continue;
            const auto near =
                std::ranges::lower_bound(ventricular_, edit.time_s - same_beat_s, {}, &Annotation::time_s);
            const bool is = near != ventricular_.end() && near->time_s < edit.time_s + same_beat_s;
            const bool was_called = now_.beats_in({edit.time_s, edit.time_s})[0].label == 'V';
            gain += static_cast<int>((edit.text == "V") == is) - static_cast<int>(was_called == is);
        }
        return gain;
    }

    Interpretation analysed_;
    Interpretation now_;
    std::vector<Annotation> reference_;
    std::vector<Annotation> ventricular_;
    std::vector<Step> steps_;
};

Tally sum_of(Tally one, Tally other) {
    return {one.truth + other.truth, one.found + other.found, one.hits + other.hits};
}

TEST(ReaderAccuracy, ThirtyActionsARecordPutTheVentricularBeatsOfUnseenPatientsRight) {
    NEEDS_DATA();
    constexpr int most_actions = 30;
    Tally before;
    Tally after;
    int all_actions = 0;
    for (const std::filesystem::path& file : std::filesystem::directory_iterator(data("svdb"))) {
        if (file.extension() != ".hea") continue;
        const auto record = open_record(file);
        ScriptedReader reader(*interpret_record(*record, leads_to_analyze(*record, ""), {.models = unseen(file)}),
                              own_annotations(*record));
        const Tally own_before = reader.ventricular();
        int actions = 0;
        while (actions < most_actions && reader.act()) ++actions;
        fmt::print("{}: {} errors, and {} after {} actions\n", file.stem().string(), own_before.errors(),
                   reader.ventricular().errors(), actions);
        before = sum_of(before, own_before);
        after = sum_of(after, reader.ventricular());
        all_actions += actions;
    }
    fmt::print("V F1 {:.1f}, and {:.1f} after {} actions\n", before.f1(), after.f1(), all_actions);
    EXPECT_GE(after.f1(), 96);
}

}  // namespace
}  // namespace tactus::test
