#include "ui/view_menu.h"

#include <QDialog>
#include <QFormLayout>
#include <QLabel>
#include <QMenu>

#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr std::array<std::pair<const char*, const char*>, 15> keys{{
    {"A", "Acknowledge the alarms"},
    {"S", "Silence them for two minutes"},
    {"E", "Mark this moment"},
    {"Space", "Freeze, or go on"},
    {"← →", "Scroll back and forth; the wheel does too"},
    {"L", "All leads, or the usual ones"},
    {"M", "The letters P to U"},
    {"T", "The trend"},
    {"Ctrl+R", "Record, or stop"},
    {"Ctrl+O", "Choose the source"},
    {"Ctrl+P", "Patient and notes"},
    {"Ctrl+1 to 5", "The pages"},
    {"Ctrl+L", "Light or dark theme"},
    {"F11", "Full screen"},
    {"F1", "This list"},
}};

void show_keys(QWidget& window) {
    auto* dialog = new QDialog(&window);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(QObject::tr("Keys"));
    auto* form = new QFormLayout(dialog);
    form->setContentsMargins(24, 18, 24, 18);
    form->setHorizontalSpacing(28);
    for (const auto& [key, meaning] : keys) form->addRow(make_label(key, "key"), make_label(QObject::tr(meaning)));
    dialog->show();
}

}  // namespace

QPushButton* make_view_menu(QWidget& window, SettingsFile& settings) {
    auto* button = new QPushButton(QObject::tr("View"));
    button->setObjectName("view");
    button->setProperty("hasMenu", true);
    button->setFocusPolicy(Qt::TabFocus);
    auto* menu = new QMenu(button);
    button->setMenu(menu);
    QAction* full = menu->addAction(QObject::tr("Full screen"), QKeySequence(Qt::Key_F11), &window,
                                    [&window] { window.setWindowState(window.windowState() ^ Qt::WindowFullScreen); });
    full->setCheckable(true);
    QObject::connect(menu, &QMenu::aboutToShow, full, [&window, full] { full->setChecked(window.isFullScreen()); });

    QAction* light = menu->addAction(QObject::tr("Light theme"));
    light->setShortcut(QKeySequence("Ctrl+L"));
    light->setCheckable(true);
    QObject::connect(light, &QAction::toggled, &window, [&settings](bool is_light) {
        settings.set("view/light", is_light);
        apply_theme(is_light ? Theme::light : Theme::dark);
    });
    light->setChecked(settings.value("view/light").toBool());
    menu->addAction(QObject::tr("Keys"), QKeySequence(Qt::Key_F1), &window, [&window] { show_keys(window); });
    window.addActions(menu->actions());
    return button;
}

}  // namespace tactus::ui
