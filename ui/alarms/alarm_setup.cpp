#include "ui/alarms/alarm_setup.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QScrollArea>
#include <QSpinBox>

#include "core/base/input_error.h"
#include "device/bed/bed_settings.h"
#include "ui/alarms/profile_box.h"
#include "ui/alarms/rule_table.h"
#include "ui/shared/dialog_parts.h"
#include "ui/shared/patient_type_box.h"

namespace tactus::ui {
namespace {

void add_sound(QBoxLayout& row, Sounder& sounder) {
    auto* volume = new QSpinBox;
    volume->setObjectName("volume");
    volume->setAccessibleName(AlarmSetup::tr("Volume"));
    volume->setRange(Sounder::lowest_volume, 100);
    volume->setSingleStep(10);
    volume->setSuffix(" %");
    volume->setButtonSymbols(QAbstractSpinBox::NoButtons);
    volume->setKeyboardTracking(false);
    volume->setValue(sounder.volume());
    QPushButton* try_out =
        make_button(AlarmSetup::tr("Try"), "try_sound", "volume-up", AlarmSetup::tr("Play an alarm's tone"));
    try_out->setEnabled(sounder.has_device());
    auto* beeps = new QCheckBox(AlarmSetup::tr("A tone at each beat"));
    beeps->setObjectName("beat_tone");
    beeps->setChecked(sounder.beeps());
    QObject::connect(volume, &QSpinBox::valueChanged, &sounder, &Sounder::set_volume);
    QObject::connect(try_out, &QPushButton::clicked, &sounder, &Sounder::try_out);
    QObject::connect(&sounder, &Sounder::device_changed, try_out,
                     [&sounder, try_out] { try_out->setEnabled(sounder.has_device()); });
    QObject::connect(beeps, &QCheckBox::toggled, &sounder, &Sounder::set_beeps);
    row.addWidget(make_label(AlarmSetup::tr("Volume")));
    for (QWidget* widget : std::initializer_list<QWidget*>{volume, try_out, beeps}) row.addWidget(widget);
}

}  // namespace

AlarmSetup::AlarmSetup(BedView& bed, SettingsFile& settings, Sounder& sounder) : bed_(bed), settings_(settings) {
    auto* top = new QHBoxLayout;
    top->addLayout(make_profile_row());
    top->addStretch();
    add_sound(*top, sounder);

    // The heart's rate and rhythm are at the left.
    const std::span<const RuleInfo> rules = rule_infos();
    const auto split = static_cast<size_t>(&rule_info(AlarmKind::pvcs) - rules.data());
    auto* tables = new QWidget;
    auto* row = new QHBoxLayout(tables);
    row->setContentsMargins({});
    row->setSpacing(14);
    row->addWidget(new RuleTable(bed, tr("Rate and rhythm"), rules.first(split)), 1);
    row->addWidget(new RuleTable(bed, tr("Ectopy and other readings"), rules.subspan(split)), 1);
    auto* area = new QScrollArea;
    area->setWidgetResizable(true);
    area->setFocusPolicy(Qt::NoFocus);
    area->setFrameShape(QFrame::NoFrame);
    area->setWidget(tables);
    tables->setAutoFillBackground(false);

    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(8);
    column->addLayout(top);
    column->addWidget(area, 1);
    connect(&bed, &BedView::limits_changed, this, &AlarmSetup::list_profiles);
    list_profiles();
}

QLayout* AlarmSetup::make_profile_row() {
    profile_ = new QComboBox;
    profile_->setObjectName("profile");
    profile_->setAccessibleName(tr("Profile"));
    profile_->setToolTip(tr("Sets every alarm, and the patient type"));
    profile_->setFixedWidth(160);
    type_ = make_patient_type_box("patient_type");
    QPushButton* save =
        make_button(tr("Save as…"), "save_profile", "plus-lg", tr("Keep these settings as a profile of your own"));
    forget_ = make_button({}, "forget_profile", "trash", tr("Delete this profile; the alarms stay as they are"));
    connect(profile_, &QComboBox::activated, this,
            [this](int index) { bed_.send(&Bed::set_limits, AlarmLimits(profiles_.at(index).limits)); });
    connect(type_, &QComboBox::currentIndexChanged, this, [this](int index) {
        bed_.send(&Bed::set_limits, bed_.now().limits.for_patient(static_cast<PatientType>(index)));
    });
    connect(save, &QPushButton::clicked, this, &AlarmSetup::ask_for_profile_name);
    connect(forget_, &QPushButton::clicked, this, [this] {
        forget_profile(profiles_.at(profile_->currentIndex()).name, settings_);
        list_profiles();
    });
    auto* row = new QHBoxLayout;
    row->addWidget(make_label(tr("Profile")));
    for (QWidget* widget : std::initializer_list<QWidget*>{profile_, save, forget_}) row->addWidget(widget);
    row->addSpacing(16);
    row->addWidget(make_label(tr("Patient type")));
    row->addWidget(type_);
    return row;
}

void AlarmSetup::list_profiles() {
    profiles_ = stored_profiles(settings_);
    show_profiles(*profile_, profiles_, bed_.now().limits);
    forget_->setEnabled(profile_->currentIndex() >= std::ssize(built_in_profiles()));
    const QSignalBlocker quietly(type_);
    type_->setCurrentIndex(static_cast<int>(bed_.now().limits.patient_type()));
}

void AlarmSetup::ask_for_profile_name() {
    QDialog* dialog = make_dialog(tr("Save the alarms as a profile"), window());
    auto* name = new QLineEdit;
    name->setObjectName("profile_name");
    name->setMaxLength(40);
    QLabel* problem = make_label({}, "problem");
    QDialogButtonBox* buttons = make_dialog_buttons(*dialog, tr("Save"), "keep_profile");
    auto* form = new QFormLayout(dialog);
    form->addRow(tr("Name"), name);
    form->addRow(problem);
    form->addRow(buttons);
    disconnect(buttons, &QDialogButtonBox::accepted, dialog, nullptr);
    connect(buttons, &QDialogButtonBox::accepted, this, [=, this] {
        try {
            store_profile({name->text().toStdString(), bed_.now().limits}, settings_);
            list_profiles();
            dialog->accept();
        } catch (const InputError& error) {
            problem->setText(sentence(error.what()));
        }
    });
    dialog->resize(440, 0);
    dialog->open();
}

}  // namespace tactus::ui
