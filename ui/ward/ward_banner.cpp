#include "ui/ward/ward_banner.h"

#include "ui/shared/theme.h"
#include "ui/ward/bed_tile.h"

namespace tactus::ui {

WardBanner::WardBanner() {
    setObjectName("ward_alarm");
    setAccessibleName(tr("The ward's gravest alarm"));
    setToolTip(tr("A click opens its bed"));
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    setFocusPolicy(Qt::TabFocus);
}

void WardBanner::show_alarms(const WardState& state, std::string_view left_out) {
    std::vector<WardState::Named> alarms = state.alarms_by_urgency();
    if (!left_out.empty())
        std::erase_if(alarms, [&](const WardState::Named& one) { return one.bed->name == left_out; });
    QString words = left_out.empty() ? tr("No alarm") : tr("No alarm at another bed");
    const QString others = alarms.size() > 1 ? QString("+%1").arg(alarms.size() - 1) : QString();
    bed_.reset();
    if (alarms.empty()) {
        ground_.show_priority({}, false);
    } else {
        const auto& [bed, alarm] = alarms[0];
        bed_ = *bed;
        words = (bed->name.empty() ? QString() : qstring(bed->name) + "   ") + alarm_text(*alarm);
        ground_.show_priority(alarm->priority, !alarm->is_acknowledged);
    }
    if (words == words_ && others == others_) return;
    words_ = words;
    others_ = others;
    setAccessibleDescription(words);
    update();
}

void WardBanner::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    const QColor ink = ground_.draw(painter, rect(), colour::quiet_text);
    QRect room = rect().adjusted(12, 0, -10, 0);
    constexpr int smallest_px = 14;
    for (int size = bed_ ? height() * 13 / 25 : smallest_px; size >= smallest_px; --size) {
        set_type(painter, size, ink, bed_.has_value());
        if (painter.fontMetrics().horizontalAdvance(words_ + "  " + others_) <= room.width()) break;
    }
    painter.drawText(room, Qt::AlignVCenter | Qt::AlignRight, others_);
    room.setRight(room.right() - painter.fontMetrics().horizontalAdvance(others_ + ' '));
    painter.drawText(room, Qt::AlignVCenter | Qt::TextSingleLine,
                     painter.fontMetrics().elidedText(words_, Qt::ElideRight, room.width()));
}

}  // namespace tactus::ui
