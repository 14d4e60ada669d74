#include "ui/paper/rhythm_strip.h"

#include <QBuffer>
#include <QLocale>
#include <QPdfWriter>

#include "core/record/staged_file.h"
#include "ui/paper/ecg_paper.h"

namespace tactus::ui {
namespace {

/// The drawing's units, which are about a screen's pixels.
constexpr double mm = 4;
constexpr int pdf_dots_an_inch = 1016;
constexpr double px_a_second = 25 * mm;
constexpr double px_a_mv = 10 * mm;
constexpr double margin_px = 8 * mm;
constexpr double heading_px = 25 * mm;

/// At the left, for the calibration pulse.
constexpr double lead_in_s = 0.4;

/// Six of these fit on A4 or Letter. With fewer traces the lanes grow, up to the second height.
constexpr double least_lane_px = 25 * mm;
constexpr double most_lane_px = 40 * mm;
constexpr size_t lanes_a_page = 6;

void draw_trace(QPainter& painter, const Ink& ink, const RhythmStrip::Trace& trace, const TimeAxis& lane, bool is_top) {
    double lowest = INFINITY;
    double highest = -lowest;
    for (const float value : trace.values) {
        lowest = std::fmin(lowest, value);
        highest = std::fmax(highest, value);
    }
    const std::optional<double> millivolts = is_ecg(trace.channel) ? millivolts_per_unit(trace.channel) : std::nullopt;
    const double gain =
        millivolts ? px_a_mv * *millivolts : 0.7 * lane.rect.height() / std::max(highest - lowest, 1e-12);
    const auto x_of = [&](auto sample) { return lane.x_of(static_cast<double>(sample) / trace.channel.rate_hz); };
    painter.setPen(QPen(ink.trace, 0.25 * mm, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    QPolygonF line;
    for (size_t i = 0; i <= trace.values.size(); ++i) {
        if (i < trace.values.size() && !std::isnan(trace.values[i])) {
            line << QPointF(x_of(i), lane.rect.center().y() - (trace.values[i] - (lowest + highest) / 2) * gain);
        } else if (!line.isEmpty()) {
            painter.drawPolyline(std::exchange(line, {}));
        }
    }
    if (millivolts) {
        const double foot = lane.rect.top() + 5 * mm * std::ceil((lane.rect.height() + px_a_mv) / (10 * mm));
        const auto at = [&](double time_s, double mv) { return QPointF(lane.x_of(time_s), foot - mv * px_a_mv); };
        painter.drawPolyline(
            QPolygonF({at(-0.36, 0), at(-0.28, 0), at(-0.28, 1), at(-0.08, 1), at(-0.08, 0), at(-0.02, 0)}));
    }
    set_type(painter, 12, ink.text, true);
    painter.drawText(lane.rect.topLeft() + QPointF(4, 15),
                     millivolts ? trace.name : QObject::tr("%1, not to scale").arg(trace.name));
    for (const PeakMark& mark : trace.marks) {
        if (!names_a_class(mark.name)) {
            draw_pacer_tick(painter, ink, {x_of(mark.sample), lane.rect.bottom()}, mark.name == unseen_spike_mark);
        } else if (is_top) {
            draw_class_letter(painter, ink, mark.name[0], {x_of(mark.sample), lane.rect.top() - 10});
        }
    }
}

void draw_page(QPainter& painter, const RhythmStrip& strip, std::span<const RhythmStrip::Trace> traces, QSizeF page) {
    const Ink ink;
    const double wide = (lead_in_s + RhythmStrip::length_s) * px_a_second;
    const double left = (page.width() - wide) / 2;
    const auto write = [&](double y, const QString& text) {
        painter.drawText(QPointF(left, y), painter.fontMetrics().elidedText(text, Qt::ElideRight, qRound(wide)));
    };
    set_type(painter, 17, ink.text, true);
    write(margin_px + 17, strip.title);
    set_type(painter, 12, ink.text);
    for (int i = 0; i < strip.lines.size(); ++i) write(margin_px + 38 + 17 * i, strip.lines[i]);

    const double top = margin_px + heading_px;
    const double room = (page.height() - top - margin_px - 5 * mm) / static_cast<double>(traces.size());
    const double tall = std::clamp(5 * mm * std::floor(room / (5 * mm)), least_lane_px, most_lane_px);
    const TimeAxis paper{{left, top, wide, tall * static_cast<double>(traces.size())},
                         {-lead_in_s, RhythmStrip::length_s}};
    draw_paper_grid(painter, ink, paper, px_a_mv);
    for (size_t i = 0; i < traces.size(); ++i)
        draw_trace(painter, ink, traces[i], {{left, top + tall * static_cast<double>(i), wide, tall}, paper.span},
                   i == 0);
    set_type(painter, 11, ink.quiet);
    write(paper.rect.bottom() + 16,
          QObject::tr("25 mm/s, 10 mm/mV, %1. Tactus is not a certified medical device.").arg(strip.filter));
}

}  // namespace

bool draw_rhythm_strip(const RhythmStrip& strip, QPagedPaintDevice& device) {
    device.setPageOrientation(QPageLayout::Landscape);
    QPainter painter;
    if (!painter.begin(&device)) return false;
    const double scale = device.logicalDpiX() / (25.4 * mm);
    painter.scale(scale, scale);
    use_plain_glyphs(painter);
    painter.setRenderHint(QPainter::Antialiasing);
    for (size_t first = 0; first < strip.traces.size(); first += lanes_a_page) {
        if (first > 0) device.newPage();
        const auto traces = std::span(strip.traces).subspan(first, std::min(lanes_a_page, strip.traces.size() - first));
        draw_page(painter, strip, traces, QSizeF(device.width(), device.height()) / scale);
    }
    return painter.end();
}

void write_rhythm_strip(const RhythmStrip& strip, const std::filesystem::path& path) {
    StagedFile file(path);
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    QPdfWriter writer(&buffer);
    const bool is_letter = QLocale().measurementSystem() == QLocale::ImperialUSSystem;
    writer.setPageLayout({QPageSize(is_letter ? QPageSize::Letter : QPageSize::A4), QPageLayout::Landscape, {}});
    writer.setResolution(pdf_dots_an_inch);
    writer.setTitle(QObject::tr("Rhythm strip"));
    writer.setCreator("Tactus");
    draw_rhythm_strip(strip, writer);
    file.write({buffer.data().constData(), static_cast<size_t>(buffer.size())});
    file.commit();
}

}  // namespace tactus::ui
