#include "ui/review/paper_editor.h"

#include <QMenu>
#include <QMouseEvent>

#include "core/review/templates.h"
#include "ui/paper/plots.h"
#include "ui/paper/wording.h"
#include "ui/review/dialogs.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

using corrections::Edit;

constexpr double grip_px = 9;
constexpr double least_drag_px = 4;

constexpr std::array point_titles{"Start of P", "P",          "End of P", "Start of QRS", "Q", "R",
                                  "S",          "End of QRS", "T",        "End of T",     "U"};

bool is_label_key(int key) {
    return key < 128 && beat_labels.find(static_cast<char>(key)) != std::string_view::npos;
}

}  // namespace

PaperEditor::PaperEditor(Document& document, PaperView& paper) : QObject(&paper), document_(document), paper_(paper) {
    paper.installEventFilter(this);
    paper.overlay = [this](QPainter& painter) { draw(painter); };
    connect(&document, &Document::opened, this, [this] {
        selected_.reset();
        calipers_.reset();
        episode_.reset();
    });
    paper.setMouseTracking(true);
}

std::optional<TimeSpan> PaperEditor::selection() const {
    if (!calipers_) return std::nullopt;
    return TimeSpan{std::max(0.0, std::min(calipers_->from_s, calipers_->to_s)),
                    std::max(calipers_->from_s, calipers_->to_s)};
}

void PaperEditor::select_beat(double time_s) {
    const CompactBeat* beat = beat_near(time_s, 0.15);
    selected_ = beat ? std::optional(Handle{beat->time_s}) : std::nullopt;
    paper_.update();
}

void PaperEditor::select_episode(const std::optional<review::Episode>& episode) {
    episode_ = episode;
    dragged_end_.reset();
    if (episode) selected_.reset();
    paper_.update();
}

void PaperEditor::choose_strip() {
    if (!document_.is_open()) return;
    constexpr double usual_strip_s = 6;
    const double middle_s = paper_.middle_s();
    const TimeSpan span = selection().value_or(TimeSpan{middle_s - usual_strip_s / 2, middle_s + usual_strip_s / 2});
    const QString rhythm =
        rhythm_text(document_.interpretation(), document_.results().rates_bpm, (span.start_s + span.end_s) / 2);
    ask_for_text(tr("Strip for the report"), tr("Its caption:"), rhythm, &paper_,
                 [this, span](const std::string& caption) {
                     document_.edit({{Edit::Kind::strip, span.start_s, span.end_s, caption}});
                 });
}

void PaperEditor::relabel_shape(const CompactBeat& example, char label) {
    for (const review::Template& one : review::templates_of(document_.interpretation())) {
        if (one.shape == example.shape && one.label == example.label)
            return document_.edit(review::labelling(document_.interpretation(), one, label));
    }
}

std::optional<double TimeSpan::*> PaperEditor::episode_end_at(QPointF point) const {
    if (!episode_ || paper_.paper_layout() != PaperLayout::strip || point.y() < paper_.labels_bottom())
        return std::nullopt;
    for (const auto end : {&TimeSpan::start_s, &TimeSpan::end_s}) {
        if (std::abs(paper_.lanes()[0].x_of(episode_->span.*end) - point.x()) < grip_px) return end;
    }
    return std::nullopt;
}

bool PaperEditor::eventFilter(QObject* /*watched*/, QEvent* event) {
    if (!document_.is_open() || paper_.lanes().empty()) return false;
    const QEvent::Type type = event->type();
    if (type == QEvent::ShortcutOverride || type == QEvent::KeyPress) {
        const auto& key = *static_cast<QKeyEvent*>(event);
        if (key.modifiers() & Qt::ControlModifier) return false;
        if (type == QEvent::KeyPress) return take_key(key.key());

        // With a beat chosen, S is its class and not the alarms' silence.
        if (selected_ && is_label_key(key.key())) event->accept();
        return false;
    }
    if (type == QEvent::ContextMenu) show_menu(static_cast<QContextMenuEvent*>(event)->pos());
    const auto* mouse = dynamic_cast<QMouseEvent*>(event);
    if (mouse && type == QEvent::MouseMove && !mouse->buttons())
        paper_.setCursor(episode_end_at(mouse->position()) ? Qt::SizeHorCursor : Qt::ArrowCursor);
    if (!mouse || !((mouse->button() | mouse->buttons()) & Qt::LeftButton)) return type == QEvent::ContextMenu;
    if (type == QEvent::MouseButtonPress) press(mouse->position());
    if (type == QEvent::MouseMove) drag(mouse->position());
    if (type == QEvent::MouseButtonRelease) release();
    if (type == QEvent::MouseButtonDblClick) double_click(mouse->position());
    paper_.update();
    return true;
}

const CompactBeat* PaperEditor::beat_near(double time_s, double reach_s) const {
    const std::span<const CompactBeat> near = document_.interpretation().beats_in({time_s - reach_s, time_s + reach_s});
    return near.empty() ? nullptr : &*std::ranges::min_element(near, {}, [&](const CompactBeat& b) {
        return std::abs(b.time_s - time_s);
    });
}

std::optional<PaperEditor::Handle> PaperEditor::handle_at(QPointF point) const {
    const PaperLane& lane = *paper_.lane_at(point);
    const double time_s = lane.time_at(point.x());
    if (paper_.paper_layout() == PaperLayout::disclosure) return std::nullopt;
    if (point.y() < paper_.labels_bottom()) {
        const CompactBeat* beat = beat_near(time_s, grip_px / lane.px_a_second());
        return beat ? std::optional(Handle{beat->time_s}) : std::nullopt;
    }
    std::optional<Handle> nearest;
    double least_px = grip_px;
    for (const CompactBeat& beat : document_.interpretation().beats_in({time_s - 1, time_s + 1})) {
        for (size_t i = 0; i < point_names.size() && beat.channel == lane.channel; ++i) {
            const std::optional<double> mark_s = beat.mark_s(static_cast<Point>(i));
            const std::optional<QPointF> at = mark_s ? lane.point_at(*mark_s) : std::nullopt;
            if (!at || QLineF(*at, point).length() >= least_px) continue;
            least_px = QLineF(*at, point).length();
            nearest = {beat.time_s, static_cast<Point>(i)};
        }
    }
    return nearest;
}

void PaperEditor::press(QPointF point) {
    paper_.setFocus();
    pressed_ = point;
    dragged_end_ = episode_end_at(point);
    selected_ = dragged_end_ ? std::nullopt : handle_at(point);
    calipers_.reset();
}

void PaperEditor::drag(QPointF point) {
    if (!calipers_ && !dragged_to_s_ &&
        std::abs(point.x() - pressed_.x()) + std::abs(point.y() - pressed_.y()) < least_drag_px)
        return;
    const PaperLane& lane = *paper_.lane_at(pressed_);
    const PaperLane& reached = paper_.paper_layout() == PaperLayout::disclosure ? *paper_.lane_at(point) : lane;
    const double time_s = std::clamp(reached.time_at(point.x()), 0.0, document_.info().duration_s());
    if (selected_ || dragged_end_) {
        dragged_to_s_ = time_s;
    } else {
        calipers_ = {static_cast<size_t>(&lane - paper_.lanes().data()), lane.time_at(pressed_.x()), time_s,
                     pressed_.y(), point.y()};
    }
}

void PaperEditor::release() {
    const std::optional<double> to_s = std::exchange(dragged_to_s_, std::nullopt);
    if (const auto end = std::exchange(dragged_end_, std::nullopt); end && to_s && episode_) {
        TimeSpan span = episode_->span;
        span.** end = *to_s;
        if (span.end_s > span.start_s)
            document_.edit(review::replacing(document_.interpretation(), *episode_, episode_->kind, span));
        return;
    }
    if (!to_s || !selected_) return;
    if (selected_->wave)
        return document_.edit(
            {{Edit::Kind::set_wave, selected_->beat_s, *to_s, std::string(point_name(*selected_->wave))}});
    document_.edit({{Edit::Kind::move_beat, selected_->beat_s, *to_s}});
    select_beat(*to_s);
}

void PaperEditor::double_click(QPointF point) {
    const double time_s = paper_.lane_at(point)->time_at(point.x());
    if (paper_.paper_layout() == PaperLayout::disclosure || paper_.mm_a_second() < 5) {
        paper_.set_paper_layout(PaperLayout::strip);
        paper_.reset_zoom();
        return paper_.centre_on(time_s);
    }
    if (!beat_near(time_s, 0.1) && time_s >= 0 && time_s <= document_.info().duration_s())
        document_.edit({{Edit::Kind::label, time_s, 0, "N"}});
    select_beat(time_s);
}

bool PaperEditor::take_key(int key) {
    if (key == Qt::Key_Escape) {
        selected_.reset();
        calipers_.reset();
        paper_.update();
    } else if (selected_ && is_label_key(key)) {
        document_.edit({{Edit::Kind::label, selected_->beat_s, 0, {static_cast<char>(key)}}});
    } else if (selected_ && (key == Qt::Key_Delete || key == Qt::Key_Backspace)) {
        remove_selected();
    } else {
        return false;
    }
    return true;
}

void PaperEditor::remove_selected() {
    const Handle handle = *std::exchange(selected_, std::nullopt);
    document_.edit({handle.wave ? Edit{Edit::Kind::remove_wave, handle.beat_s, 0, std::string(point_name(*handle.wave))}
                                : Edit{Edit::Kind::remove_beat, handle.beat_s}});
}

void PaperEditor::show_menu(QPoint point) {
    const PaperLane& lane = *paper_.lane_at(point);
    const double time_s = std::clamp(lane.time_at(point.x()), 0.0, document_.info().duration_s());
    auto* menu = new QMenu(&paper_);
    menu->setObjectName("corrections");
    menu->setAttribute(Qt::WA_DeleteOnClose);
    selected_ = handle_at(point);
    if (const CompactBeat* beat = beat_near(selected_ ? selected_->beat_s : time_s, 0.8)) {
        if (!selected_) selected_ = {beat->time_s};
        add_beat_entries(*menu, *beat, time_s);
    }
    menu->addAction(tr("Add a beat here"), this,
                    [this, time_s] {
                        document_.edit({{Edit::Kind::label, time_s, 0, "N"}});
                    })
        ->setEnabled(!beat_near(time_s, 0.1));
    menu->addAction(tr("Write a note here…"), this, [this, time_s] { write_note(time_s); });
    for (const Annotation& note : document_.interpretation().notes) {
        if (std::abs(lane.x_of(note.time_s) - point.x()) < 2 * grip_px)
            menu->addAction(tr("Delete this note"), this, [this, at_s = note.time_s] {
                document_.edit({{Edit::Kind::remove_note, at_s}});
            });
    }
    add_selection_entries(*menu);
    paper_.update();
    menu->popup(paper_.mapToGlobal(point));
}

void PaperEditor::add_selection_entries(QMenu& menu) {
    const TimeSpan span = selection().value_or(TimeSpan());
    menu.addSeparator();
    menu.addAction(selection() ? tr("Put the selection into the report…") : tr("Put this strip into the report…"), this,
                   &PaperEditor::choose_strip);
    const auto add = [this, span](EventKind kind) {
        calipers_.reset();
        document_.edit(review::adding(document_.interpretation(), kind, span));
    };
    QMenu* kinds = menu.addMenu(tr("The selection is an episode of"));
    kinds->setObjectName("episode_kinds");
    kinds->setEnabled(selection().has_value());
    for (size_t i = 0; i < static_cast<size_t>(EventKind::noise); ++i)
        kinds->addAction(event_title(static_cast<EventKind>(i)), this, [add, i] { add(static_cast<EventKind>(i)); });
    menu.addAction(tr("Mark the selection as noise"), this, [add] { add(EventKind::noise); })
        ->setEnabled(selection().has_value());
}

void PaperEditor::add_beat_entries(QMenu& menu, const CompactBeat& beat, double time_s) {
    const auto alike = std::ranges::count_if(document_.interpretation().beats, [&](const CompactBeat& other) {
        return other.shape == beat.shape && other.label == beat.label;
    });
    QMenu* one = menu.addMenu(tr("This beat is"));
    QMenu* all = menu.addMenu(tr("All %1 of its template are").arg(beat.shape == 0 ? 1 : alike));
    all->setEnabled(beat.shape != 0);
    for (const char label : beat_labels) {
        one->addAction(QChar(label), this, [this, beat, label] {
            document_.edit({{Edit::Kind::label, beat.time_s, 0, {label}}});
        });
        all->addAction(QChar(label), this, [this, beat, label] { relabel_shape(beat, label); });
    }
    QMenu* waves = menu.addMenu(tr("Here is its"));
    for (size_t i = 0; i < point_names.size(); ++i) {
        waves->addAction(tr(point_titles[i]), this, [this, beat, time_s, i, moved = selected_->wave] {
            corrections::Step step{{Edit::Kind::set_wave, beat.time_s, moved ? *beat.mark_s(*moved) : time_s,
                                    std::string(point_names[i])}};

            // On a mark, this gives that mark another name.
            if (moved && *moved != static_cast<Point>(i))
                step.push_back({Edit::Kind::remove_wave, beat.time_s, 0, std::string(point_name(*moved))});
            document_.edit(step);
        });
    }
    menu.addAction(selected_->wave ? tr("Delete this mark") : tr("Delete this beat"), this,
                   &PaperEditor::remove_selected);
    menu.addSeparator();
}

void PaperEditor::write_note(double time_s) {
    ask_for_text(tr("Note"), tr("What is there to say of this moment?"), {}, &paper_,
                 [this, time_s](const std::string& text) {
                     document_.edit({{Edit::Kind::note, time_s, 0, text}});
                 });
}

void PaperEditor::draw_episode(QPainter& painter) const {
    if (!episode_ || paper_.lanes().empty() || paper_.paper_layout() != PaperLayout::strip) return;
    TimeSpan span = episode_->span;
    if (dragged_end_ && dragged_to_s_) span.** dragged_end_ = *dragged_to_s_;
    const PaperLane& lane = paper_.lanes()[0];
    const QRectF all = lane.rect | paper_.lanes().back().rect;
    const QColor colour = event_colour(screen_ink(), episode_->kind);
    QColor tint = colour;
    tint.setAlpha(22);
    painter.fillRect(
        all & QRectF(QPointF(lane.x_of(span.start_s), all.top()), QPointF(lane.x_of(span.end_s), all.bottom())), tint);
    for (const double time_s : {span.start_s, span.end_s}) {
        if (!lane.span.contains(time_s)) continue;
        painter.fillRect(QRectF(std::round(lane.x_of(time_s)), all.top(), 1, all.height()), colour);
        painter.fillRect(QRectF(std::round(lane.x_of(time_s)) - 3, all.center().y() - 11, 7, 22), colour);
    }
}

void PaperEditor::draw(QPainter& painter) const {
    draw_episode(painter);
    QColor shade = colour::technical;
    shade.setAlpha(40);
    const std::optional<TimeSpan> span = selection();
    const CompactBeat* beat = selected_ ? beat_near(selected_->beat_s, 0.001) : nullptr;
    const std::optional<double> chosen_s = dragged_to_s_     ? dragged_to_s_
                                           : !beat           ? std::nullopt
                                           : selected_->wave ? beat->mark_s(*selected_->wave)
                                                             : beat->time_s;
    for (const PaperLane& lane : paper_.lanes()) {
        if (span)
            painter.fillRect(lane.rect & QRectF(QPointF(lane.x_of(span->start_s), lane.rect.top()),
                                                QPointF(lane.x_of(span->end_s), lane.rect.bottom())),
                             shade);
        if (!chosen_s || !lane.span.contains(*chosen_s)) continue;
        const double wide = selected_->wave ? 5 : 17;
        const double top =
            &lane == paper_.lanes().data() && paper_.paper_layout() == PaperLayout::strip ? 0 : lane.rect.top();
        painter.fillRect(QRectF(lane.x_of(*chosen_s) - wide / 2, top, wide, lane.rect.bottom() - top), shade);
    }
    if (!span || calipers_->lane >= paper_.lanes().size()) return;
    const PaperLane& lane = paper_.lanes()[calipers_->lane];
    const double length_s = span->end_s - span->start_s;
    QString text = length_s < 10 ? tr("%1 ms").arg(1000 * length_s, 0, 'f', 0) : tr("%1 s").arg(length_s, 0, 'f', 1);
    if (length_s >= 0.15 && length_s <= 4) text += tr("   %1 /min").arg(60 / length_s, 0, 'f', 0);
    painter.setPen(colour::technical);
    if (paper_.paper_layout() != PaperLayout::disclosure) {
        text += QString("   %1 %2")
                    .arg(std::abs(calipers_->to_y - calipers_->from_y) / lane.px_a_unit, 0, 'g', 3)
                    .arg(qstring(lane.about.unit));
        painter.drawPolyline(QPolygonF({{lane.x_of(calipers_->from_s), calipers_->from_y},
                                        {lane.x_of(calipers_->to_s), calipers_->from_y},
                                        {lane.x_of(calipers_->to_s), calipers_->to_y}}));
    }
    set_type(painter, 14, colour::text, true);
    QRectF label(0, 0, painter.fontMetrics().horizontalAdvance(text) + 16, 24);
    label.moveTopLeft({std::max(0.0, std::min(lane.x_of(span->start_s), paper_.width() - label.width())),
                       std::max(0.0, std::min(calipers_->from_y, calipers_->to_y) - 30)});
    painter.fillRect(label, colour::rule);
    painter.drawText(label, Qt::AlignCenter, text);
}

}  // namespace tactus::ui
