#include "ui/variability/tachogram_view.h"

#include <QMouseEvent>

#include "ui/paper/variability_plots.h"
#include "ui/paper/wording.h"
#include "ui/review/dialogs.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr double title_px = 24;
constexpr double tab_px = 22;
constexpr double grip_px = 5;
constexpr double shortest_shown_s = 10;
constexpr double shortest_segment_s = 1;

std::string unused_name(std::span<const StudySegment> segments) {
    for (int number = 1;; ++number) {
        std::string name = QObject::tr("Segment %1").arg(number).toStdString();
        if (std::ranges::count(segments, name, &StudySegment::name) == 0) return name;
    }
}

}  // namespace

TachogramView::TachogramView(StudyState& state) : state_(state) {
    setObjectName("tachogram");
    setAccessibleName(tr("The intervals over time"));
    setFocusPolicy(Qt::StrongFocus);
    setMouseTracking(true);
    setMinimumSize(420, 170);
    connect(&state, &StudyState::changed, this, [this] {
        if (!state_.sheet()) zoomed_.reset();
        drag_.reset();
        update();
    });
    connect(&state, &StudyState::current_changed, this, qOverload<>(&QWidget::update));
}

TimeAxis TachogramView::axis() const {
    return {QRectF(rect()).adjusted(44, title_px + tab_px, -12, -20), zoomed_.value_or(TimeSpan{0, duration_s()})};
}

void TachogramView::paintEvent(QPaintEvent* /*event*/) {
    if (!state_.sheet()) return;
    QPainter painter(this);
    const Ink ink = screen_ink();
    const TimeAxis plot = axis();
    const QRectF title(4, 0, width() - 16, title_px);
    set_type(painter, 12, ink.quiet);
    const bool is_dragging = drag_ && drag_->span;
    painter.drawText(title, Qt::AlignVCenter,
                     is_dragging
                         ? tr("Intervals, ms: %1 chosen").arg(length_text(drag_->span->end_s - drag_->span->start_s))
                         : tr("Intervals, ms"));
    draw_tachogram_legend(painter, ink, title);
    const TimeAxis tabs{{plot.rect.left(), title_px, plot.rect.width(), tab_px}, plot.span};
    const std::vector<StudySegment>& segments = state_.segments();
    const size_t held = is_dragging && drag_->holds != Drag::Holds::nothing ? drag_->segment.value_or(segments.size())
                                                                            : segments.size();
    for (size_t i = 0; i < segments.size(); ++i) {
        if (i != held)
            draw_segment(painter, ink, tabs, plot.rect.bottom(), segments[i], !is_dragging && i == state_.current());
    }
    if (is_dragging)
        draw_segment(painter, ink, tabs, plot.rect.bottom(),
                     {held < segments.size() ? segments[held].name : "", *drag_->span}, true);
    draw_tachogram(painter, ink, plot, state_.sheet()->study.tachogram);
    draw_time_labels(painter, ink, {plot.rect.translated(0, plot.rect.height() + 1), plot.span}, state_.sheet()->start);
}

/// The current segment goes before those that it overlaps.
TachogramView::Drag TachogramView::drag_from(QPointF point) const {
    const TimeAxis plot = axis();
    const std::vector<StudySegment>& segments = state_.segments();
    Drag drag{.from = point};
    for (size_t step = 0; step < segments.size(); ++step) {
        const size_t i = (state_.current() + step) % segments.size();
        const double left = plot.x_of(segments[i].span.start_s);
        const double right = plot.x_of(segments[i].span.end_s);
        const bool has_grips = right - left > 4 * grip_px;
        if (has_grips && std::abs(point.x() - left) <= grip_px) return {Drag::Holds::start, i, point};
        if (has_grips && std::abs(point.x() - right) <= grip_px) return {Drag::Holds::end, i, point};
        if (!drag.segment && point.x() >= left && point.x() <= right) drag.segment = i;
    }
    if (drag.segment && point.y() < plot.rect.top()) drag.holds = Drag::Holds::tab;
    return drag;
}

TimeSpan TachogramView::dragged_to(double x) const {
    const auto time_at = [this](double at) { return std::clamp(std::round(axis().time_at(at)), 0.0, duration_s()); };
    const TimeSpan before = drag_->segment ? state_.segments()[*drag_->segment].span : TimeSpan();
    if (drag_->holds == Drag::Holds::tab) {
        const double by_s = std::max(-before.start_s, std::min(std::round((x - drag_->from.x()) / axis().px_a_second()),
                                                               duration_s() - before.end_s));
        return {before.start_s + by_s, before.end_s + by_s};
    }
    const double fixed_s = drag_->holds == Drag::Holds::nothing ? time_at(drag_->from.x())
                           : drag_->holds == Drag::Holds::start ? before.end_s
                                                                : before.start_s;
    return {std::min(fixed_s, time_at(x)), std::max(fixed_s, time_at(x))};
}

void TachogramView::mousePressEvent(QMouseEvent* event) {
    if (state_.sheet() && event->button() == Qt::LeftButton) drag_ = drag_from(event->position());
}

void TachogramView::mouseMoveEvent(QMouseEvent* event) {
    if (!drag_) {
        const Drag::Holds holds = drag_from(event->position()).holds;
        return setCursor(holds == Drag::Holds::nothing ? Qt::CrossCursor
                         : holds == Drag::Holds::tab   ? Qt::OpenHandCursor
                                                       : Qt::SplitHCursor);
    }
    if (drag_->span || std::abs(event->position().x() - drag_->from.x()) > grip_px)
        drag_->span = dragged_to(event->position().x());
    update();
}

void TachogramView::mouseReleaseEvent(QMouseEvent* /*event*/) {
    const std::optional<Drag> drag = std::exchange(drag_, std::nullopt);
    if (drag && !drag->span && drag->segment) state_.set_current(*drag->segment);
    if (drag && drag->span && drag->span->end_s - drag->span->start_s >= shortest_segment_s) keep(*drag);
    update();
}

/// Changing one of the phases or windows makes them all the reader's own.
void TachogramView::keep(const Drag& drag) {
    const bool is_new = drag.holds == Drag::Holds::nothing;
    std::vector<StudySegment> segments = is_new ? state_.own_segments() : state_.segments();
    const StudySegment moved{is_new ? unused_name(segments) : segments[*drag.segment].name, *drag.span};
    if (!is_new) segments.erase(segments.begin() + static_cast<ptrdiff_t>(*drag.segment));
    const auto place = std::ranges::upper_bound(segments, moved.span.start_s, {},
                                                [](const StudySegment& one) { return one.span.start_s; });
    const auto index = static_cast<size_t>(place - segments.begin());
    segments.insert(place, moved);
    state_.set_own_segments(std::move(segments), index);
}

void TachogramView::mouseDoubleClickEvent(QMouseEvent* event) {
    if (!state_.sheet()) return;
    if (event->position().y() < axis().rect.top()) return rename();
    emit moment_chosen(std::clamp(axis().time_at(event->position().x()), 0.0, duration_s()));
}

void TachogramView::rename() {
    if (state_.segments().empty()) return;
    const size_t index = state_.current();
    ask_for_text(tr("Segment"), tr("Its name:"), qstring(state_.segments()[index].name), this,
                 [this, index](const std::string& name) {
                     std::vector<StudySegment> segments = state_.segments();
                     if (index >= segments.size() || name.empty()) return;
                     segments[index].name = name;
                     state_.set_own_segments(std::move(segments), index);
                 });
}

void TachogramView::show_span(TimeSpan span) {
    const double length_s = std::min(std::max(span.end_s - span.start_s, shortest_shown_s), duration_s());
    const double start_s = std::clamp(span.start_s, 0.0, duration_s() - length_s);
    zoomed_ = {start_s, start_s + length_s};
    update();
}

void TachogramView::wheelEvent(QWheelEvent* event) {
    const TimeAxis plot = axis();
    const double notches = (event->angleDelta().x() + event->angleDelta().y()) / 120.0;
    if (event->angleDelta().y() == 0 || event->modifiers().testFlag(Qt::ShiftModifier)) {
        const double by_s = -notches * plot.length_s() / 8;
        return show_span({plot.span.start_s + by_s, plot.span.end_s + by_s});
    }
    const double factor = std::max(std::pow(0.7, notches), shortest_shown_s / plot.length_s());
    const double at_s = plot.time_at(event->position().x());
    show_span({at_s + (plot.span.start_s - at_s) * factor, at_s + (plot.span.end_s - at_s) * factor});
}

void TachogramView::keyPressEvent(QKeyEvent* event) {
    std::vector<StudySegment> segments = state_.segments();
    const size_t current = state_.current();
    if (event->key() == Qt::Key_W) return show_span({0, duration_s()});
    if (segments.empty()) return QWidget::keyPressEvent(event);
    switch (event->key()) {
        case Qt::Key_Left:
            return state_.set_current(current - 1);
        case Qt::Key_Right:
            return state_.set_current(current + 1);
        case Qt::Key_Z:
            return show_span(segments[current].span);
        case Qt::Key_F2:
            return rename();
        case Qt::Key_Delete:
            segments.erase(segments.begin() + static_cast<ptrdiff_t>(current));
            return state_.set_own_segments(std::move(segments), current);
        default:
            return QWidget::keyPressEvent(event);
    }
}

}  // namespace tactus::ui
