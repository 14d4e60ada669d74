// The form that admits a subject, or changes the details of the one who is.
#pragma once

#include <QDialog>

#include "device/bed/settings_file.h"
#include "ui/shared/recording_control.h"

class QCheckBox;
class QComboBox;
class QFormLayout;
class QLabel;
class QLineEdit;
class QPlainTextEdit;

namespace tactus::ui {

/// It goes when it is closed.
class SubjectDialog : public QDialog {
    Q_OBJECT

public:
    SubjectDialog(BedView& bed, SettingsFile& settings, RecordingControl& recording, QWidget* parent);

    void accept() override;

signals:
    void discharge_pressed();

private:
    void add_start(QFormLayout& form);

    /// Says what the protocol comes to, or what is wrong with it. Empty then.
    std::optional<std::vector<Phase>> read_protocol();
    void remember_protocol();

    BedView& bed_;
    SettingsFile& settings_;
    RecordingControl& recording_;
    bool is_admitted_;
    std::vector<AlarmProfile> profiles_;
    QLineEdit* name_;
    QPlainTextEdit* notes_;
    QComboBox* profile_;
    QComboBox* protocol_;
    QLabel* verdict_;
    QCheckBox* starts_protocol_;
    QCheckBox* records_;
};

}  // namespace tactus::ui
