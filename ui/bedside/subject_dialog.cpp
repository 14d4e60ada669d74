#include "ui/bedside/subject_dialog.h"

#include <QCheckBox>
#include <QComboBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPlainTextEdit>

#include "core/base/input_error.h"
#include "device/bed/bed_settings.h"
#include "ui/alarms/profile_box.h"
#include "ui/paper/wording.h"
#include "ui/shared/dialog_parts.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr const char* protocols_key = "subject/protocols";
constexpr const char* records_key = "subject/record";
constexpr const char* starts_key = "subject/start_protocol";
constexpr int most_recent_protocols = 8;

}  // namespace

SubjectDialog::SubjectDialog(BedView& bed, SettingsFile& settings, RecordingControl& recording, QWidget* parent)
    : QDialog(parent),
      bed_(bed),
      settings_(settings),
      recording_(recording),
      is_admitted_(!bed.now().patient.name.empty()),
      profiles_(stored_profiles(settings)),
      name_(new QLineEdit(qstring(bed.now().patient.name))),
      notes_(new QPlainTextEdit(qstring(bed.now().patient.notes))),
      profile_(new QComboBox),
      protocol_(new QComboBox),
      verdict_(make_label({}, "protocol_verdict")),
      starts_protocol_(new QCheckBox(tr("Start the protocol at once"))),
      records_(new QCheckBox(tr("Start recording"))) {
    setAttribute(Qt::WA_DeleteOnClose);
    setWindowTitle(is_admitted_ ? tr("Subject") : tr("Admit a subject"));
    name_->setObjectName("patient_name");
    name_->setMaxLength(200);
    notes_->setObjectName("patient_notes");
    notes_->setTabChangesFocus(true);
    notes_->setFixedHeight(72);
    auto* form = new QFormLayout(this);
    form->setContentsMargins(20, 20, 20, 16);
    form->setSpacing(10);
    form->addRow(tr("Subject ID"), name_);
    form->addRow(tr("Notes"), notes_);
    form->addRow({}, make_label(is_admitted_ ? tr("In a running recording, another ID holds from now on.")
                                             : tr("The ID and the notes are kept in recordings, and nowhere else."),
                                "caption"));
    add_start(*form);

    QDialogButtonBox* buttons =
        make_dialog_buttons(*this, is_admitted_ ? tr("Keep changes") : tr("Admit"), "keep_patient");
    QPushButton* discharge =
        make_button(tr("Discharge…"), "discharge", "box-arrow-right", tr("Clear the monitor for the next person"));
    discharge->setAutoDefault(false);
    buttons->addButton(discharge, QDialogButtonBox::ResetRole);
    connect(discharge, &QPushButton::clicked, this, [this] {
        reject();
        emit discharge_pressed();
    });
    form->addRow(buttons);
    const auto check = [this, buttons] {
        buttons->findChild<QPushButton*>("keep_patient")
            ->setEnabled(read_protocol() && !name_->text().trimmed().isEmpty());
    };
    connect(name_, &QLineEdit::textChanged, this, check);
    connect(protocol_, &QComboBox::editTextChanged, this, check);
    check();
    resize(560, 0);
}

void SubjectDialog::add_start(QFormLayout& form) {
    profile_->setObjectName("subject_profile");
    profile_->setAccessibleName(tr("Alarm profile"));
    protocol_->setAccessibleName(tr("Protocol"));
    show_profiles(*profile_, profiles_, bed_.now().limits);
    protocol_->setObjectName("subject_protocol");
    protocol_->setEditable(true);
    protocol_->setCompleter(nullptr);
    protocol_->setInsertPolicy(QComboBox::NoInsert);
    protocol_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    protocol_->addItems(settings_.value(protocols_key, tr("rest 5 min, stand 3 min")).toStringList());
    protocol_->setCurrentIndex(-1);
    protocol_->lineEdit()->setPlaceholderText(bed_.now().protocol.current
                                                  ? tr("Leave empty to go on with the one that is running")
                                                  : tr("Optional, as in: rest 5 min, stand 3 min"));
    verdict_->setWordWrap(true);
    verdict_->setAlignment(Qt::AlignTop);
    verdict_->setFixedHeight(34);
    starts_protocol_->setObjectName("start_protocol");
    starts_protocol_->setChecked(settings_.value(starts_key, true).toBool());
    records_->setObjectName("start_recording");
    records_->setEnabled(!bed_.now().is_recording());
    records_->setChecked(!is_admitted_ && records_->isEnabled() && settings_.value(records_key, true).toBool());
    form.addRow(tr("Alarms"), profile_);
    form.addRow(tr("Protocol"), protocol_);
    form.addRow({}, verdict_);
    form.addRow({}, starts_protocol_);
    form.addRow({}, records_);
}

std::optional<std::vector<Phase>> SubjectDialog::read_protocol() {
    starts_protocol_->setEnabled(!protocol_->currentText().trimmed().isEmpty());
    try {
        std::vector<Phase> phases = parse_phases(protocol_->currentText().toStdString());
        double length_s = 0;
        for (const Phase& phase : phases) length_s += phase.length_s;
        const QString count = phases.size() == 1 ? tr("One phase") : tr("%1 phases").arg(phases.size());
        verdict_->setText(phases.empty() ? tr("Each phase has a name and a length, in h, min or s.")
                                         : tr("%1, %2 in all.").arg(count, clock_text(length_s)));
        set_text_colour(*verdict_, colour::quiet_text);
        return phases;
    } catch (const InputError& error) {
        verdict_->setText(sentence(error.what()));
        set_text_colour(*verdict_, colour::technical);
        return std::nullopt;
    }
}

void SubjectDialog::remember_protocol() {
    QStringList recent = settings_.value(protocols_key).toStringList();
    recent.prepend(protocol_->currentText().simplified());
    recent.removeDuplicates();
    settings_.set(protocols_key, recent.mid(0, most_recent_protocols));
    settings_.set(starts_key, starts_protocol_->isChecked());
}

void SubjectDialog::accept() {
    const std::optional<std::vector<Phase>> phases = read_protocol();
    if (!phases) return;
    bed_.send(&Bed::set_patient,
              PatientDetails{name_->text().simplified().toStdString(), notes_->toPlainText().toStdString()});
    if (const int chosen = profile_->currentIndex(); chosen >= 0)
        bed_.send(&Bed::set_limits, profiles_.at(chosen).limits);
    if (!is_admitted_ && records_->isEnabled()) settings_.set(records_key, records_->isChecked());
    if (records_->isChecked() && !bed_.now().is_recording()) recording_.start();
    if (!phases->empty()) {
        remember_protocol();
        bed_.send(&Bed::set_protocol, *phases);
        if (starts_protocol_->isChecked()) bed_.send(&Bed::next_phase);
    }
    QDialog::accept();
}

}  // namespace tactus::ui
