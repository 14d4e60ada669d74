#include "ui/paper/figures.h"

#include <QDateTime>

#include "ui/paper/wording.h"

namespace tactus::ui {
namespace {

QString tr(const char* text) {
    return QObject::tr(text);
}

QString figure_text(std::optional<double> value, const QString& unit = {}, int decimals = 0) {
    return value ? (QString::number(*value, 'f', decimals) + ' ' + unit).trimmed() : "---";
}

NamedFigure count_figure(const QString& name, int64_t count) {
    return {name, QString::number(count)};
}

NamedFigure timed_figure(const QString& name, const QString& value, double time_s,
                         const std::optional<StartTime>& start) {
    return {name, tr("%1 at %2").arg(value, moment_text(time_s, start)), time_s};
}

FigureGroup rate_figures(const Results& results, const std::optional<StartTime>& start) {
    const auto extreme = [&](const QString& name, const std::optional<RateAt>& rate) {
        return rate ? timed_figure(name, figure_text(rate->bpm, "/min"), rate->time_s, start)
                    : NamedFigure{name, "---"};
    };
    const Period& whole = results.whole;
    FigureGroup group{tr("Rate"),
                      {{tr("Mean"), figure_text(whole.mean_bpm, "/min")},
                       extreme(tr("Lowest"), whole.lowest),
                       extreme(tr("Highest"), whole.highest),
                       count_figure(tr("Beats"), whole.beats)}};
    const std::array classes{tr("N, normal"), tr("S, supraventricular"), tr("V, ventricular"), tr("F, fusion"),
                             tr("Q, paced or unknown")};
    for (size_t i = 0; i < classes.size(); ++i) {
        if (const int64_t count = results.summary.count_of(beat_labels[i]); count > 0)
            group.figures.push_back(count_figure(classes[i], count));
    }
    return group;
}

FigureGroup ectopy_figures(const QString& title, QChar label, const Ectopy& ectopy,
                           const std::optional<StartTime>& start) {
    FigureGroup group{
        title,
        {{tr("%1 burden").arg(label), QString("%1 (%2)").arg(ectopy.beats).arg(figure_text(ectopy.percent, "%", 2))},
         count_figure(tr("%1 singles").arg(label), ectopy.singles),
         count_figure(tr("%1 couplets").arg(label), ectopy.couplets),
         count_figure(tr("%1 runs").arg(label), ectopy.runs)}};
    if (!ectopy.longest || !ectopy.fastest) return group;
    group.figures.push_back(timed_figure(tr("Longest %1 run").arg(label), tr("%1 beats").arg(ectopy.longest->beats),
                                         ectopy.longest->span.start_s, start));
    group.figures.push_back(timed_figure(tr("Fastest %1 run").arg(label), figure_text(ectopy.fastest->bpm(), "/min"),
                                         ectopy.fastest->span.start_s, start));
    return group;
}

FigureGroup af_and_pause_figures(const Period& whole, const std::optional<StartTime>& start) {
    FigureGroup group{
        tr("Atrial fibrillation and pauses"),
        {{tr("AF burden"),
          whole.af_s ? QString("%1 (%2)").arg(clock_text(*whole.af_s), figure_text(whole.af_percent, "%", 1)) : "---"},
         {tr("Pauses"), figure_text(whole.pauses)}}};
    if (const std::optional<TimeSpan>& pause = whole.longest_pause)
        group.figures.push_back(timed_figure(tr("Longest pause"), figure_text(pause->end_s - pause->start_s, "s", 2),
                                             pause->start_s, start));
    return group;
}

FigureGroup recording_figures(const Results& results, const Interpretation& interpretation) {
    const double length_s = interpretation.duration_s;
    FigureGroup group{tr("Recording"),
                      {{tr("Length"), clock_text(length_s)},
                       {tr("Usable"), clock_text(results.whole.usable_s) + " (" +
                                          figure_text(100 * results.whole.usable_s / length_s, "%", 1) + ')'}}};
    if (interpretation.start)
        group.figures.insert(group.figures.begin(), {tr("Started"), start_text(*interpretation.start)});
    return group;
}

FigureGroup interval_figures(const Results& results, const RecordInfo& info) {
    const Intervals& intervals = results.intervals;
    const std::optional<size_t> lead = results.summary.main_lead();
    const std::optional<double> millivolts = lead ? millivolts_per_unit(info.channels[*lead]) : std::nullopt;
    return {
        tr("Intervals, medians"),
        {{"PR", figure_text(intervals.pr_ms, "ms")},
         {"QRS", figure_text(intervals.qrs_ms, "ms")},
         {"QT, QTc", figure_text(intervals.qt_ms) + ", " + figure_text(intervals.qtc_ms, "ms")},
         {"ST", millivolts && intervals.st_level ? figure_text(*intervals.st_level * *millivolts, "mV", 2) : "---"}}};
}

FigureGroup variability_figures(const Results& results) {
    const Variability& hrv = results.variability;
    return {tr("Variability"),
            {{"SDNN", figure_text(hrv.sdnn_ms, "ms", 1)},
             {"RMSSD", figure_text(hrv.rmssd_ms, "ms", 1)},
             {"pNN50", figure_text(hrv.pnn50_percent, "%", 1)},
             {"SD1, SD2", figure_text(hrv.sd1_ms, {}, 1) + ", " + figure_text(hrv.sd2_ms, "ms", 1)},
             {"LF, HF", figure_text(hrv.lf_ms2) + ", " + figure_text(hrv.hf_ms2, "ms²")},
             {"LF/HF", figure_text(hrv.lf_hf, {}, 2)},
             {tr("Beats corrected"), figure_text(results.corrected_percent, "%", 1)}},
            QString::fromStdString(results.variability_warning)};
}

QStringList period_cells(const QString& title, const Period& period) {
    const auto bpm = [](const std::optional<RateAt>& rate) {
        return figure_text(rate ? std::optional(rate->bpm) : std::nullopt);
    };
    QStringList cells{title,
                      figure_text(period.usable_s / 60),
                      QString::number(period.beats),
                      bpm(period.lowest),
                      figure_text(period.mean_bpm),
                      bpm(period.highest)};
    for (const Ectopy& ectopy : {period.ventricular, period.supraventricular})
        cells << QString::number(ectopy.beats) << QString::number(ectopy.couplets) << QString::number(ectopy.runs);
    return cells << figure_text(period.pauses) << figure_text(period.af_percent, {}, 1);
}

}  // namespace

std::vector<FigureGroup> figure_groups(const Results& results, const Interpretation& interpretation,
                                       const RecordInfo& info) {
    const std::optional<StartTime>& start = interpretation.start;
    std::vector<FigureGroup> groups{
        rate_figures(results, start),
        ectopy_figures(tr("Ventricular ectopy"), 'V', results.whole.ventricular, start),
        ectopy_figures(tr("Supraventricular ectopy"), 'S', results.whole.supraventricular, start),
        af_and_pause_figures(results.whole, start),
        recording_figures(results, interpretation),
        interval_figures(results, info),
        variability_figures(results)};

    // Heart sound and a bare list of intervals give no classes.
    if ((interpretation.has_rhythms && !interpretation.leads.empty()) ||
        results.whole.ventricular.beats + results.whole.supraventricular.beats > 0)
        return groups;
    for (FigureGroup& group : std::span(groups).subspan(1, 2)) {
        for (NamedFigure& figure : group.figures) figure.value = "---";
    }
    return groups;
}

std::vector<FigureGroup> provisional_figure_groups(const Results& results, const Interpretation& interpretation,
                                                   const RecordInfo& info) {
    std::vector<FigureGroup> groups = figure_groups(results, interpretation, info);
    std::erase_if(groups, [](const FigureGroup& group) { return group.title == tr("Recording"); });
    const QString extent =
        tr("%1 of %2").arg(clock_text(results.whole.span.end_s), clock_text(interpretation.duration_s));
    groups.insert(groups.begin(), {tr("Provisional"), {{tr("Analysed"), extent}}});
    return groups;
}

FigureGroup event_figures(const Results& results) {
    FigureGroup group{tr("Episodes")};
    for (const Burden& burden : results.burdens)
        group.figures.push_back(
            {event_title(burden.kind), QString("%1×, %2").arg(burden.count).arg(length_text(burden.total_s))});
    return group;
}

QStringList hour_headings() {
    return {tr("From"),          tr("Usable\nminutes"), tr("Beats"),       tr("Lowest\nrate"), tr("Mean\nrate"),
            tr("Highest\nrate"), tr("V\nbeats"),        tr("V\ncouplets"), tr("V\nruns"),      tr("S\nbeats"),
            tr("S\ncouplets"),   tr("S\nruns"),         tr("Pauses"),      tr("AF\n%")};
}

std::vector<QStringList> hour_rows(const Results& results, const std::optional<StartTime>& start) {
    std::vector<QStringList> rows;
    for (const Period& hour : results.hours) {
        const double from_s = hour.span.start_s;
        rows.push_back(
            period_cells(start ? moment_text(from_s, start).remove(5, 3) : tr("%1 h").arg(from_s / 3600), hour));
    }
    rows.push_back(period_cells(tr("All"), results.whole));
    return rows;
}

std::vector<QStringList> provisional_hour_rows(const Results& results, const std::optional<StartTime>& start) {
    std::vector<QStringList> rows = hour_rows(results, start);
    rows.back()[0] = tr("So far");
    return rows;
}

QString patient_text(const Interpretation& interpretation, const RecordInfo& info) {
    if (interpretation.reading.patient) return QString::fromStdString(*interpretation.reading.patient).simplified();
    QStringList parts = QString::fromStdString(info.patient).split('\n', Qt::SkipEmptyParts);
    for (const auto& [key, value] : info.details) {
        if (info.patient.find(value) == std::string::npos)
            parts << QString("%1: %2").arg(QString::fromStdString(key), QString::fromStdString(value));
    }
    return parts.join("; ").simplified();
}

QString signature_text(const Reading& reading, bool is_anonymous) {
    constexpr double latest_unix_s = 1e11;
    if (!reading.signature) return tr("Unconfirmed");
    if (is_anonymous) return tr("Signed");
    const auto when =
        QDateTime::fromSecsSinceEpoch(std::llround(std::clamp(reading.signature->unix_s, 0.0, latest_unix_s)));
    return tr("Signed by %1, %2")
        .arg(QString::fromStdString(reading.signature->name).simplified(), when.toString("yyyy-MM-dd HH:mm t"));
}

}  // namespace tactus::ui
