#include "ui/shared/theme.h"

#include <QAction>
#include <QApplication>
#include <QFile>
#include <QIcon>
#include <QLabel>
#include <QPointer>
#include <QPushButton>
#include <QStyle>

#include "ui/paper/ink.h"
#include "ui/shared/icons.h"

namespace tactus::ui {
namespace {

struct Tone {
    const char* name;
    std::array<QRgb, 2> by_theme;
    QColor* in_code = nullptr;
};

const auto tones = std::to_array<Tone>({
    {"screen", {0x030609, 0xffffff}, &colour::screen},
    {"grid", {0x0f181e, 0xfbe9e7}, &colour::grid},
    {"rule", {0x1c2730, 0xd9dfe4}, &colour::rule},
    {"ecg", {0x35e67a, 0x0a7a3a}, &colour::ecg},
    {"pulse", {0x3fd0ff, 0x0069a8}, &colour::pulse},
    {"breathing", {0xf5e663, 0x856a00}, &colour::breathing},
    {"other_signal", {0xe6a8e0, 0x8a3a82}, &colour::other_signal},
    {"stale", {0x3a4850, 0xb4bec6}, &colour::stale},
    {"text", {0xe3eaf0, 0x15202a}, &colour::text},
    {"quiet_text", {0x8595a2, 0x566672}, &colour::quiet_text},
    {"technical", {0x5fdcf5, 0x00697f}, &colour::technical},
    {"atrial", {0xf2c14e, 0xa85a00}, &colour::atrial},
    {"recovery", {0xc0a8ff, 0x6236c9}, &colour::recovery},
    {"warning", {0xff5d68, 0xc8202c}, &colour::warning},
    {"caution", {0xffd426, 0x7a5600}, &colour::caution},
    {"rail", {0x131c24, 0xe2e7ec}},
    {"bar", {0x0e151b, 0xeef1f4}},
    {"panel", {0x070b0f, 0xf8fafb}},
    {"page", {0x0a1015, 0xf6f8fa}},
    {"control", {0x18222b, 0xffffff}},
    {"edge", {0x2a3944, 0xc2ccd4}},
    {"hover", {0x212e39, 0xe6ebef}},
    {"focus", {0x5a7688, 0x6b8496}},
    {"disabled", {0x56636e, 0x9aa6b0}, &colour::disabled},
    {"selected", {0x2a4a5c, 0xc5e0ee}},
    {"pressed", {0x24343f, 0xd6dfe6}},
    {"notice", {0x0b2a33, 0xdff5fa}},
    {"notice_edge", {0x1d6c7e, 0x6bbccd}},
    {"recording", {0x5c1a20, 0xffe0e2}},
    {"handle", {0x2f414e, 0xb9c4cd}},
});

std::vector<std::pair<QPointer<QObject>, std::function<void()>>> followers;

void set_up_application() {
    QApplication::setStyle("Fusion");
    QFont font = QApplication::font();
    font.setFamilies({"Inter", font.family()});
    font.setPixelSize(13);
    QApplication::setFont(font);
    QApplication::setWindowIcon(QIcon(":/icons/tactus.png"));
}

}  // namespace

void apply_theme(Theme theme) {
    if (!colour::text.isValid()) set_up_application();
    QFile file(":/theme/style.qss");
    QString sheet = file.open(QIODevice::ReadOnly) ? QString::fromUtf8(file.readAll()) : QString();
    QHash<QString, QColor> named;
    for (const Tone& tone : tones) {
        const QColor value = named[tone.name] = QColor(tone.by_theme[static_cast<size_t>(theme)]);
        if (tone.in_code) *tone.in_code = value;
        sheet.replace(QString("@%1@").arg(tone.name), value.name());
        sheet += QString("QLabel[ink=\"%1\"] { color: %2; }").arg(tone.name, value.name());
    }
    QPalette palette(named["control"], named["bar"]);
    for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::HighlightedText}) {
        palette.setColor(role, colour::text);
    }
    palette.setColor(QPalette::Base, named["page"]);
    palette.setColor(QPalette::Highlight, named["selected"]);
    palette.setColor(QPalette::PlaceholderText, colour::quiet_text);
    QApplication::setPalette(palette);
    qApp->setStyleSheet(sheet);
    for (const auto& [owner, restyle] : followers) {
        if (owner) restyle();
    }
}

const QColor& colour_of(ChannelKind kind) {
    if (kind == ChannelKind::ecg || kind == ChannelKind::sound || kind == ChannelKind::intervals) return colour::ecg;
    return kind == ChannelKind::pulse       ? colour::pulse
           : kind == ChannelKind::breathing ? colour::breathing
                                            : colour::other_signal;
}

Ink screen_ink() {
    const bool is_dark = colour::screen.lightness() < 128;
    return {colour::screen,
            is_dark ? QColor(0x09, 0x10, 0x15) : Ink().fine_grid,
            is_dark ? colour::rule : Ink().grid,
            colour::rule,
            colour::ecg,
            colour::text,
            colour::quiet_text,
            colour::atrial,
            colour::recovery,
            colour::warning,
            colour::technical};
}

void follow_theme(QObject* owner, const std::function<void()>& restyle) {
    std::erase_if(followers, [](const auto& follower) { return follower.first.isNull(); });
    followers.emplace_back(owner, restyle);
    restyle();
}

QLabel* make_label(const QString& text, const char* name) {
    auto* label = new QLabel;
    label->setTextFormat(Qt::PlainText);
    label->setText(text);
    label->setObjectName(name);
    return label;
}

QPushButton* make_tab(const QString& title, bool is_chosen) {
    auto* tab = new QPushButton(title);
    tab->setProperty("isTab", true);
    tab->setCheckable(true);
    tab->setAutoExclusive(true);
    tab->setChecked(is_chosen);
    tab->setFocusPolicy(Qt::TabFocus);
    return tab;
}

QPushButton* make_button(const QString& text, const char* name, const char* icon_name, const QString& help) {
    auto* button = new QPushButton(text);
    button->setObjectName(name);
    button->setToolTip(help);
    if (icon_name) button->setIcon(themed_icon(icon_name));
    if (text.isEmpty()) button->setAccessibleName(help);
    return button;
}

void give_key(QPushButton& button, const QKeySequence& key, const QString& help) {
    button.setFocusPolicy(Qt::TabFocus);
    button.setToolTip(QString("%1 (%2)").arg(help, key.toString()));

    // A button forgets its own shortcut whenever its text changes.
    auto* shortcut = new QAction(&button);
    shortcut->setShortcut(key);
    QObject::connect(shortcut, &QAction::triggered, &button, &QPushButton::click);
    button.addAction(shortcut);
}

QPushButton* make_key_button(const QString& text, const char* name, const QKeySequence& key, const QString& help) {
    auto* button = new QPushButton(text);
    button->setObjectName(name);
    give_key(*button, key, help);
    return button;
}

void set_text_colour(QLabel& label, const QColor& colour) {
    const auto* tone = std::ranges::find(tones, &colour, &Tone::in_code);
    if (tone == tones.end() || label.property("ink") == tone->name) return;
    label.setProperty("ink", tone->name);
    label.style()->unpolish(&label);
    label.style()->polish(&label);
}

}  // namespace tactus::ui
