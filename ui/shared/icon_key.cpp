#include "ui/shared/icon_key.h"

#include <QMenu>
#include <QStyleOptionButton>
#include <QStylePainter>

#include "ui/paper/ink.h"
#include "ui/shared/icons.h"

namespace tactus::ui {
namespace {

constexpr int icon_px = 20;
constexpr int caption_px = 11;
constexpr int padding_px = 8;
constexpr int height_px = 48;
constexpr int least_width_px = 60;
constexpr int beside_icon_px = 2 * padding_px + icon_px;

}  // namespace

IconKey::IconKey(const char* icon_name, const QString& text, const char* name, const QString& title)
    : QPushButton(text), icon_name_(icon_name), title_(title) {
    setObjectName(name);
    setProperty("isKey", true);
    setFocusPolicy(Qt::TabFocus);
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);
    if (title.isEmpty()) return;
    setAccessibleName(title);
    setMenu(new QMenu(this));
}

void IconKey::set_icon(const char* icon_name, const QColor* colour) {
    const bool is_same = std::string_view(icon_name) == icon_name_ && colour == icon_colour_;
    icon_name_ = icon_name;
    icon_colour_ = colour;
    if (!is_same) update();
}

QSize IconKey::sizeHint() const {
    QFont type = font();
    type.setPixelSize(title_.isEmpty() ? caption_px : 13);
    const QFontMetrics metrics(type);
    const int words = std::max(metrics.size(Qt::TextShowMnemonic, text()).width(), metrics.horizontalAdvance(title_));
    return {std::max(words + padding_px + 2 + (title_.isEmpty() ? padding_px : beside_icon_px), least_width_px),
            height_px};
}

QSize IconKey::minimumSizeHint() const {
    return {least_width_px, height_px};
}

void IconKey::paintEvent(QPaintEvent* /*event*/) {
    QStylePainter painter(this);
    QStyleOptionButton option;
    initStyleOption(&option);
    option.features &= ~QStyleOptionButton::HasMenu;
    painter.drawControl(QStyle::CE_PushButtonBevel, option);

    const bool is_idle_tab = autoExclusive() && !isChecked();
    const QColor& ink = !isEnabled() ? colour::disabled : is_idle_tab ? colour::quiet_text : colour::text;
    const QColor& icon_ink = isEnabled() && icon_colour_ ? *icon_colour_ : ink;
    const auto write = [&](const QRect& line, Qt::Alignment side, const QString& words) {
        painter.drawText(line, static_cast<int>(side | Qt::AlignVCenter) | Qt::TextShowMnemonic,
                         painter.fontMetrics().elidedText(words, Qt::ElideRight, line.width(), Qt::TextShowMnemonic));
    };
    const int middle = height() / 2;
    if (title_.isEmpty()) {
        draw_icon(painter, icon_name_, {(width() - icon_px) / 2, middle - 18, icon_px, icon_px}, icon_ink);
        set_type(painter, caption_px, ink);
        return write({1, middle + 4, width() - 2, 16}, Qt::AlignHCenter, text());
    }
    draw_icon(painter, icon_name_, {padding_px, middle - icon_px / 2, icon_px, icon_px}, icon_ink);
    const QRect line(beside_icon_px, middle - 17, width() - beside_icon_px - 4, 16);
    set_type(painter, caption_px, isEnabled() ? colour::quiet_text : ink);
    write(line, Qt::AlignLeft, title_);
    set_type(painter, 13, ink);
    write(line.translated(0, 17), Qt::AlignLeft, text());
}

}  // namespace tactus::ui
