#include "ui/monitor/patient_button.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPlainTextEdit>

#include "ui/shared/theme.h"

namespace tactus::ui {

PatientButton::PatientButton(BedView& bed) : bed_(bed) {
    setObjectName("patient");
    give_key(*this, QKeySequence("Ctrl+P"), tr("The patient's name, and notes"));
    connect(this, &QPushButton::clicked, this, &PatientButton::edit);
    connect(&bed, &BedView::status_changed, this, &PatientButton::show_name);
    show_name();
}

void PatientButton::show_name() {
    const QString name = qstring(bed_.now().patient.name);
    setText(name.isEmpty() ? tr("Patient…") : button_text(fontMetrics().elidedText(name, Qt::ElideRight, 170)));
}

void PatientButton::edit() {
    auto* dialog = new QDialog(window());
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(tr("Patient"));
    auto* name = new QLineEdit(qstring(bed_.now().patient.name));
    name->setObjectName("patient_name");
    name->setMaxLength(200);
    auto* notes = new QPlainTextEdit(qstring(bed_.now().patient.notes));
    notes->setObjectName("patient_notes");
    notes->setTabChangesFocus(true);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
    buttons->button(QDialogButtonBox::Ok)->setObjectName("keep_patient");
    for (QAbstractButton* button : buttons->buttons()) button->setIcon({});
    auto* form = new QFormLayout(dialog);
    form->setContentsMargins(18, 18, 18, 18);
    form->addRow(tr("Name"), name);
    form->addRow(tr("Notes"), notes);
    form->addRow(
        {},
        make_label(
            tr("These are kept in recordings, and nowhere else.\nIn a running one, another name holds from now on."),
            "caption"));
    form->addRow(buttons);
    connect(buttons, &QDialogButtonBox::accepted, dialog, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::reject);
    connect(dialog, &QDialog::accepted, this, [=, this] {
        bed_.send(&Bed::set_patient,
                  PatientDetails{name->text().simplified().toStdString(), notes->toPlainText().toStdString()});
    });
    dialog->resize(460, 300);
    dialog->open();
}

}  // namespace tactus::ui
