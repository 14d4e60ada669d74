#include "ui/shared/form_dialog.h"

#include <QCheckBox>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QPushButton>

namespace tactus::ui {

FormDialog::FormDialog(const QString& title, const QString& verb, QWidget* parent)
    : QDialog(parent),
      form(new QFormLayout(this)),
      buttons(new QDialogButtonBox),
      go(buttons->addButton(verb, QDialogButtonBox::AcceptRole)) {
    setAttribute(Qt::WA_DeleteOnClose);
    setWindowTitle(title);
    setMinimumWidth(620);
    form->setContentsMargins(18, 18, 18, 18);
    form->setSpacing(10);
    go->setObjectName("go");
    go->setDefault(true);
    buttons->addButton(tr("Cancel"), QDialogButtonBox::RejectRole);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
}

QCheckBox* FormDialog::add_check(const char* name, const QString& text, bool is_checked) const {
    auto* box = new QCheckBox(text);
    box->setObjectName(name);
    box->setChecked(is_checked);
    form->addRow({}, box);
    return box;
}

}  // namespace tactus::ui
