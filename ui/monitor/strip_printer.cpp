#include "ui/monitor/strip_printer.h"

#include <QPrinter>
#include <QPrinterInfo>

#include "core/base/input_error.h"
#include "core/monitor/rhythm_title.h"
#include "ui/paper/rhythm_strip.h"
#include "ui/shared/figure.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

namespace fs = std::filesystem;

RhythmStrip::Trace last_seconds(const TraceArea::Visible& visible) {
    const Trace& trace = *visible.trace;
    const int64_t first = visible.end_sample - std::llround(RhythmStrip::length_s * trace.channel.rate_hz);
    RhythmStrip::Trace copy{shown_name(trace.channel), trace.channel};
    for (int64_t i = first; i < visible.end_sample; ++i) copy.values.push_back(trace.at(i));
    for (PeakMark mark : trace.marks()) {
        mark.sample -= first;
        if (mark.sample >= 0 && mark.sample < std::ssize(copy.values) &&
            (mark.name == spike_mark || mark.name == unseen_spike_mark || names_a_class(mark.name)))
            copy.marks.push_back(mark);
    }
    return copy;
}

QStringList lines_of(const BedSnapshot& now) {
    QStringList numbers;
    for (const Vital& figure : vitals) {
        if (!figure.of(now.readings)) continue;
        const bool is_derived = &figure == &vital(VitalId::breaths) && now.readings.is_breathing_derived;
        numbers << QString("%1 %2 %3%4")
                       .arg(figure.name, text_of(figure, now.readings), figure.unit,
                            is_derived ? StripPrinter::tr(" (from the ECG)") : QString());
    }
    QStringList states{qstring(rhythm_title(now.readings))};
    for (const Alarm& alarm : now.alarms) {
        if (!alarm.is_over) states << priority_sign(alarm.priority()) + ' ' + qstring(alarm.text());
    }
    states.removeAll(QString());
    return {states.join("     "), numbers.join("     ")};
}

QString title_of(const BedSnapshot& now, const QDateTime& end) {
    QStringList parts{qstring(now.patient.name), end.toString("yyyy-MM-dd HH:mm:ss")};
    if (now.protocol.current) parts << qstring(now.protocol.phases[*now.protocol.current].name);
    for (const OpenSource& source : now.sources)
        parts << (source.is_emulated ? StripPrinter::tr("EMULATED") : qstring(source.spec.protocol().badge));
    parts.removeAll(QString());
    parts.removeDuplicates();
    return parts.join("  ·  ");
}

fs::path free_name(const fs::path& folder, const std::string& stem) {
    std::error_code ignored;
    fs::create_directories(folder, ignored);
    fs::path path = folder / (stem + ".pdf");
    for (int number = 2; fs::exists(path, ignored); ++number) path = folder / fmt::format("{}_{}.pdf", stem, number);
    return path;
}

/// Gives what to tell the user.
QString keep_and_print(const RhythmStrip& strip, const fs::path& path) {
    write_rhythm_strip(strip, path);
    const QString kept = qstring(path.string());
    const QPrinterInfo usual = QPrinterInfo::defaultPrinter();
    if (usual.isNull()) return StripPrinter::tr("There is no default printer. The strip is in %1").arg(kept);
    QPrinter printer(usual, QPrinter::HighResolution);
    printer.setFullPage(true);
    if (!draw_rhythm_strip(strip, printer))
        throw InputError("{} does not take it, but it is in {}", usual.printerName().toStdString(), path.string());
    return StripPrinter::tr("The strip is sent to the printer %1, and kept in %2").arg(usual.printerName(), kept);
}

}  // namespace

StripPrinter::StripPrinter(const BedView& bed, const TraceArea& traces, fs::path folder)
    : bed_(bed), traces_(traces), folder_(std::move(folder)) {}

void StripPrinter::print(const QString& filter, const std::optional<QDateTime>& frozen_at) {
    const QDateTime end = frozen_at.value_or(QDateTime::currentDateTime());
    RhythmStrip strip{title_of(bed_.now(), end), frozen_at ? QStringList() : lines_of(bed_.now()), filter};
    for (const TraceArea::Visible& visible : traces_.visible_traces()) strip.traces.push_back(last_seconds(visible));
    if (strip.traces.empty()) return emit told(tr("There is no trace to print."), false);
    const auto message = std::make_shared<QString>();
    const std::string stem = end.toString("yyyy-MM-dd_HH-mm-ss").toStdString() + "_strip";
    jobs_.run(
        this, [=, folder = folder_] { *message = keep_and_print(strip, free_name(folder, stem)); },
        [=, this](const QString& problem) {
            emit told(problem.isEmpty() ? *message : tr("Cannot print the strip. %1").arg(problem), !problem.isEmpty());
        });
}

}  // namespace tactus::ui
