#include "ui/paper/resting_sheet.h"

#include <QBuffer>
#include <QPdfWriter>

#include "core/base/statistics.h"
#include "core/filter/fir.h"
#include "core/record/staged_file.h"
#include "ui/paper/figures.h"
#include "ui/paper/wording.h"

namespace tactus::ui {
namespace {

constexpr double mm = 4;
constexpr double px_a_second = 25 * mm;
constexpr double line_px = 15;
constexpr double low_pass_hz = 40;

/// The first centimetre is the calibration pulse's.
constexpr QRectF grid(3 * mm, 40 * mm, 260 * mm, 150 * mm);
constexpr double trace_left = grid.left() + 10 * mm;

QString tr(const char* text) {
    return QObject::tr(text);
}

QString number_text(std::optional<double> value) {
    return value ? QString::number(std::lround(*value)) : "---";
}

void write_line(QPainter& painter, const QRectF& rect, const QString& text, Qt::Alignment side = Qt::AlignLeft) {
    painter.drawText(rect, static_cast<int>(side | Qt::AlignVCenter),
                     painter.fontMetrics().elidedText(text, Qt::ElideRight, qRound(rect.width())));
}

void draw_heading(QPainter& painter, const Ink& ink, const RestingSheet& sheet) {
    constexpr double value_left = 32 * mm;
    constexpr double findings_left = 72 * mm;
    constexpr size_t most_lines = 8;
    const QRectF title(grid.left(), 0, grid.width(), 24);
    set_type(painter, 16, ink.text, true);
    write_line(painter, title.adjusted(0, 0, -0.45 * title.width(), 0),
               sheet.patient.isEmpty() ? tr("Resting ECG") : sheet.patient);
    set_type(painter, 12, ink.text);
    write_line(painter, title.adjusted(0.57 * title.width(), 0, 0, 0), sheet.source, Qt::AlignRight);
    QRectF line(grid.left(), title.bottom() + 6, grid.width(), line_px);
    for (QRectF row = line; const auto& [name, value] : measurement_rows(sheet.ecg.measurements)) {
        set_type(painter, 12, ink.quiet);
        write_line(painter, row, name);
        set_type(painter, 12, ink.text, true);
        write_line(painter, row.translated(value_left, 0), value);
        row.translate(0, line_px + 2);
    }
    std::vector<resting::Finding> statements{sheet.ecg.rhythm};
    statements.insert(statements.end(), sheet.ecg.findings.begin(), sheet.ecg.findings.end());
    line.setLeft(grid.left() + findings_left);
    for (const resting::Finding& one : std::span(statements).first(std::min(statements.size(), most_lines))) {
        const QString text = QString::fromStdString(one.text);
        set_type(painter, 12, one.name == "arms-swapped" ? ink.warning : ink.text, true);
        write_line(painter, line, text);
        const double used = painter.fontMetrics().horizontalAdvance(text) + 10;
        set_type(painter, 11, ink.quiet);
        write_line(painter, line.adjusted(used, 0, 0, 0), QString::fromStdString(one.because));
        line.translate(0, line_px + (statements.size() < most_lines ? 2 : 0));
    }
}

void draw_grid(QPainter& painter, const Ink& ink) {
    // On a small screen, lines a millimetre apart would be a haze.
    const bool has_fine_lines = painter.transform().m11() * mm >= 3.5;
    for (const int step_mm : {1, 5}) {
        if (step_mm == 1 && !has_fine_lines) continue;
        painter.setPen(QPen(step_mm == 1 ? ink.fine_grid : ink.grid, step_mm == 1 ? 0.4 : 0.7));
        for (int at = 0; at * mm <= grid.width(); at += step_mm)
            painter.drawLine(QLineF(grid.left() + at * mm, grid.top(), grid.left() + at * mm, grid.bottom()));
        for (int at = 0; at * mm <= grid.height(); at += step_mm)
            painter.drawLine(QLineF(grid.left(), grid.top() + at * mm, grid.right(), grid.top() + at * mm));
    }
}

std::vector<float> low_passed(std::vector<float> trace) {
    FirFilter filter(
        design_fir_low_pass(low_pass_hz, taps_spanning(4 / low_pass_hz, resting::rate_hz), resting::rate_hz));
    if (!trace.empty()) trace.resize(trace.size() + filter.latency_samples(), trace.back());
    std::vector<float> smooth;
    filter.push(trace, smooth);
    return smooth;
}

class Rows {
public:
    Rows(QPainter& painter, const Ink& ink, const resting::RestingEcg& ecg, RestingStyle style, double px_a_mv)
        : painter_(painter), ink_(ink), ecg_(ecg), is_smooth_(style.is_smooth), px_a_mv_(px_a_mv) {}

    /// The leads follow one another in time, each for an equal part of the ten seconds.
    void draw(double zero_y, std::span<const size_t> places, double height) const {
        painter_.setPen(pen());
        const auto at = [&](double from_left_mm, double mv) {
            return QPointF(grid.left() + from_left_mm * mm, zero_y - mv * px_a_mv_);
        };
        painter_.drawPolyline(QPolygonF({at(1, 0), at(3, 0), at(3, 1), at(8, 1), at(8, 0), at(9.5, 0)}));
        const double each_s = resting::length_s / static_cast<double>(places.size());
        for (size_t column = 0; column < places.size(); ++column) {
            const size_t place = places[column];
            const double start_s = each_s * static_cast<double>(column);
            const double left = trace_left + start_s * px_a_second;
            painter_.setPen(pen());
            if (column > 0) painter_.drawLine(QLineF(left, zero_y - 3 * mm, left, zero_y + 3 * mm));
            draw_trace(place, {start_s, start_s + each_s}, zero_y);
            set_type(painter_, 12, ink_.text, true);
            const QString name = QString::fromStdString(std::string(lead_names[place]));
            painter_.drawText(QPointF(left + 5, zero_y - std::min(0.3 * height, 9 * mm)),
                              ecg_.leads.traces[place].empty() ? tr("%1: none").arg(name)
                              : ecg_.leads.is_derived[place]   ? name + '*'
                                                               : name);
        }
    }

private:
    QPen pen() const {
        return {ink_.trace, is_print(painter_) ? 0.22 * mm : 0, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin};
    }

    void draw_trace(size_t place, TimeSpan span, double zero_y) const {
        const std::vector<float> trace = is_smooth_ ? low_passed(ecg_.leads.traces[place]) : ecg_.leads.traces[place];
        const int64_t end = std::min(resting::samples_in(span.end_s), std::ssize(trace));
        std::vector<float> known{0};
        std::ranges::copy_if(trace, std::back_inserter(known), [](float mv) { return !std::isnan(mv); });
        const float level = ecg_.median.beats > 0 ? 0 : median(known);
        QPolygonF line;
        for (int64_t i = resting::samples_in(span.start_s); i <= end; ++i) {
            if (i == end || std::isnan(trace[i])) {
                painter_.drawPolyline(std::exchange(line, {}));
                continue;
            }
            line << QPointF(trace_left + static_cast<double>(i) / resting::rate_hz * px_a_second,
                            std::clamp(zero_y - (trace[i] - level) * px_a_mv_, grid.top(), grid.bottom()));
        }
    }

    QPainter& painter_;
    const Ink& ink_;
    const resting::RestingEcg& ecg_;
    bool is_smooth_;
    double px_a_mv_;
};

}  // namespace

RestingSheet sheet_of(resting::RestingEcg ecg, const RecordInfo& info) {
    const double start_s = ecg.leads.start_s;
    QString source = QString::fromStdString(std::filesystem::path(info.origin).filename().string());
    if (info.start) source += " · " + start_text(info.start->later_by(start_s));
    if (!info.start && start_s > 0) source += tr(" · from %1").arg(clock_text(start_s));
    return {std::move(ecg), patient_text({}, info), source,
            info.files.empty() ? std::vector<std::filesystem::path>{info.origin} : info.files};
}

std::vector<std::pair<QString, QString>> measurement_rows(const resting::Measurements& measured) {
    return {{tr("Heart rate"), number_text(measured.heart_rate_bpm) + " /min"},
            {"PR", number_text(measured.pr_ms) + " ms"},
            {"QRS", number_text(measured.qrs_ms) + " ms"},
            {"QT", number_text(measured.qt_ms) + " ms"},
            {tr("QTc, Fridericia"), number_text(measured.qtc_ms) + " ms"},
            {tr("QTc, Bazett"), number_text(measured.qtc_bazett_ms) + " ms"},
            {tr("P, QRS, T axes"), QString("%1, %2, %3°")
                                       .arg(number_text(measured.p_axis_deg), number_text(measured.qrs_axis_deg),
                                            number_text(measured.t_axis_deg))}};
}

void draw_resting_sheet(QPainter& painter, const Ink& ink, const RestingSheet& sheet, RestingStyle style) {
    const size_t rows = std::array{3, 6, 12}[static_cast<size_t>(style.layout)];
    const bool has_rhythm_strip = rows < lead::count;
    const double height = grid.height() / static_cast<double>(rows + (has_rhythm_strip ? 1 : 0));
    const double mm_a_mv = has_rhythm_strip ? 10 : 5;
    const resting::TwelveLeads& leads = sheet.ecg.leads;
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    draw_heading(painter, ink, sheet);
    draw_grid(painter, ink);
    const Rows printer(painter, ink, sheet.ecg, style, mm_a_mv * mm);
    const auto zero_of = [&](size_t row) {
        return grid.top() + mm * std::round((static_cast<double>(row) + 0.55) * height / mm);
    };
    for (size_t row = 0; row < rows; ++row) {
        std::vector<size_t> places;
        for (size_t place = row; place < lead::count; place += rows) places.push_back(place);
        printer.draw(zero_of(row), places, height);
    }
    const size_t rhythm_lead =
        !leads.traces[lead::ii].empty()
            ? size_t{lead::ii}
            : std::ranges::find_if_not(leads.traces, &std::vector<float>::empty) - leads.traces.begin();
    if (has_rhythm_strip) printer.draw(zero_of(rows), {&rhythm_lead, 1}, height);

    QStringList facts{QString("25 mm/s, %1 mm/mV").arg(mm_a_mv),
                      style.is_smooth ? tr("wander removed, 40 Hz low-pass") : tr("wander removed")};
    if (std::ranges::count(leads.is_derived, true) > 0) facts << tr("* derived");
    if (!leads.warnings.empty()) facts << tr("the order of the leads is a guess");
    if (sheet.ecg.has_own_borders) facts << tr("borders set by the reader");
    const QRectF foot(grid.left(), grid.bottom() + 4, grid.width(), line_px);
    set_type(painter, 10, ink.quiet);
    write_line(painter, foot, facts.join(" · "));
    write_line(painter, foot, tr("Unconfirmed. Tactus is not a certified medical device."), Qt::AlignRight);
    painter.restore();
}

void write_resting_sheets(std::span<const RestingSheet> sheets, RestingStyle style, bool is_letter,
                          const std::filesystem::path& path) {
    constexpr int dots_a_unit = 10;
    std::vector<std::filesystem::path> inputs;
    for (const RestingSheet& sheet : sheets) inputs.insert(inputs.end(), sheet.files.begin(), sheet.files.end());
    StagedFile file(path, {inputs});
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    QPdfWriter writer(&buffer);
    writer.setPageLayout({QPageSize(is_letter ? QPageSize::Letter : QPageSize::A4), QPageLayout::Landscape, {}});
    writer.setResolution(qRound(25.4 * mm * dots_a_unit));
    writer.setTitle(tr("Resting ECG"));
    writer.setCreator("Tactus");
    QPainter painter(&writer);
    painter.scale(dots_a_unit, dots_a_unit);
    const QSizeF spare = QSizeF(writer.width(), writer.height()) / dots_a_unit - resting_sheet_size;
    painter.translate(spare.width() / 2, spare.height() / 2);
    use_print_font(painter);
    for (const RestingSheet& sheet : sheets) {
        if (&sheet != sheets.data()) writer.newPage();
        draw_resting_sheet(painter, {}, sheet, style);
    }
    painter.end();
    file.write({buffer.data().constData(), static_cast<size_t>(buffer.size())});
    file.commit();
}

}  // namespace tactus::ui
