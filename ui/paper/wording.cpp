#include "ui/paper/wording.h"

#include <QObject>

#include "core/monitor/alarm.h"

namespace tactus::ui {
namespace {

QString figure_text(std::optional<double> value, const QString& unit, int decimals = 0) {
    return value ? (QString::number(*value, 'f', decimals) + ' ' + unit).trimmed() : "---";
}

}  // namespace

QString clock_text(double time_s, int decimals) {
    const auto scale = static_cast<int64_t>(std::pow(10, decimals));
    const auto ticks = static_cast<int64_t>(std::max(time_s, 0.0) * static_cast<double>(scale) + 1e-3);
    const int64_t seconds = ticks / scale;
    const auto digits = [](int64_t number, int count) { return QString::number(number).rightJustified(count, '0'); };
    const QString minutes = seconds >= 3600 ? QString::number(seconds / 3600) + ':' + digits(seconds / 60 % 60, 2)
                                            : QString::number(seconds / 60);
    return minutes + ':' + digits(seconds % 60, 2) + (decimals > 0 ? '.' + digits(ticks % scale, decimals) : QString());
}

QString length_text(double length_s) {
    if (length_s < 100) return QObject::tr("%1 s").arg(length_s, 0, 'f', length_s < 10 ? 1 : 0);
    return length_s < 6000 ? QObject::tr("%1 min").arg(length_s / 60, 0, 'f', 0)
                           : QObject::tr("%1 h").arg(length_s / 3600, 0, 'f', 1);
}

QString event_title(EventKind kind) {
    const auto* alarm = std::ranges::find(alarm_infos, kind, &AlarmInfo::event);
    if (alarm != alarm_infos.end()) return QString::fromUtf8(alarm->title.data(), std::ssize(alarm->title));
    using enum EventKind;
    static constexpr auto titles =
        std::to_array<std::pair<EventKind, const char*>>({{block1, "First-degree block"},
                                                          {brady, "Bradycardia"},
                                                          {tachy, "Tachycardia"},
                                                          {pause, "Pause"},
                                                          {no_capture, "Pacing without capture"},
                                                          {v_run, "Ventricular run"},
                                                          {svt, "Supraventricular tachycardia"},
                                                          {r_on_t, "R on T"},
                                                          {couplet, "Ventricular couplet"},
                                                          {bigeminy, "Ventricular bigeminy"},
                                                          {trigeminy, "Ventricular trigeminy"},
                                                          {s_run, "Supraventricular run"},
                                                          {paced, "Paced rhythm"},
                                                          {gap, "Gap"}});
    const auto* title = std::ranges::find(titles, kind, &std::pair<EventKind, const char*>::first);
    return title == titles.end() ? QString::fromStdString(std::string(event_name(kind))) : QObject::tr(title->second);
}

std::vector<ResultRow> result_rows(const review::Results& results, const RecordInfo& info) {
    const Summary& summary = results.summary;
    const Intervals& intervals = results.intervals;
    const Variability& hrv = results.variability;
    const auto tr = [](const char* text) { return QObject::tr(text); };
    std::vector<ResultRow> rows{
        {tr("Rate")},
        {tr("Mean"), figure_text(summary.heart_rate_bpm(), "/min")},
        {tr("Lowest, highest"), figure_text(results.lowest_bpm, {}) + ", " + figure_text(results.highest_bpm, "/min")},
        {tr("Beats"), QString::number(summary.beat_count())}};
    const std::array classes{tr("N, normal"), tr("S, supraventricular"), tr("V, ventricular"), tr("F, fusion"),
                             tr("Q, paced or unknown")};
    for (size_t i = 0; i < classes.size(); ++i) {
        if (const int64_t count = summary.count_of(beat_labels[i]); count > 0)
            rows.push_back({classes[i], QString::number(count)});
    }
    const std::optional<size_t> lead = summary.main_lead();
    const std::optional<double> millivolts = lead ? millivolts_per_unit(info.channels[*lead]) : std::nullopt;
    const QString st =
        millivolts && intervals.st_level ? figure_text(*intervals.st_level * *millivolts, "mV", 2) : "---";
    rows.insert(rows.end(), {{tr("Intervals, medians")},
                             {"PR", figure_text(intervals.pr_ms, "ms")},
                             {"QRS", figure_text(intervals.qrs_ms, "ms")},
                             {"QT, QTc", figure_text(intervals.qt_ms, {}) + ", " + figure_text(intervals.qtc_ms, "ms")},
                             {"ST", st},
                             {tr("Variability")},
                             {"SDNN", figure_text(hrv.sdnn_ms, "ms", 1)},
                             {"RMSSD", figure_text(hrv.rmssd_ms, "ms", 1)},
                             {"pNN50", figure_text(hrv.pnn50_percent, "%", 1)},
                             {"SD1, SD2", figure_text(hrv.sd1_ms, {}, 1) + ", " + figure_text(hrv.sd2_ms, "ms", 1)},
                             {"LF, HF", figure_text(hrv.lf_ms2, {}) + ", " + figure_text(hrv.hf_ms2, "ms²")},
                             {"LF/HF", figure_text(hrv.lf_hf, {}, 2)}});
    if (!results.burdens.empty()) rows.push_back({tr("Events")});
    for (const review::Burden& burden : results.burdens) {
        rows.push_back(
            {event_title(burden.kind),
             QString("%1×, %2, %3")
                 .arg(burden.count)
                 .arg(length_text(burden.total_s), figure_text(100 * burden.total_s / info.duration_s(), "%", 1))});
    }
    return rows;
}

}  // namespace tactus::ui
