#include "ui/shared/figure.h"

#include "ui/paper/ink.h"
#include "ui/shared/icons.h"

namespace tactus::ui {
namespace {

constexpr int inset_px = 6;

/// Digits have nothing below the line, so the font can be as large as the room. Words need more.
constexpr double digits_fill = 1.15;
constexpr double captioned_fill = 0.85;
constexpr double words_fill = 0.72;

}  // namespace

QString text_of(const Vital& figure, const Readings& readings) {
    return text_of(figure, figure.of(readings));
}

QString text_of(const Vital& figure, std::optional<double> value) {
    if (!value) return "---";
    const double scale = std::pow(10, figure.decimals);
    const double rounded = std::round(*value * scale) / scale;
    const QString sign = figure.decimals == 0 || rounded == 0 ? "" : rounded > 0 ? "+" : "−";
    return sign + QString::number(std::abs(rounded), 'f', figure.decimals);
}

bool is_running_for(const Alarm& alarm, Watched watched) {
    return alarm.priority() != Priority::technical && !alarm.is_over && !alarm.is_unknown &&
           rule_info(alarm.kind).watched == watched;
}

Figure::Figure(const char* name, const QString& title, const QColor& colour, Qt::Alignment side) : colour_(colour) {
    setObjectName(name);
    setAccessibleName(title);
    setToolTip(title);
    setTextFormat(Qt::PlainText);
    setAlignment(side);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    setText("---");
}

void Figure::show_alarms(std::span<const Alarm> alarms, Watched watched) {
    ground_.show_alarms(alarms, [&](const Alarm& alarm) { return is_running_for(alarm, watched); });
}

void Figure::set_caption(const QString& caption) {
    if (std::exchange(caption_, caption) != caption) update();
}

void Figure::set_limit(const QString& limit, bool is_on) {
    limit_ = limit;
    is_on_ = is_on;
    setAccessibleDescription(is_on ? tr("Limit %1").arg(limit) : tr("Its alarm is off"));
    update();
}

void Figure::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    const QColor ink = ground_.draw(painter, rect(), colour_);
    const QColor& small_ink = ground_.priority() ? ink : colour::quiet_text;
    const int small_px = std::clamp(height() / 4, 11, 15);
    QRect room = rect().adjusted(inset_px, 2, -inset_px, -2);
    set_type(painter, small_px, small_ink);
    const int after_px = !is_on_            ? small_px + 6
                         : limit_.isEmpty() ? 0
                                            : painter.fontMetrics().horizontalAdvance(limit_) + 5;
    if (!caption_.isEmpty()) {
        painter.drawText(room, static_cast<int>(Qt::AlignTop | (alignment() & Qt::AlignHorizontal_Mask)),
                         painter.fontMetrics().elidedText(caption_, Qt::ElideRight, room.width() + inset_px));
        room.setTop(room.top() + small_px + 3);
    }

    const bool is_words = std::ranges::any_of(text(), [](QChar letter) { return letter.isLetter(); });
    QFont type = font();
    type.setWeight(QFont::DemiBold);
    type.setPixelSize(std::max(qRound(room.height() * (is_words             ? words_fill
                                                       : caption_.isEmpty() ? digits_fill
                                                                            : captioned_fill)),
                               1));

    // A number keeps its size from 99 to 100.
    const int needed_px =
        std::max(QFontMetrics(type).horizontalAdvance(text()), QFontMetrics(type).horizontalAdvance("000"));
    if (const int width_px = room.width() - after_px; needed_px > width_px)
        type.setPixelSize(std::max(type.pixelSize() * width_px / needed_px, 1));
    const QFontMetrics metrics(type);
    const int wide = metrics.horizontalAdvance(text());
    const int left = alignment().testFlag(Qt::AlignRight) ? room.right() - after_px - wide : room.left();
    const int baseline = room.center().y() + metrics.capHeight() / 2 + 1;
    if (is_on_) painter.drawText(left + wide + 5, baseline, limit_);
    if (!is_on_)
        draw_icon(painter, "bell-slash-fill", {left + wide + 5, baseline - small_px, small_px + 1, small_px + 1},
                  colour::warning);
    painter.setFont(type);
    painter.setPen(ink);
    painter.drawText(left, baseline, text());
}

}  // namespace tactus::ui
