// A dialog of labelled rows, with a button that does it and one that cancels.
#pragma once

#include <QDialog>

class QCheckBox;
class QDialogButtonBox;
class QFormLayout;

namespace tactus::ui {

/// It deletes itself when closed. Its maker adds `buttons` as the last row.
struct FormDialog : QDialog {
    FormDialog(const QString& title, const QString& verb, QWidget* parent);

    QCheckBox* add_check(const char* name, const QString& text, bool is_checked) const;

    QFormLayout* form;
    QDialogButtonBox* buttons;
    QPushButton* go;
};

}  // namespace tactus::ui
