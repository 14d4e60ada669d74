#include "ui/monitor/average_view.h"

#include <QPainter>

#include "ui/paper/plots.h"
#include "ui/shared/theme.h"

namespace tactus::ui {

void AverageView::show_beat(std::shared_ptr<const AverageBeat> beat) {
    if (beat_ == beat) return;
    beat_ = std::move(beat);
    update();
}

void AverageView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    draw_average_beat(painter, screen_ink(), rect(), beat_.get());
}

}  // namespace tactus::ui
