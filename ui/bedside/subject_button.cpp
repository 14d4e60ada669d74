#include "ui/bedside/subject_button.h"

#include <QMessageBox>

#include "ui/bedside/subject_dialog.h"
#include "ui/shared/icons.h"

namespace tactus::ui {
namespace {

constexpr int longest_name_px = 150;

}  // namespace

SubjectButton::SubjectButton(BedView& bed, SettingsFile& settings, RecordingControl& recording)
    : bed_(bed), settings_(settings), recording_(recording) {
    setObjectName("patient");
    setAccessibleName(tr("Subject"));
    give_key(*this, QKeySequence("Ctrl+P"), tr("Admit a subject, change their details, or discharge them"));
    connect(this, &QPushButton::clicked, this, &SubjectButton::open_form);
    connect(&bed, &BedView::status_changed, this, &SubjectButton::show_subject);
    show_subject();
}

void SubjectButton::show_subject() {
    const BedSnapshot& now = bed_.now();
    const std::pair subject(now.patient.name, now.limits.patient_type());
    if (std::exchange(shown_, subject) == subject) return;
    const QString name = qstring(now.patient.name);
    const QString type =
        subject.second == PatientType::adult ? QString() : "  ·  " + qstring(now.limits.patient().title);
    setIcon(themed_icon(name.isEmpty() ? "person-plus" : "person-fill"));
    setText(
        (name.isEmpty() ? tr("Admit…") : button_text(fontMetrics().elidedText(name, Qt::ElideRight, longest_name_px))) +
        type);
}

void SubjectButton::open_form() {
    auto* dialog = new SubjectDialog(bed_, settings_, recording_, window());
    connect(dialog, &SubjectDialog::discharge_pressed, this, &SubjectButton::ask_to_discharge);
    dialog->open();
}

void SubjectButton::ask_to_discharge() {
    const QString what = tr("The trends, the alarms and their history are cleared for the next person.");
    auto* question = new QMessageBox(
        QMessageBox::NoIcon, tr("Discharge?"),
        bed_.now().is_recording() ? tr("The recording is stopped and saved.") + ' ' + what : what, {}, window());
    question->setAttribute(Qt::WA_DeleteOnClose);
    QPushButton* discharge = question->addButton(tr("Discharge"), QMessageBox::DestructiveRole);
    discharge->setObjectName("confirm_discharge");
    question->setDefaultButton(question->addButton(tr("Go on monitoring"), QMessageBox::RejectRole));
    connect(discharge, &QPushButton::clicked, this, [this] { bed_.send(&Bed::discharge); });
    question->open();
}

}  // namespace tactus::ui
