#include "ui/review/episodes_view.h"

#include <QBoxLayout>
#include <QMenu>
#include <QPushButton>

#include "ui/paper/plots.h"
#include "ui/paper/report_strips.h"
#include "ui/paper/wording.h"
#include "ui/review/unanalysed.h"
#include "ui/shared/icons.h"
#include "ui/shared/table.h"

namespace tactus::ui {
namespace {

using corrections::Edit;
using review::Episode;

/// All of it with a margin, or of a long one its onset.
TimeSpan shown_span(const Episode& episode, double least_s) {
    const double length_s = episode.length_s();
    if (length_s > 4 * least_s) return {episode.span.start_s - least_s / 4, episode.span.start_s + 3 * least_s / 4};
    const double margin_s = (std::max(1.15 * length_s, least_s) - length_s) / 2;
    return {episode.span.start_s - margin_s, episode.span.end_s + margin_s};
}

}  // namespace

EpisodesView::EpisodesView(Document& document, PaperView& paper, PaperEditor& editor)
    : document_(document),
      paper_(paper),
      editor_(editor),
      kinds_(make_table("episode_kinds", tr("Kinds of episode"), {tr("Kind"), tr("All"), tr("Left")})),
      tiles_(new TileView("episodes", tr("Episodes"), {0, 84}, [this](QPainter& painter, const QRectF& rect, int tile) {
          paint_episode(painter, rect, episodes_[tile]);
      })) {
    setObjectName("episodes_view");
    setFocusProxy(tiles_);
    tiles_->set_empty_text([this] {
        return empty_list_text(document_,
                               tr("There are no episodes. To add one, drag over it on the paper and right-click."));
    });
    kinds_->setFixedWidth(284);
    kinds_->setFocusPolicy(Qt::TabFocus);
    for (const int column : {1, 2}) kinds_->header()->setSectionResizeMode(column, QHeaderView::ResizeToContents);
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins({});
    grid->addWidget(kinds_, 0, 0, 2, 1);
    grid->addLayout(make_bar(), 0, 1);
    grid->addWidget(tiles_, 1, 1);
    grid->setRowStretch(1, 1);
    grid->setColumnMinimumWidth(0, kinds_->width());
    connect(kinds_, &QTreeWidget::currentItemChanged, this, [this](const QTreeWidgetItem* row) {
        if (row) show_kind(static_cast<EventKind>(row->data(0, Qt::UserRole).toInt()));
    });
    connect(kinds_, &QTreeWidget::itemClicked, tiles_, qOverload<>(&QWidget::setFocus));
    connect(tiles_, &TileView::went_to, this, &EpisodesView::show_current);
    follow_document(this, document, [this] { refresh(); });
    connect(&document, &Document::filtered, tiles_->viewport(), qOverload<>(&QWidget::update));
    connect(&document, &Document::opened, this, [this] {
        kind_ = EventKind::vf;
        episodes_.clear();
        tiles_->set_tiles(0, 0);
    });
}

QLayout* EpisodesView::make_bar() {
    auto* row = new QHBoxLayout;
    row->setSpacing(4);
    const auto confirm = [this] { judge(review::confirming); };
    const auto reject = [this] {
        judge([this](const Episode& episode) { return review::rejecting(document_.interpretation(), episode); });
    };
    tiles_
        ->add_button(*row, tr("Confirm"), "confirm", Qt::Key_C, tr("It is what it is called; Enter does too"), confirm)
        ->setIcon(themed_icon("check-lg"));
    tiles_->add_button(*row, tr("Reject"), "reject", Qt::Key_X, tr("It is none; Delete does too"), reject)
        ->setIcon(themed_icon("x-lg"));
    tiles_->add_key(Qt::Key_Return, confirm);
    tiles_->add_key(Qt::Key_Delete, reject);
    auto* names = new QMenu(this);
    names->setObjectName("episode_names");
    for (size_t i = 0; i <= static_cast<size_t>(EventKind::noise); ++i) {
        const auto kind = static_cast<EventKind>(i);
        const auto digit = static_cast<int>(std::ranges::find(kinds_by_digit, kind) - kinds_by_digit.begin()) + 1;
        const bool has_digit = digit <= std::ssize(kinds_by_digit);
        names->addAction(event_title(kind) + (has_digit ? QString("\t%1").arg(digit) : QString()), this,
                         [this, kind] { rename(kind); });
        if (has_digit) tiles_->add_key(Qt::Key_0 + digit, [this, kind] { rename(kind); });
    }
    tiles_->add_button(*row, tr("Rename…"), "rename", Qt::Key_R, tr("Call it something else"),
                       [this, names] { names->popup(tiles_->mapToGlobal(QPoint(160, 0))); });
    row->addStretch();
    tiles_
        ->add_button(*row, tr("Into the report"), "episode_strip", Qt::Key_P,
                     tr("Put its strip into the report, or take it out"), [this] { toggle_strip(); })
        ->setIcon(themed_icon("file-earmark-pdf"));
    for (const auto& [key, end] : {std::pair(Qt::Key_B, &TimeSpan::start_s), {Qt::Key_E, &TimeSpan::end_s}}) {
        tiles_->add_key(key, [this, end = end] {
            if (tiles_->current() >= 0) paper_.centre_on(episodes_[tiles_->current()].span.*end);
        });
    }
    return row;
}

void EpisodesView::showEvent(QShowEvent* /*event*/) {
    if (tiles_->current() >= 0) show_current(tiles_->current());
}

void EpisodesView::hideEvent(QHideEvent* /*event*/) {
    editor_.select_episode(std::nullopt);
}

void EpisodesView::refresh() {
    const review::ReviewProgress progress = review::progress_of(document_.interpretation());
    const QSignalBlocker quietly(kinds_);
    kinds_->clear();
    std::optional<EventKind> shown;
    for (const Burden& burden : document_.results().burdens) {
        if (burden.kind > EventKind::lead_off) continue;
        const int64_t waiting = progress.waiting_by_kind[static_cast<size_t>(burden.kind)];
        QTreeWidgetItem* row = make_row({event_title(burden.kind), QString::number(burden.count),
                                         waiting > 0                      ? QString::number(waiting)
                                         : burden.kind < EventKind::noise ? "✓"
                                                                          : ""});
        row->setData(0, Qt::UserRole, static_cast<int>(burden.kind));
        row->setToolTip(0, row->text(0));
        row->setForeground(0, event_colour(screen_ink(), burden.kind));
        kinds_->addTopLevelItem(row);
        if (shown && *shown >= kind_) continue;
        shown = burden.kind;
        kinds_->setCurrentItem(row);
    }
    const int tile = tiles_->current();
    const std::optional<TimeSpan> before =
        tile >= 0 && shown == kind_ ? std::optional(episodes_[tile].span) : std::nullopt;
    if (!before) return show_kind(shown.value_or(kind_));

    // The paper stays where it is for as long as the episode does, as when its end has been dragged.
    episodes_ = review::episodes_of(document_.interpretation(), kind_);
    const auto same = std::ranges::find_if(episodes_, [&](const Episode& one) {
        return one.span.start_s < before->end_s && one.span.end_s > before->start_s;
    });
    holds_paper_ = same != episodes_.end();
    tiles_->set_tiles(static_cast<int>(episodes_.size()),
                      holds_paper_ ? static_cast<int>(same - episodes_.begin()) : tile);
    holds_paper_ = false;
}

void EpisodesView::show_kind(EventKind kind) {
    kind_ = kind;
    episodes_ = review::episodes_of(document_.interpretation(), kind);
    editor_.select_episode(std::nullopt);
    const auto waiting = std::ranges::find(episodes_, false, &Episode::is_confirmed);
    tiles_->set_tiles(static_cast<int>(episodes_.size()),
                      waiting == episodes_.end() ? 0 : static_cast<int>(waiting - episodes_.begin()));
}

void EpisodesView::show_current(int tile) {
    editor_.select_episode(episodes_[tile]);
    if (!holds_paper_) paper_.show_span(episodes_[tile].span);
}

void EpisodesView::judge(const Verdict& verdict) {
    const std::vector<int> tiles = tiles_->chosen();
    if (tiles.empty()) return;
    corrections::Step step;
    for (const int tile : tiles) std::ranges::move(verdict(episodes_[tile]), std::back_inserter(step));
    const EventKind judged = kind_;
    document_.edit(step);
    for (int i = 0; i < tiles_->count(); ++i) {
        const int tile = ((kind_ == judged ? tiles.front() : 0) + i) % tiles_->count();
        if (!episodes_[tile].is_confirmed) return tiles_->go_to(tile);
    }
    const review::ReviewProgress progress = review::progress_of(document_.interpretation());
    for (int row = 0; row < kinds_->topLevelItemCount(); ++row) {
        QTreeWidgetItem* item = kinds_->topLevelItem(row);
        if (progress.waiting_by_kind[item->data(0, Qt::UserRole).toInt()] > 0) return kinds_->setCurrentItem(item);
    }
}

void EpisodesView::rename(EventKind kind) {
    judge([this, kind](const Episode& episode) {
        return kind == episode.kind ? review::confirming(episode)
                                    : review::replacing(document_.interpretation(), episode, kind, episode.span);
    });
}

const ChosenStrip* EpisodesView::strip_of_episode(const Episode& episode) const {
    const std::vector<ChosenStrip>& strips = document_.interpretation().reading.strips;
    const auto strip =
        std::ranges::find(strips, episode.span.start_s, [](const ChosenStrip& one) { return one.span.start_s; });
    return strip == strips.end() ? nullptr : &*strip;
}

void EpisodesView::toggle_strip() {
    corrections::Step step;
    for (const int tile : tiles_->chosen()) {
        const Episode& episode = episodes_[tile];
        const ChosenStrip strip =
            strip_of(document_.interpretation(), {episode.kind, episode.span.start_s, episode.span.end_s});
        step.push_back({strip_of_episode(episode) ? Edit::Kind::remove_strip : Edit::Kind::strip, strip.span.start_s,
                        strip.span.end_s, strip.caption});
    }
    document_.edit(step);
}

void EpisodesView::paint_episode(QPainter& painter, const QRectF& rect, const Episode& episode) const {
    constexpr double words_px = 164;
    constexpr double px_a_second = 60;
    const Interpretation& interpretation = document_.interpretation();
    const Ink ink = screen_ink();
    const auto write = [&](int line, const QString& text, const QColor& colour) {
        set_type(painter, line == 0 ? 13 : 12, colour, line == 0);
        painter.drawText(QRectF(rect.left(), rect.top() + 21 * line + 3, words_px, 20), Qt::AlignVCenter, text);
    };
    write(0, moment_text(episode.span.start_s, interpretation.start), ink.text);
    write(1, episode_text(episode), ink.text);
    QStringList states;
    if (episode.is_confirmed || episode.kind < EventKind::noise)
        states << (episode.is_confirmed ? tr("✓ Confirmed") : tr("Unreviewed"));
    if (strip_of_episode(episode)) states << tr("in report");
    write(2, states.join(", "), episode.is_confirmed ? colour::ecg : ink.quiet);

    const QRectF strip = rect.adjusted(words_px, 0, 0, 0);
    if (strip.width() < px_a_second) return;
    const TimeAxis axis{strip, shown_span(episode, strip.width() / px_a_second / interpretation.speed())};
    const double left = axis.x_of(episode.span.start_s);
    painter.fillRect(QRectF(left, strip.bottom() - 2, std::min(axis.x_of(episode.span.end_s), strip.right()) - left, 2),
                     event_colour(ink, episode.kind));
    draw_beat_labels(painter, ink, {{strip.topLeft(), QSizeF(strip.width(), 14)}, axis.span},
                     interpretation.beats_in(axis.span));
    PaperLane(document_.overview(), document_.results().summary.main_lead().value_or(0),
              {strip.adjusted(0, 8, 0, 2), axis.span}, std::nullopt)
        .draw_trace(painter, ink);
}

}  // namespace tactus::ui
