#include "ui/view_menu.h"

#include <QDialog>
#include <QFormLayout>
#include <QLabel>
#include <QMenu>

#include <span>

#include "ui/shared/icon_key.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

using Key = std::pair<const char*, const char*>;

constexpr auto monitor_keys = std::to_array<Key>({
    {"E", "Mark this moment"},
    {"1 to 9", "Set a named mark"},
    {"P", "Print the last 10 s"},
    {"Space", "Freeze, or go on"},
    {"← →", "Scroll back and forth; the wheel does too"},
    {"L", "All leads, or the usual ones"},
    {"M", "The letters P to U"},
    {"T", "The trends"},
    {"Ctrl+R", "Record, or stop"},
    {"Ctrl+Shift+R", "Record, from five minutes ago"},
    {"Ctrl+O", "Choose the source"},
    {"Ctrl+K", "Pause a replay, or go on"},
});

constexpr auto window_keys = std::to_array<Key>({
    {"A", "Acknowledge the alarms"},
    {"S", "Silence them for two minutes"},
    {"Ctrl+P", "Admit or discharge a subject"},
    {"Ctrl+N", "The protocol's next phase"},
    {"F12", "A 12-lead of the last, or the shown, 10 s"},
    {"Ctrl+1 to 8", "The pages"},
    {"Tab", "The next control; Space presses it"},
    {"Ctrl+L", "Light or dark theme"},
    {"F11", "Full screen"},
    {"F1", "This list"},
});

constexpr auto paper_keys = std::to_array<Key>({
    {"Alt+1 to 7", "The tabs, from Paper to Report"},
    {"← →", "Scroll; Page Up, Page Down, Home and End too"},
    {"+ − 0 W", "Zoom in, out, to 25 mm/s, to the whole"},
    {"J K", "The next and the last event, beat or note"},
    {"N S V F Q", "The class of the chosen beat"},
    {"Delete", "Delete the chosen beat or mark"},
    {"P", "Put the selection into the report"},
    {"Ctrl+Z", "Undo; with Shift, redo"},
    {"F5", "Analyse again"},
    {"Ctrl+Shift+O", "Open a record"},
    {"Ctrl+I", "How the file is read"},
    {"Ctrl+E", "Export"},
    {"Ctrl+Shift+P", "Write the report"},
});

constexpr auto template_keys = std::to_array<Key>({
    {"Shift, Ctrl", "Choose several; Ctrl+A chooses all"},
    {"N S V F Q", "Their class"},
    {"Delete", "They are no beats"},
    {"Enter", "Open a template; keep a doubtful beat's class"},
    {"Esc", "Back to the templates"},
    {"M", "Merge templates"},
    {"T", "Split beats off as a template"},
});

constexpr auto episode_keys = std::to_array<Key>({
    {"C, Enter", "Confirm, and go to the next"},
    {"X, Delete", "Reject, and go to the next"},
    {"1 2 3 4", "Rename to VT, V run, SVT, S run"},
    {"5 6 7 8 9", "To AF, flutter, pause, VF, noise"},
    {"R", "Rename to any kind"},
    {"B E", "Its beginning and its end on the paper"},
    {"P", "Into the report, or out of it"},
});

constexpr auto study_keys = std::to_array<Key>({
    {"Drag", "Make a segment, or move its tab or its edges"},
    {"F2", "Rename the segment"},
    {"Delete", "Remove it"},
    {"Wheel", "Zoom"},
    {"Double click", "Show that moment in Review"},
});

constexpr auto ward_keys = std::to_array<Key>({
    {"Tab, Enter", "Choose a bed, and open it"},
    {"Ctrl+0", "Back to the overview"},
    {"Page Up, Page Down", "The other beds, if there are over 16"},
    {"A", "Acknowledge the bed that the top line names"},
    {"S", "Silence this window for two minutes"},
    {"Ctrl+L", "Light or dark theme"},
    {"F11", "Full screen"},
});

QFormLayout* add_column(QBoxLayout& row) {
    auto* form = new QFormLayout;
    form->setHorizontalSpacing(24);
    form->setVerticalSpacing(4);
    row.addLayout(form);
    return form;
}

void add_keys(QFormLayout& form, const QString& title, std::span<const Key> keys) {
    QLabel* heading = make_label(title, "heading");
    set_text_colour(*heading, colour::technical);
    form.addRow(heading);
    for (const auto& [key, meaning] : keys) form.addRow(make_label(key, "key"), make_label(QObject::tr(meaning)));
}

void show_keys(QWidget& window) {
    auto* dialog = new QDialog(&window);
    dialog->setObjectName("key_list");
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(QObject::tr("Keys"));
    auto* row = new QHBoxLayout(dialog);
    row->setContentsMargins(24, 12, 24, 18);
    row->setSpacing(40);
    QFormLayout& left = *add_column(*row);
    QFormLayout& right = *add_column(*row);
    if (window.objectName() == "ward_controls") {
        add_keys(left, QObject::tr("Ward"), ward_keys);
    } else if (const auto* review = window.findChild<QWidget*>("review"); review && review->isVisible()) {
        add_keys(left, QObject::tr("Review"), paper_keys);
        add_keys(right, QObject::tr("Templates and beats"), template_keys);
        add_keys(right, QObject::tr("Episodes"), episode_keys);
        add_keys(left, QObject::tr("On every page"), window_keys);
    } else if (const auto* study = window.findChild<QWidget*>("variability"); study && study->isVisible()) {
        add_keys(left, QObject::tr("Variability"), study_keys);
        add_keys(right, QObject::tr("On every page"), window_keys);
    } else {
        add_keys(left, QObject::tr("Monitor"), monitor_keys);
        add_keys(right, QObject::tr("On every page"), window_keys);
    }
    dialog->show();
}

}  // namespace

QPushButton* make_view_menu(QWidget& window, SettingsFile& settings) {
    auto* button = new IconKey("circle-half", QObject::tr("View"), "view");
    button->setToolTip(QObject::tr("Full screen, the theme, and the list of keys"));
    auto* menu = new QMenu(button);
    button->setMenu(menu);
    QAction* full = menu->addAction(QObject::tr("Full screen"), QKeySequence(Qt::Key_F11), &window, [&window] {
        window.window()->setWindowState(window.window()->windowState() ^ Qt::WindowFullScreen);
    });
    full->setCheckable(true);
    QObject::connect(menu, &QMenu::aboutToShow, full,
                     [&window, full] { full->setChecked(window.window()->isFullScreen()); });

    QAction* light = menu->addAction(QObject::tr("Light theme"));
    light->setShortcut(QKeySequence("Ctrl+L"));
    light->setCheckable(true);
    QObject::connect(light, &QAction::toggled, &window, [&settings](bool is_light) {
        settings.set("view/light", is_light);
        apply_theme(is_light ? Theme::light : Theme::dark);
    });

    // A ward has several of these menus.
    light->setChecked(settings.value("view/light").toBool());
    follow_theme(light, [light, &settings] {
        const QSignalBlocker quietly(light);
        light->setChecked(settings.value("view/light").toBool());
    });
    menu->addAction(QObject::tr("Keys"), QKeySequence(Qt::Key_F1), &window, [&window] { show_keys(window); });
    window.addActions(menu->actions());
    return button;
}

}  // namespace tactus::ui
