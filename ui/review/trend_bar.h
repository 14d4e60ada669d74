// The overview above the paper.
#pragma once

#include "ui/review/paper_view.h"

namespace tactus::ui {

/// The whole record's heart rate and events, with the part that the paper shows. A click goes there.
class TrendBar : public QWidget {
public:
    TrendBar(const Document& document, PaperView& paper);

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override { mouseMoveEvent(event); }
    void mouseMoveEvent(QMouseEvent* event) override;

private:
    TimeAxis axis() const;

    const Document& document_;
    PaperView& paper_;
    QPixmap trend_;
};

}  // namespace tactus::ui
