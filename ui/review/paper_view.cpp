#include "ui/review/paper_view.h"

#include <QWheelEvent>

#include "core/signal/lead_names.h"
#include "ui/paper/plots.h"
#include "ui/paper/wording.h"
#include "ui/review/unanalysed.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr double usual_mm_a_second = 25;
constexpr double shortest_s = 0.4;
constexpr double line_s = 60;
constexpr double line_px = 44;
constexpr int time_row_px = 18;
constexpr int own_row_px = 20;
constexpr int unanalysed_row_px = 13;
constexpr double least_px_for_letters = 220;
constexpr size_t most_lanes = 16;

}  // namespace

PaperView::PaperView(const Document& document, std::function<double()> px_a_mm)
    : document_(document), px_a_mm_(std::move(px_a_mm)) {
    setObjectName("paper");
    setAccessibleName(tr("ECG paper"));
    setAttribute(Qt::WA_OpaquePaintEvent);
    setFocusPolicy(Qt::StrongFocus);
    setMinimumSize(300, 150);
    connect(&document, &Document::filtered, this, [this] {
        lanes_.clear();
        update();
    });
    connect(&document, &Document::changed, this, qOverload<>(&QWidget::update));
    connect(&document, &Document::opened, this, [this] {
        lanes_.clear();
        channels_.clear();
        layout_ = twelve_leads().empty() ? PaperLayout::strip : PaperLayout::twelve_leads;
        reset_zoom();
        move_to(0);
    });
}

std::vector<size_t> PaperView::twelve_leads() const {
    std::vector<size_t> leads;
    const std::vector<Channel>& channels = document_.info().channels;
    for (size_t place = 0; place < lead::count; ++place) {
        const auto found = std::ranges::find_if(
            channels, [&](const Channel& one) { return is_ecg(one) && standard_lead_named(one.name) == place; });
        if (found == channels.end()) return {};
        leads.push_back(found - channels.begin());
    }
    return leads;
}

void PaperView::set_paper_layout(PaperLayout layout) {
    const double middle = middle_s();
    layout_ = layout;
    centre_on(middle);
}

void PaperView::set_channels(std::vector<size_t> channels) {
    channels_ = std::move(channels);
    channels_.resize(std::min(channels_.size(), most_lanes));
    move_to(start_s_);
}

void PaperView::set_gain(std::optional<double> mm_a_mv) {
    mm_a_mv_ = mm_a_mv;
    update();
}

std::vector<size_t> PaperView::disclosed_channels() const {
    return channels_.empty() ? std::vector{document_.results().summary.main_lead().value_or(0)} : channels_;
}

int PaperView::disclosure_lines() const {
    return std::max(1, static_cast<int>(height() / line_px) / static_cast<int>(std::max<size_t>(channels_.size(), 1)));
}

double PaperView::shown_s() const {
    return layout_ == PaperLayout::disclosure ? line_s * disclosure_lines() : length_s_;
}

void PaperView::move_to(double start_s) {
    if (!document_.is_open()) return;
    const bool is_lines = layout_ == PaperLayout::disclosure;
    const double last_s = document_.info().duration_s() - shown_s();
    start_s_ = std::max(0.0, is_lines ? line_s * std::min(std::round(start_s / line_s), std::ceil(last_s / line_s))
                                      : std::min(start_s, last_s));
    update();
    emit moved();
}

void PaperView::centre_on(double time_s) {
    move_to(time_s - shown_s() / 2);
}

void PaperView::show_span(TimeSpan wanted) {
    constexpr double longest_whole_s = 60;
    constexpr double with_margins = 1.25;
    if (layout_ == PaperLayout::disclosure) layout_ = PaperLayout::strip;
    reset_zoom();
    const double length_s = wanted.end_s - wanted.start_s;
    if (length_s > longest_whole_s) return centre_on(wanted.start_s + length_s_ / 4);
    if (with_margins * length_s > length_s_) zoom(with_margins * length_s / length_s_, middle_s());
    centre_on((wanted.start_s + wanted.end_s) / 2);
}

void PaperView::zoom(double factor, double about_s) {
    if (!document_.is_open() || layout_ == PaperLayout::disclosure) return;
    const double share = (about_s - start_s_) / length_s_;
    length_s_ =
        std::clamp(length_s_ * factor, shortest_s, std::max({document_.info().duration_s(), length_s_, shortest_s}));
    is_zoomed_ = true;
    move_to(about_s - share * length_s_);
}

void PaperView::reset_zoom() {
    const double middle = middle_s();
    const bool was_at_start = start_s_ == 0 && !is_zoomed_;
    length_s_ = (width() - gutter_px) / (usual_mm_a_second * px_a_mm_());
    is_zoomed_ = false;
    was_at_start ? move_to(0) : centre_on(middle);
}

void PaperView::resizeEvent(QResizeEvent* /*event*/) {
    if (!is_zoomed_) reset_zoom();
}

void PaperView::wheelEvent(QWheelEvent* event) {
    const double steps = (event->angleDelta().x() + event->angleDelta().y()) / 120.0;
    if (event->modifiers() & Qt::ControlModifier)
        return zoom(std::pow(1.3, -steps),
                    start_s_ + (event->position().x() - gutter_px) / (width() - gutter_px) * length_s_);
    move_to(start_s_ - steps * (layout_ == PaperLayout::disclosure ? line_s : 0.1 * length_s_));
}

void PaperView::keyPressEvent(QKeyEvent* event) {
    const double step_s = layout_ == PaperLayout::disclosure ? line_s : 0.1 * length_s_;
    switch (event->key()) {
        case Qt::Key_Left:
            return move_to(start_s_ - step_s);
        case Qt::Key_Right:
            return move_to(start_s_ + step_s);
        case Qt::Key_PageUp:
            return move_to(start_s_ - shown_s());
        case Qt::Key_PageDown:
            return move_to(start_s_ + shown_s());
        case Qt::Key_Home:
            return move_to(0);
        case Qt::Key_End:
            return move_to(1e12);
        default:
            QWidget::keyPressEvent(event);
    }
}

const PaperLane* PaperView::lane_at(QPointF point) const {
    // Above and below the lanes, the nearest one that spans the whole width counts.
    const auto distance = [&](const PaperLane& lane) {
        const bool is_beside = point.x() < lane.rect.left() || point.x() > lane.rect.right();
        return std::abs(point.y() - lane.rect.center().y()) + (is_beside ? 1e6 : 0);
    };
    return lanes_.empty() ? nullptr : &*std::ranges::min_element(lanes_, {}, distance);
}

std::vector<size_t> PaperView::shown_channels() const {
    if (!channels_.empty()) return channels_;
    std::vector<size_t> channels(std::min(document_.info().channels.size(), most_lanes));
    std::iota(channels.begin(), channels.end(), 0);
    return channels;
}

std::optional<double> PaperView::px_a_mv() const {
    return mm_a_mv_ ? std::optional(*mm_a_mv_ * px_a_mm_()) : std::nullopt;
}

void PaperView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    const Ink ink = screen_ink();
    painter.fillRect(rect(), ink.paper);
    lanes_.clear();
    set_type(painter, 15, ink.quiet);
    if (!document_.is_open())
        return painter.drawText(rect(), Qt::AlignCenter,
                                tr("Open a record, or drop one here.\nTactus recordings, tables, WFDB, EDF, DICOM, "
                                   "XDF, lists of RR intervals and more"));
    try {
        layout_ == PaperLayout::disclosure ? draw_disclosure(painter, ink) : draw_strip(painter, ink);
    } catch (const InputError& error) {
        set_type(painter, 15, ink.technical);
        painter.drawText(rect(), Qt::AlignCenter | Qt::TextWordWrap, qstring(error.what()));
    }
    if (overlay) overlay(painter);
}

void PaperView::draw_strip(QPainter& painter, const Ink& ink) {
    const int own_px = document_.own_annotations().empty() ? 0 : own_row_px;
    const auto band = [&](double top, double tall) {
        return TimeAxis{QRectF(gutter_px, top, width() - gutter_px, tall), span()};
    };
    const TimeAxis paper = band(label_row_px + own_px, height() - label_row_px - own_px - time_row_px);
    draw_paper_grid(painter, ink, paper, px_a_mv().value_or(0));
    draw_events(painter, ink, paper, true);
    const auto add_lane = [&](size_t channel, size_t row, size_t rows, size_t column, size_t columns) {
        const double tall = paper.rect.height() / static_cast<double>(rows);

        // The columns share what there is of the record, or the last of them would lie past its end.
        const double filled =
            std::clamp(paper.x_of(document_.info().duration_s()) - gutter_px, 1.0, paper.rect.width());
        const double wide = columns == 1 ? paper.rect.width() : filled / static_cast<double>(columns);
        const QRectF rect(gutter_px + wide * static_cast<double>(column),
                          paper.rect.top() + tall * static_cast<double>(row), wide, tall);
        lanes_.emplace_back(document_.overview(), channel,
                            TimeAxis{rect, {paper.time_at(rect.left()), paper.time_at(rect.right())}}, px_a_mv());
    };
    if (const std::vector<size_t> twelve = twelve_leads(); layout_ == PaperLayout::twelve_leads && !twelve.empty()) {
        for (size_t i = 0; i < twelve.size(); ++i) add_lane(twelve[i], i % 3, 4, i / 3, 4);
        add_lane(channels_.empty() ? twelve[1] : channels_[0], 3, 4, 0, 1);
    } else {
        const std::vector<size_t> channels = shown_channels();
        for (size_t i = 0; i < channels.size(); ++i) add_lane(channels[i], i, channels.size(), 0, 1);
    }
    const Interpretation& interpretation = document_.interpretation();
    for (const PaperLane& lane : lanes_) {
        Ink own = ink;
        own.trace = colour_of(lane.about.kind());
        lane.draw_trace(painter, own);
        lane.draw_name(painter, ink, lane.rect.left() > gutter_px ? lane.rect.left() + 5 : 8);
        if (lane.rect.left() > gutter_px)
            painter.fillRect(QRectF(std::round(lane.rect.left()), lane.rect.top(), 1, lane.rect.height()), ink.quiet);
        if (lane.rect.width() != paper.rect.width() || paper.rect.height() < least_px_for_letters) continue;
        const std::span<const CompactBeat> beats = interpretation.beats_in({start_s_ - 1, span().end_s + 1});
        lane.draw_waves(painter, ink, beats, paper.px_a_second() > 200);
        if (!beats.empty() && beats[0].channel == lane.channel)
            lane.draw_blocked_p(painter, ink, interpretation.blocked_p_s);
    }
    draw_beat_labels(painter, ink, band(0, label_row_px), interpretation.beats_in(span()));
    draw_unanalysed(painter, ink, band(0, label_row_px), document_);
    if (own_px > 0) draw_own_annotations(painter, ink, band(label_row_px, own_px));
    draw_time_labels(painter, ink, band(paper.rect.bottom(), time_row_px), interpretation.start);
}

void PaperView::draw_disclosure(QPainter& painter, const Ink& ink) {
    const std::vector<size_t> channels = disclosed_channels();
    const double tall = 1.0 * height() / disclosure_lines();
    for (int line = 0; line < disclosure_lines() && start_s_ + line * line_s < document_.info().duration_s(); ++line) {
        const TimeAxis axis{QRectF(gutter_px, line * tall, width() - gutter_px, tall),
                            {start_s_ + line * line_s, start_s_ + (line + 1) * line_s}};
        draw_events(painter, ink, axis, false);
        draw_unanalysed(painter, ink, {axis.rect.adjusted(0, tall - unanalysed_row_px, 0, 0), axis.span}, document_);
        for (const CompactBeat& beat : document_.interpretation().beats_in(axis.span)) {
            QColor tint = ink.of_label(beat.label);
            tint.setAlpha(90);
            if (beat.label != 'N' && beat.label != 'Q')
                painter.fillRect(QRectF(axis.x_of(beat.time_s) - 3, line * tall + 2, 7, tall - 4), tint);
        }
        const double lane_px = tall / static_cast<double>(channels.size());
        for (size_t i = 0; i < channels.size(); ++i) {
            const QRectF rect(gutter_px, line * tall + lane_px * static_cast<double>(i), width() - gutter_px, lane_px);
            lanes_.emplace_back(document_.overview(), channels[i], TimeAxis{rect, axis.span}, std::nullopt)
                .draw_trace(painter, ink);
            set_type(painter, 10, ink.quiet);
            if (line == 0 || channels.size() > 1)
                painter.drawText(QRectF(0, rect.top() + 14, gutter_px - 6, rect.height() - 14),
                                 Qt::AlignRight | Qt::AlignVCenter, shown_name(lanes_.back().about));
        }
        set_type(painter, 11, ink.text);
        painter.drawText(QRectF(0, line * tall + 2, gutter_px - 6, 30), Qt::AlignRight | Qt::TextWordWrap,
                         moment_text(axis.span.start_s, document_.interpretation().start));
        if (channels.size() > 1) painter.fillRect(QRectF(0, std::round((line + 1) * tall) - 1, width(), 1), ink.rule);
    }
}

void PaperView::draw_events(QPainter& painter, const Ink& ink, const TimeAxis& axis, bool with_names) const {
    std::array<double, 3> taken_until{};
    const auto write = [&](double x, const QString& text, const QColor& colour) {
        auto* row = std::ranges::find_if(taken_until, [&](double until) { return until <= x; });
        if (!with_names || row == taken_until.end()) return;
        set_type(painter, 12, colour);
        const QString shown = painter.fontMetrics().elidedText(text.simplified(), Qt::ElideRight, 320);
        painter.drawText(QPointF(x + 5, axis.rect.bottom() - 8 - 15 * static_cast<double>(row - taken_until.begin())),
                         shown);
        *row = x + 12 + painter.fontMetrics().horizontalAdvance(shown);
    };
    for (const Event& event : document_.interpretation().events) {
        if (*event.end_s < axis.span.start_s || event.start_s > axis.span.end_s) continue;
        const double left = std::max(axis.x_of(event.start_s), axis.rect.left());
        const double wide = std::max(std::min(axis.x_of(*event.end_s), axis.rect.right()) - left, 1.0);
        painter.fillRect(QRectF(left, axis.rect.bottom() - 3, wide, 3), event_colour(ink, event.kind));
        if (wide > 30) write(left, event_title(event.kind), event_colour(ink, event.kind));
    }
    for (const ChosenStrip& strip : document_.interpretation().reading.strips) {
        if (strip.span.end_s < axis.span.start_s || strip.span.start_s > axis.span.end_s) continue;
        const double left = std::max(axis.x_of(strip.span.start_s), axis.rect.left());
        painter.fillRect(QRectF(left, axis.rect.top(), std::max(axis.x_of(strip.span.end_s) - left, 3.0), 3),
                         ink.technical);
        write(left, tr("In the report"), ink.technical);
    }
    for (const Annotation& note : document_.interpretation().notes) {
        if (!axis.span.contains(note.time_s)) continue;
        painter.fillRect(QRectF(std::round(axis.x_of(note.time_s)), axis.rect.top(), 1, axis.rect.height()),
                         ink.recovery);
        write(axis.x_of(note.time_s), qstring(note.text), ink.recovery);
    }
}

void PaperView::draw_own_annotations(QPainter& painter, const Ink& ink, const TimeAxis& axis) const {
    set_type(painter, 11, ink.quiet);
    painter.drawText(QRectF(8, 0, gutter_px, label_row_px), Qt::AlignVCenter, "Tactus");
    painter.drawText(QRectF(8, axis.rect.top(), gutter_px, axis.rect.height()), Qt::AlignVCenter, tr("File"));
    const std::vector<Annotation>& all = document_.own_annotations();
    double free_x = 0;
    for (auto a = std::ranges::lower_bound(all, start_s_, {}, &Annotation::time_s);
         a != all.end() && a->time_s < span().end_s; ++a) {
        const bool is_beat = a->beat_class().has_value();
        const double x = axis.x_of(a->time_s) - 4;
        if ((is_beat && axis.px_a_second() < 22) || (!is_beat && (x < free_x || a->text.empty()))) continue;
        const QString text = is_beat
                                 ? QString(QChar(a->symbol))
                                 : painter.fontMetrics().elidedText(qstring(a->text).simplified(), Qt::ElideRight, 200);
        painter.setPen(is_beat ? ink.of_label(*a->beat_class()) : ink.technical);
        painter.drawText(QPointF(x, axis.rect.bottom() + (is_beat ? -6 : 12)), text);
        if (!is_beat) free_x = x + 10 + painter.fontMetrics().horizontalAdvance(text);
    }
}

}  // namespace tactus::ui
