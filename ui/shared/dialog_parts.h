// Makes the frame and the buttons of a small dialog.
#pragma once

#include <QDialog>
#include <QDialogButtonBox>
#include <QPushButton>

namespace tactus::ui {

/// Open it with open(), so that the traces and the tones go on behind it. It goes when it is closed.
inline QDialog* make_dialog(const QString& title, QWidget* parent) {
    auto* dialog = new QDialog(parent);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(title);
    dialog->setContentsMargins(8, 8, 8, 6);
    return dialog;
}

/// The button that accepts, which Enter presses, and Cancel.
inline QDialogButtonBox* make_dialog_buttons(QDialog& dialog, const QString& accept_text, const char* accept_name) {
    auto* buttons = new QDialogButtonBox(&dialog);
    QPushButton* accept = buttons->addButton(accept_text, QDialogButtonBox::AcceptRole);
    accept->setObjectName(accept_name);
    accept->setDefault(true);
    buttons->addButton(QDialog::tr("Cancel"), QDialogButtonBox::RejectRole)->setObjectName("cancel_dialog");
    QObject::connect(buttons, &QDialogButtonBox::accepted, &dialog, &QDialog::accept);
    QObject::connect(buttons, &QDialogButtonBox::rejected, &dialog, &QDialog::reject);
    return buttons;
}

}  // namespace tactus::ui
