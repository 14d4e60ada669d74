#include "ui/paper/report_strips.h"

#include "ui/paper/ecg_paper.h"
#include "ui/paper/wording.h"

namespace tactus::ui {
namespace {

constexpr double mm = Sheets::mm;
constexpr double row = Sheets::row;
constexpr double line_mm = 175;
constexpr double longest_at_full_speed_s = 33;
constexpr double longest_whole_s = 600;

/// So that the beats at both ends of an episode are seen.
constexpr double margin_s = 0.5;

/// On a longer strip it would not be clear which part each caption is about.
constexpr double longest_joined_s = 6;

constexpr double most_overflow = 1.3;
constexpr size_t most_diary_strips = 12;

/// One line shows what such a rhythm is, however long it goes on.
bool is_steady(EventKind kind) {
    using enum EventKind;
    return !is_stillness(kind) && std::ranges::count(std::array{vf, vt, v_run, svt, s_run}, kind) == 0;
}

ChosenStrip strip_at(double time_s, const QString& caption) {
    return {{time_s, time_s}, caption.toStdString()};
}

/// One run may be the worst tachycardia, the worst run of PVCs and the highest rate. It is printed once.
void join_last_with_its_twin(std::vector<ChosenStrip>& strips) {
    const ChosenStrip& last = strips.back();
    const auto twin = std::ranges::find_if(strips.begin(), strips.end() - 1, [&](const ChosenStrip& strip) {
        const bool is_short = strip.span.end_s - strip.span.start_s <= longest_joined_s;
        return is_short && strip.span.start_s - margin_s <= last.span.start_s &&
               last.span.end_s <= strip.span.end_s + margin_s;
    });
    if (twin == strips.end() - 1) return;
    twin->caption += " · " + last.caption;
    strips.pop_back();
}

}  // namespace

ChosenStrip strip_of(const Interpretation& interpretation, const Event& event) {
    constexpr double longest_steady_s = 13;
    constexpr double onset_s = 11;
    const review::Episode episode = review::episode_of(interpretation, event);
    const QString caption = event_title(event.kind) + ": " + episode_text(episode);
    if (!is_steady(event.kind) || episode.length_s() <= longest_steady_s) return {episode.span, caption.toStdString()};
    return {{event.start_s, event.start_s + onset_s}, QObject::tr("%1; its onset").arg(caption).toStdString()};
}

std::vector<ChosenStrip> usual_strips(const Interpretation& interpretation, const Results& results,
                                      std::span<const Annotation> diary) {
    std::vector<ChosenStrip> strips;
    for (const Burden& burden : results.burdens) {
        if (burden.kind >= EventKind::noise) continue;
        const TimeSpan worst = review::episodes_of(interpretation, burden.kind)[0].span;
        strips.push_back(strip_of(interpretation, {burden.kind, worst.start_s, worst.end_s}));
        if (burden.count > 1)
            strips.back().caption += QObject::tr(" (the worst of %1)").arg(burden.count).toStdString();
        join_last_with_its_twin(strips);
    }
    for (const auto& [title, rate] : {std::pair(QObject::tr("Lowest rate"), results.whole.lowest),
                                      {QObject::tr("Highest rate"), results.whole.highest}}) {
        if (!rate) continue;
        strips.push_back(strip_at(rate->time_s, QString("%1: %2 /min").arg(title).arg(rate->bpm, 0, 'f', 0)));
        join_last_with_its_twin(strips);
    }
    const auto ventricular = std::ranges::find(interpretation.beats, 'V', &CompactBeat::label);
    if (ventricular != interpretation.beats.end())
        strips.push_back(strip_at(ventricular->time_s, QObject::tr("The first ventricular beat")));

    // An alarm's strip would repeat its event's.
    for (size_t count = 0; const Annotation& note : diary) {
        if (!note.text.starts_with(alarm_note_prefix) && count++ < most_diary_strips)
            strips.push_back(
                strip_at(note.time_s, QObject::tr("Note: %1").arg(QString::fromStdString(note.text).left(200))));
    }
    return strips;
}

StripPrinter::StripPrinter(Sheets& sheets, const review::Overview& overview, const Interpretation& interpretation,
                           QString filter)
    : sheets_(sheets), overview_(overview), interpretation_(interpretation), filter_(std::move(filter)) {}

void StripPrinter::print(const ChosenStrip& strip, std::span<const size_t> leads) {
    constexpr Scale full{25, 10, 25};
    constexpr Scale compressed{6.25, 5, 17.5};
    constexpr size_t leads_a_strip = 3;
    const QString caption = QString::fromStdString(strip.caption);
    const double length_s = strip.span.end_s - strip.span.start_s;
    if (length_s > longest_whole_s) {
        print_lines(QObject::tr("%1; its start").arg(caption), {strip.span.start_s, strip.span.start_s}, leads, full);
        print_lines(QObject::tr("%1; its end").arg(caption), {strip.span.end_s, strip.span.end_s}, leads, full);
    } else if (length_s > longest_at_full_speed_s) {
        print_lines(caption, strip.span, leads.first(1), compressed);
    } else {
        for (size_t first = 0; first < leads.size(); first += leads_a_strip)
            print_lines(caption, strip.span, leads.subspan(first, std::min(leads_a_strip, leads.size() - first)), full);
    }
}

void StripPrinter::print_lines(const QString& caption, TimeSpan wanted, std::span<const size_t> leads, Scale scale) {
    constexpr double square_s = 0.2;
    const double line_s = line_mm / scale.mm_a_second;
    const int lines = static_cast<int>(std::ceil((wanted.end_s - wanted.start_s + 2 * margin_s) / line_s));
    const double centred_s = (wanted.start_s + wanted.end_s - lines * line_s) / 2;
    const double start_s =
        square_s *
        std::ceil(std::max(0.0, std::min(centred_s, interpretation_.duration_s - lines * line_s)) / square_s - 1e-6);
    const double line_height = scale.lane_mm * mm * static_cast<double>(leads.size()) + 2 * row;
    sheets_.keep_together(2 * row + std::min(lines, 2) * line_height);

    // As an ECG machine does, so that a tall trace stays out of the captions.
    for (const size_t lead : leads) {
        const review::Extremes range = overview_.columns(lead, {start_s, start_s + lines * line_s}, 1)[0];
        const double tall_mv =
            (range.highest - range.lowest) * millivolts_per_unit(overview_.record().info().channels[lead]).value_or(0);
        if (tall_mv * scale.mm_a_mv <= most_overflow * scale.lane_mm) continue;
        scale.mm_a_mv /= 2;
        break;
    }

    const bool is_calibrated = std::ranges::all_of(
        leads, [&](size_t lead) { return millivolts_per_unit(overview_.record().info().channels[lead]).has_value(); });
    const QString gain = is_calibrated ? QString("%1 mm/mV").arg(scale.mm_a_mv) : QObject::tr("no calibration");
    set_type(sheets_.painter, 12, sheets_.ink.text, true);
    sheets_.paragraph(moment_text(wanted.start_s, interpretation_.start) + " · " + caption.simplified());
    set_type(sheets_.painter, 10, sheets_.ink.quiet);
    sheets_.line(sheets_.take(row - 4), QString("%1 mm/s, %2, %3").arg(scale.mm_a_second).arg(gain, filter_));
    for (int line = 0; line < lines; ++line)
        print_line({start_s + line * line_s, start_s + (line + 1) * line_s}, wanted, leads, scale);
    sheets_.take(6);
}

void StripPrinter::print_line(TimeSpan span, TimeSpan marked, std::span<const size_t> leads, Scale scale) {
    QPainter& painter = sheets_.painter;
    const Ink& ink = sheets_.ink;
    const double lane = scale.lane_mm * mm;
    const double px_a_mv = scale.mm_a_mv * mm;
    const QRectF block = sheets_.take(lane * static_cast<double>(leads.size()) + 2 * row);
    const auto band = [&](double top, double height) {
        return TimeAxis{{block.right() - line_mm * mm, block.top() + top, line_mm * mm, height}, span};
    };
    draw_beat_labels(painter, ink, band(0, row), interpretation_.beats_in(span));
    const TimeAxis paper = band(row, lane * static_cast<double>(leads.size()));

    // Millimetres at any scale.
    const double stretch = scale.mm_a_second / 25;
    draw_paper_grid(painter, ink, {paper.rect, {span.start_s * stretch, span.end_s * stretch}}, 10 * mm);

    // A bar along the top shows what the caption is about.
    if (marked.end_s >= span.start_s && marked.start_s <= span.end_s && marked.end_s > 0) {
        const double left = paper.x_of(std::max(marked.start_s, span.start_s));
        painter.fillRect(
            QRectF(left, paper.rect.top(), std::max(paper.x_of(std::min(marked.end_s, span.end_s)) - left, 3.0), 2.5),
            ink.technical);
    }
    for (size_t i = 0; i < leads.size(); ++i) {
        const PaperLane trace(overview_, leads[i], band(row + lane * static_cast<double>(i), lane), px_a_mv, 4);
        trace.draw_trace(painter, ink);
        trace.draw_name(painter, ink, block.left());
    }
    draw_time_labels(painter, ink, band(row + paper.rect.height(), row), interpretation_.start);
}

}  // namespace tactus::ui
