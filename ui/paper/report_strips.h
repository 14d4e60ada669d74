// Chooses the report's strips where the reader has not, and prints each one whole.
#pragma once

#include "core/analysis/results.h"
#include "core/review/overview.h"
#include "ui/paper/sheets.h"

namespace tactus::ui {

/// All of a short episode. Of a long one it is the onset, and says so.
ChosenStrip strip_of(const Interpretation& interpretation, const Event& event);

/// The worst episode of each kind, the lowest and highest rate, the first V beat and the first of the diary.
std::vector<ChosenStrip> usual_strips(const Interpretation& interpretation, const Results& results,
                                      std::span<const Annotation> diary);

class StripPrinter {
public:
    /// `filter` names what the overview's record has passed through. All must outlive it.
    StripPrinter(Sheets& sheets, const review::Overview& overview, const Interpretation& interpretation,
                 QString filter);

    /// Up to half a minute is at 25 mm/s, and up to ten minutes at a quarter of that. Of more, both ends are shown.
    void print(const ChosenStrip& strip, std::span<const size_t> leads);

private:
    struct Scale {
        double mm_a_second;
        double mm_a_mv;
        double lane_mm;
    };

    void print_lines(const QString& caption, TimeSpan wanted, std::span<const size_t> leads, Scale scale);
    void print_line(TimeSpan span, TimeSpan marked, std::span<const size_t> leads, Scale scale);

    Sheets& sheets_;
    const review::Overview& overview_;
    const Interpretation& interpretation_;
    QString filter_;
};

}  // namespace tactus::ui
