#include "ui/paper/study_report.h"

#include <QBuffer>

#include "core/record/staged_file.h"
#include "ui/paper/figures.h"
#include "ui/paper/sheets.h"
#include "ui/paper/variability_plots.h"

namespace tactus::ui {
namespace {

constexpr size_t segments_side_by_side = 6;

/// With more, each gets a line of the main measures and no plots.
constexpr size_t most_segments_in_full = 24;
constexpr std::array main_measures{
    "start_s", "intervals", "corrected_percent", "mean_nn_ms", "sdnn_ms", "rmssd_ms", "lf_ms2", "hf_ms2", "lf_hf"};

constexpr double row = Sheets::row;

QString name_of(const SegmentVariability& segment) {
    return QString::fromStdString(segment.segment.name);
}

QString method_text(const StudySheet& record) {
    const Bands& bands = record.settings.bands;
    const std::optional<double> lambda = record.settings.detrending_lambda;
    return QObject::tr("%1. %2. VLF from %3, LF from %4, HF from %5 to %6 Hz; by Welch's method unless marked.")
        .arg(record.study.tachogram.is_corrected ? QObject::tr("Artefacts are corrected after Lipponen and Tarvainen")
                                                 : QObject::tr("Every interval is taken as measured"),
             lambda ? QObject::tr("Detrended by smoothness priors, λ = %1").arg(*lambda) : QObject::tr("Not detrended"))
        .arg(bands.vlf_from_hz)
        .arg(bands.lf_from_hz)
        .arg(bands.hf_from_hz)
        .arg(bands.hf_to_hz);
}

void add_tachogram(Sheets& sheets, const StudySheet& record) {
    const QRectF band = sheets.take(190);
    const QRectF title(band.topLeft(), QSizeF(band.width(), row));
    set_type(sheets.painter, 12, sheets.ink.quiet);
    sheets.line(title, QObject::tr("Intervals, ms"));
    draw_tachogram_legend(sheets.painter, sheets.ink, title);
    const TimeAxis axis{band.adjusted(44, 2 * row + 2, 0, -row - 4), {0, record.duration_s}};
    for (const SegmentVariability& one : record.study.rows)
        draw_segment(sheets.painter, sheets.ink,
                     {{axis.rect.left(), axis.rect.top() - row, axis.rect.width(), row}, axis.span}, axis.rect.bottom(),
                     one.segment, false);
    draw_tachogram(sheets.painter, sheets.ink, axis, record.study.tachogram);
    draw_time_labels(sheets.painter, sheets.ink, {axis.rect.translated(0, axis.rect.height() + 1), axis.span},
                     record.start);
}

void add_side_by_side(Sheets& sheets, std::span<const SegmentVariability> segments,
                      const std::optional<StartTime>& start) {
    constexpr double title_width = 190;
    constexpr double line_height = 15.5;
    const auto write = [&](const QString& title, const auto& text_of) {
        const QRectF band = sheets.take(line_height);
        const double wide = (band.width() - title_width) / segments_side_by_side;
        sheets.line({band.topLeft(), QSizeF(title_width, line_height)}, title);
        for (double left = band.left() + title_width; const SegmentVariability& one : segments)
            sheets.line({std::exchange(left, left + wide) + 4, band.top(), wide - 4, line_height}, text_of(one),
                        Qt::AlignRight);
        sheets.rule({band.topLeft(), QSizeF(title_width + wide * static_cast<double>(segments.size()), line_height)});
    };
    sheets.take(8);
    sheets.keep_together(line_height * static_cast<double>(variability_columns().size() + 1));
    set_type(sheets.painter, 11, sheets.ink.text, true);
    write({}, name_of);
    set_type(sheets.painter, 11, sheets.ink.text);
    for (const VariabilityColumn& column : variability_columns())
        write(column_title(column, segments[0]),
              [&](const SegmentVariability& one) { return cell_text(column, one, start); });
}

void add_line_each(Sheets& sheets, const StudySheet& record) {
    QStringList headings{QObject::tr("Segment")};
    std::vector<QStringList> lines;
    lines.reserve(record.study.rows.size());
    set_type(sheets.painter, 11, sheets.ink.text, true);
    for (const SegmentVariability& one : record.study.rows)
        lines.push_back({sheets.painter.fontMetrics().elidedText(name_of(one).simplified(), Qt::ElideRight, 80)});
    for (const VariabilityColumn& column : variability_columns()) {
        if (std::ranges::count(main_measures, column.name) == 0) continue;
        headings << column_title(column, {}).replace(", ", "\n");
        for (size_t i = 0; i < lines.size(); ++i) lines[i] << cell_text(column, record.study.rows[i], record.start);
    }
    sheets.table(headings, lines, false);
}

void add_record(Sheets& sheets, const StudySheet& record) {
    const std::span<const SegmentVariability> rows = record.study.rows;
    sheets.heading(QObject::tr("Heart-rate variability"));
    set_type(sheets.painter, 11, sheets.ink.quiet);
    sheets.paragraph(method_text(record));
    add_tachogram(sheets, record);
    const bool is_in_full = rows.size() <= most_segments_in_full;
    if (!is_in_full) add_line_each(sheets, record);
    for (size_t first = 0; is_in_full && first < rows.size(); first += segments_side_by_side)
        add_side_by_side(sheets, rows.subspan(first, std::min(segments_side_by_side, rows.size() - first)),
                         record.start);
    sheets.take(8);
    set_type(sheets.painter, 11, sheets.ink.quiet);
    for (const SegmentVariability& one : rows) {
        if (!one.warning.empty()) sheets.paragraph(name_of(one) + ": " + QString::fromStdString(one.warning) + '.');
    }
    for (const SegmentVariability& one : rows.first(is_in_full ? rows.size() : 0)) {
        constexpr double plot_height = 205;
        if (!one.measures.rmssd_ms) continue;
        sheets.heading(name_of(one), plot_height);
        draw_segment_plots(sheets.painter, sheets.ink, sheets.take(plot_height), one, record.study.tachogram, false);
    }
}

}  // namespace

StudySheet sheet_of(Study study, const StudyChoice& choice, const Interpretation& interpretation,
                    const RecordInfo& info) {
    QStringList subject{QString::fromStdString(std::filesystem::path(info.origin).filename().string()),
                        patient_text(interpretation, info)};
    subject.removeAll(QString());
    return {std::move(study),     choice.settings(interpretation.speed()),
            subject.join(" · "),  interpretation.duration_s,
            interpretation.start, info.files};
}

void write_study_report(std::span<const StudySheet> records, bool is_letter, const std::filesystem::path& path) {
    std::vector<std::filesystem::path> inputs;
    for (const StudySheet& record : records) inputs.insert(inputs.end(), record.files.begin(), record.files.end());
    StagedFile file(path, {inputs});
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    {
        QPdfWriter writer(&buffer);
        writer.setTitle(QObject::tr("Heart-rate variability"));
        writer.setCreator("Tactus");
        Sheets sheets(writer, is_letter, records[0].subject, {});
        for (const StudySheet& record : records) {
            if (&record != records.data()) sheets.new_page(record.subject);
            add_record(sheets, record);
        }
    }
    file.write({buffer.data().constData(), static_cast<size_t>(buffer.size())});
    file.commit();
}

}  // namespace tactus::ui
