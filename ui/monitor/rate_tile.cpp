#include "ui/monitor/rate_tile.h"

#include "ui/paper/ink.h"
#include "ui/shared/icons.h"

namespace tactus::ui {
namespace {

constexpr int margin_px = 12;
constexpr int flash_ms = 130;

}  // namespace

RateTile::RateTile(const Kind& kind)
    : kind_(kind), number_(new Figure(kind.name, tr(vital(kind.vital).meaning), colour_of(kind.channel))) {
    setObjectName(QString(kind.name) + "_tile");
    setAccessibleName(tr(vital(kind.vital).meaning));
    number_->setParent(this);
    flash_.setSingleShot(true);
    connect(&flash_, &QTimer::timeout, this, [this] { update(0, 0, margin_px + 2 * title_px(), 2 * title_px()); });
}

void RateTile::show_readings(const Readings& readings, std::span<const Alarm> alarms) {
    number_->setText(text_of(vital(kind_.vital), readings));
    number_->show_alarms(alarms, kind_.watched);
}

void RateTile::show_limits(const AlarmLimits& limits) {
    rules_ = {limits[kind_.limits.high], limits[kind_.limits.low]};
    const auto spelt = [](const AlarmRule& rule) { return rule.is_on ? QString::number(rule.limit) : tr("off"); };
    setAccessibleDescription(tr("Limits %1 and %2").arg(spelt(rules_[1]), spelt(rules_[0])));
    setToolTip(accessibleDescription());
    update();
}

void RateTile::set_remarks(const QStringList& remarks, bool is_first_off) {
    if (remarks == remarks_ && is_first_off == is_first_off_) return;
    remarks_ = remarks;
    is_first_off_ = is_first_off;
    number_->setAccessibleDescription(remarks.join(". "));
    update();
}

void RateTile::flash_icon() {
    flash_.start(flash_ms);
    update(0, 0, margin_px + 2 * title_px(), 2 * title_px());
}

int RateTile::title_px() const {
    return std::clamp(width() / 20, 14, 22);
}

void RateTile::resizeEvent(QResizeEvent* /*event*/) {
    // The heart rate gets all the width that the limits leave. The others share theirs with their remarks.
    const int left = kind_.vital == VitalId::heart_rate ? width() * 24 / 100 : width() * 54 / 100;
    number_->setGeometry(left, 4, width() - left - 6, height() - 8);
}

void RateTile::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    const QColor& own = colour_of(kind_.channel);
    const bool is_heart = kind_.vital == VitalId::heart_rate;
    if (!is_heart) painter.fillRect(0, 0, width(), 1, colour::rule);
    const int title = title_px();
    draw_icon(painter, flash_.isActive() ? "heart-fill" : kind_.icon_name, {margin_px, 9, title, title}, own);
    set_type(painter, title, own, true);
    painter.drawText(QRect(margin_px + title + 6, 9, width(), title), Qt::AlignVCenter | Qt::TextDontClip,
                     tr(vital(kind_.vital).name));

    const int small = is_heart ? title : title * 4 / 5;
    const int line = small + 4;
    const int limits_right = is_heart ? margin_px + 2 * small + 2 : number_->x() - 4;
    const int limits_top = is_heart ? std::max(height() / 2 - line + 12, title + 14) : height() - 2 * line - 6;
    set_type(painter, small, own);
    for (int i = 0; i < 2; ++i) {
        const QRect place(limits_right - 3 * small, limits_top + i * line, 3 * small, line);
        if (rules_.at(i).is_on) {
            painter.drawText(place, Qt::AlignRight | Qt::AlignVCenter, QString::number(rules_.at(i).limit));
        } else {
            draw_icon(painter, "bell-slash-fill", {place.right() - small, place.top() + 1, small + 2, small + 2},
                      colour::warning);
        }
    }
    set_type(painter, small, colour::quiet_text);
    for (int i = 0; i < remarks_.size(); ++i) {
        QRect place(margin_px, height() - 6 - (static_cast<int>(remarks_.size()) - i) * line,
                    limits_right - margin_px - 2 * small, line);
        if (i == 0 && is_first_off_) {
            draw_icon(painter, "bell-slash-fill", {place.left(), place.top() + 1, small + 2, small + 2},
                      colour::warning);
            place.setLeft(place.left() + small + 6);
        }
        painter.drawText(place, Qt::AlignVCenter,
                         painter.fontMetrics().elidedText(remarks_[i], Qt::ElideRight, place.width()));
    }
}

}  // namespace tactus::ui
