// A record's figures in words, which the window and the report both show as they are.
#pragma once

#include <QStringList>

#include "core/analysis/results.h"
#include "core/record/record.h"

namespace tactus::ui {

struct NamedFigure {
    QString name;
    QString value;
    std::optional<double> time_s;  ///< where it is to be seen
};

struct FigureGroup {
    QString title;
    std::vector<NamedFigure> figures;
    QString remark;  ///< why some are missing, or to be doubted
};

/// Rate, beats, V, S, atrial fibrillation and pauses, the recording, intervals and variability.
std::vector<FigureGroup> figure_groups(const Results& results, const Interpretation& interpretation,
                                       const RecordInfo& info);

/// For results that end before the record does. First comes how far they go, in place of the recording's figures.
std::vector<FigureGroup> provisional_figure_groups(const Results& results, const Interpretation& interpretation,
                                                   const RecordInfo& info);

/// How often each kind occurs, and for how long in all.
FigureGroup event_figures(const Results& results);

QStringList hour_headings();

/// A row for each hour, and one for the whole.
std::vector<QStringList> hour_rows(const Results& results, const std::optional<StartTime>& start);

/// The same for results that end before the record does.
std::vector<QStringList> provisional_hour_rows(const Results& results, const std::optional<StartTime>& start);

/// The reader's, or else the file's.
QString patient_text(const Interpretation& interpretation, const RecordInfo& info);

/// `Unconfirmed`, or who has signed and when.
QString signature_text(const Reading& reading, bool is_anonymous = false);

}  // namespace tactus::ui
