#include "ui/shared/theme.h"

#include <QApplication>
#include <QFile>
#include <QIcon>
#include <QLabel>
#include <QPushButton>

namespace tactus::ui {

void apply_theme() {
    QApplication::setStyle("Fusion");
    QPalette palette(QColor(0x18, 0x22, 0x2b), QColor(0x0e, 0x15, 0x1b));
    for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::HighlightedText}) {
        palette.setColor(role, colour::text);
    }
    palette.setColor(QPalette::Base, QColor(0x12, 0x1a, 0x21));
    palette.setColor(QPalette::Highlight, QColor(0x2a, 0x4a, 0x5c));
    palette.setColor(QPalette::PlaceholderText, colour::quiet_text);
    QApplication::setPalette(palette);

    QFont font = QApplication::font();
    font.setFamilies({"Inter", font.family()});
    font.setPixelSize(13);
    QApplication::setFont(font);
    QApplication::setWindowIcon(QIcon(":/icons/tactus.png"));

    QFile sheet(":/theme/dark.qss");
    if (sheet.open(QIODevice::ReadOnly)) qApp->setStyleSheet(QString::fromUtf8(sheet.readAll()));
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

void set_text_colour(QLabel& label, const QColor& colour) {
    const QString sheet = "color: " + colour.name();
    if (label.styleSheet() != sheet) label.setStyleSheet(sheet);
}

}  // namespace tactus::ui
