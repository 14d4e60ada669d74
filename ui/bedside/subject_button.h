// Shows who is admitted, and admits and discharges them.
#pragma once

#include <QPushButton>

#include "device/bed/settings_file.h"
#include "ui/shared/recording_control.h"

namespace tactus::ui {

class SubjectButton : public QPushButton {
    Q_OBJECT

public:
    SubjectButton(BedView& bed, SettingsFile& settings, RecordingControl& recording);

private:
    void show_subject();
    void open_form();
    void ask_to_discharge();

    BedView& bed_;
    SettingsFile& settings_;
    RecordingControl& recording_;
    std::optional<std::pair<std::string, PatientType>> shown_;
};

}  // namespace tactus::ui
