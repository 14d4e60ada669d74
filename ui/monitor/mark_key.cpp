#include "ui/monitor/mark_key.h"

#include <QDialog>
#include <QFormLayout>
#include <QLineEdit>
#include <QMenu>

#include "ui/shared/dialog_parts.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr const char* names_key = "marks/names";
constexpr int named_marks = 9;
constexpr int longest_name = 60;

QStringList stored_names(const SettingsFile& settings) {
    const QStringList usual{QObject::tr("Symptom"), QObject::tr("Movement"), QObject::tr("Talking")};
    QStringList names = settings.value(names_key, usual).toStringList();
    names.resize(named_marks);
    return names;
}

void ask_for_names(SettingsFile& settings, QWidget& parent, const std::function<void()>& changed) {
    QDialog* dialog = make_dialog(QObject::tr("Names of the marks"), parent.window());
    auto* form = new QFormLayout(dialog);
    QList<QLineEdit*> fields;
    for (const QString& name : stored_names(settings)) {
        auto* field = fields.emplace_back(new QLineEdit(name));
        field->setObjectName(QString("mark_name_%1").arg(fields.size()));
        field->setMaxLength(longest_name);
        form->addRow(QObject::tr("Key %1").arg(fields.size()), field);
    }
    form->addRow(make_dialog_buttons(*dialog, QObject::tr("Keep"), "keep_mark_names"));
    QObject::connect(dialog, &QDialog::accepted, &parent, [=, &settings] {
        QStringList names;
        for (const QLineEdit* field : fields) names << field->text().simplified();
        settings.set(names_key, names);
        changed();
    });
    dialog->resize(360, 0);
    dialog->open();
}

}  // namespace

IconKey* make_mark_key(SettingsFile& settings, const std::function<void(const QString& name)>& mark) {
    auto* key = new IconKey("flag", QObject::tr("Mark"), "mark");
    key->setToolTip(QObject::tr("Keep this moment, in the history and the recording (E, or 1 to 9 for a named mark)"));
    auto* menu = new QMenu(key);
    key->setMenu(menu);
    menu->addAction(QObject::tr("Mark this moment"), QKeySequence(Qt::Key_E), key, [mark] { mark({}); });
    QList<QAction*> named;
    for (int i = 0; i < named_marks; ++i)
        named << menu->addAction({}, QKeySequence(Qt::Key_1 + i), key,
                                 [=, &settings] { mark(stored_names(settings)[i]); });
    const auto show_names = [named, &settings] {
        const QStringList names = stored_names(settings);
        for (int i = 0; i < named_marks; ++i) {
            named[i]->setText(button_text(names[i]));
            named[i]->setVisible(!names[i].isEmpty());
        }
    };
    show_names();
    key->addActions(menu->actions());
    menu->addSeparator();
    menu->addAction(QObject::tr("Name the marks…"), key, [=, &settings] { ask_for_names(settings, *key, show_names); });
    return key;
}

}  // namespace tactus::ui
