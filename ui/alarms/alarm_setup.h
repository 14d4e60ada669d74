// The form in which each alarm is set, with the profiles and the sound.
#pragma once

#include <QWidget>

#include "ui/alarms/sounder.h"

class QComboBox;
class QLayout;
class QPushButton;

namespace tactus::ui {

/// A change holds at once.
class AlarmSetup : public QWidget {
    Q_OBJECT

public:
    AlarmSetup(BedView& bed, SettingsFile& settings, Sounder& sounder);

private:
    QLayout* make_profile_row();
    void list_profiles();
    void ask_for_profile_name();

    BedView& bed_;
    SettingsFile& settings_;
    std::vector<AlarmProfile> profiles_;
    QComboBox* profile_ = nullptr;
    QComboBox* type_ = nullptr;
    QPushButton* forget_ = nullptr;
};

}  // namespace tactus::ui
