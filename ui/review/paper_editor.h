// Measuring and correcting on the paper.
#pragma once

#include "core/review/episodes.h"
#include "ui/review/paper_view.h"

class QMenu;

namespace tactus::ui {

/// Turns the mouse and keys on the paper into calipers and corrections.
class PaperEditor : public QObject {
    Q_OBJECT

public:
    PaperEditor(Document& document, PaperView& paper);

    /// What the calipers span.
    std::optional<TimeSpan> selection() const;
    void select_beat(double time_s);

    /// Its ends can then be dragged.
    void select_episode(const std::optional<review::Episode>& episode);

    /// The selection, or else what the paper shows, with a caption that is asked for.
    void choose_strip();

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    struct Handle {
        double beat_s = 0;
        std::optional<Point> wave;  ///< empty for the beat itself
    };

    struct Calipers {
        size_t lane = 0;
        double from_s = 0;
        double to_s = 0;
        double from_y = 0;
        double to_y = 0;
    };

    const CompactBeat* beat_near(double time_s, double reach_s) const;
    std::optional<Handle> handle_at(QPointF point) const;
    void press(QPointF point);
    void drag(QPointF point);
    void release();
    void double_click(QPointF point);
    bool take_key(int key);
    void remove_selected();
    void show_menu(QPoint point);
    void add_beat_entries(QMenu& menu, const CompactBeat& beat, double time_s);
    void add_selection_entries(QMenu& menu);
    void relabel_shape(const CompactBeat& example, char label);
    void write_note(double time_s);
    std::optional<double TimeSpan::*> episode_end_at(QPointF point) const;
    void draw_episode(QPainter& painter) const;
    void draw(QPainter& painter) const;

    Document& document_;
    PaperView& paper_;
    QPointF pressed_;
    std::optional<Handle> selected_;
    std::optional<double> dragged_to_s_;
    std::optional<Calipers> calipers_;
    std::optional<review::Episode> episode_;
    std::optional<double TimeSpan::*> dragged_end_;
};

}  // namespace tactus::ui
