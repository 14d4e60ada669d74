// A record's episodes by kind, the worst first, to confirm, reject or rename one after another.
#pragma once

#include "ui/review/paper_editor.h"
#include "ui/review/tile_view.h"

class QTreeWidget;

namespace tactus::ui {

/// The keys 1 to 9 rename an episode to these.
inline constexpr std::array kinds_by_digit{EventKind::vt,    EventKind::v_run, EventKind::svt,
                                           EventKind::s_run, EventKind::af,    EventKind::flutter,
                                           EventKind::pause, EventKind::vf,    EventKind::noise};

class EpisodesView : public QWidget {
    Q_OBJECT

public:
    EpisodesView(Document& document, PaperView& paper, PaperEditor& editor);

    /// Of the kind that is shown.
    const std::vector<review::Episode>& episodes() const { return episodes_; }

protected:
    void showEvent(QShowEvent* event) override;
    void hideEvent(QHideEvent* event) override;

private:
    using Verdict = std::function<corrections::Step(const review::Episode&)>;

    QLayout* make_bar();
    void refresh();
    void show_kind(EventKind kind);
    void show_current(int tile);

    /// Gives it on the chosen episodes, and goes to the next that is unreviewed.
    void judge(const Verdict& verdict);

    void rename(EventKind kind);
    void toggle_strip();
    const ChosenStrip* strip_of_episode(const review::Episode& episode) const;
    void paint_episode(QPainter& painter, const QRectF& rect, const review::Episode& episode) const;

    Document& document_;
    PaperView& paper_;
    PaperEditor& editor_;
    QTreeWidget* kinds_;
    TileView* tiles_;
    EventKind kind_ = EventKind::vf;
    std::vector<review::Episode> episodes_;
    bool holds_paper_ = false;
};

}  // namespace tactus::ui
