// The tachogram, on which segments are drawn, moved and chosen.
#pragma once

#include <QWidget>

#include "ui/paper/ecg_paper.h"
#include "ui/variability/study_state.h"

namespace tactus::ui {

class TachogramView : public QWidget {
    Q_OBJECT

public:
    explicit TachogramView(StudyState& state);

    TimeAxis axis() const;

signals:
    void moment_chosen(double time_s);

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    struct Drag {
        enum class Holds : uint8_t { nothing, start, end, tab } holds = Holds::nothing;
        std::optional<size_t> segment;
        QPointF from;
        std::optional<TimeSpan> span;  ///< once it has moved
    };

    Drag drag_from(QPointF point) const;
    TimeSpan dragged_to(double x) const;
    void keep(const Drag& drag);
    void rename();
    void show_span(TimeSpan span);
    double duration_s() const { return state_.sheet() ? state_.sheet()->duration_s : 1; }

    StudyState& state_;
    std::optional<TimeSpan> zoomed_;
    std::optional<Drag> drag_;
};

}  // namespace tactus::ui
