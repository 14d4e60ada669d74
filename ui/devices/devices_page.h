// The Devices page.
#pragma once

#include <QWidget>

#include "ui/devices/calibration_dialogs.h"

class QComboBox;
class QLabel;
class QLineEdit;
class QPushButton;
class QScrollArea;
class QTreeWidget;

namespace tactus::ui {

class DeviceFinder;
class LinkPanel;
class SourceForm;

/// Finds, sets up, connects, remembers and calibrates devices.
class DevicesPage : public QWidget {
    Q_OBJECT

public:
    DevicesPage(BedView& bed, StoredDevices& devices);

protected:
    void showEvent(QShowEvent* event) override;

private:
    QWidget* make_lists();
    QWidget* make_editor();
    QPushButton* make_button(const QString& text, const char* name, std::function<void()> action);

    void list_devices();
    void show_status();
    void edit(std::optional<SourceSpec> source, const QString& name);
    void show_form(const Protocol& protocol, const SourceSpec* filled_from);
    const OpenSource* open_source() const;

    void use(const SourceSpec& source);
    void forget();
    void disconnect_source();
    void calibrate(Calibrated what);
    void plan_link();
    Background::Done show_problem();

    /// Shows what the action throws.
    void attempt(const std::function<void()>& action);

    BedView& bed_;
    StoredDevices& devices_;
    std::vector<KnownDevice> listed_;
    std::optional<SourceSpec> edited_;  ///< as it was last chosen or connected

    QTreeWidget* known_ = nullptr;
    QLabel* none_known_ = nullptr;
    DeviceFinder* finder_ = nullptr;
    QLineEdit* name_ = nullptr;
    QComboBox* protocol_ = nullptr;
    QScrollArea* form_area_ = nullptr;
    SourceForm* form_ = nullptr;
    QLabel* problem_ = nullptr;
    QPushButton* connect_ = nullptr;
    QPushButton* disconnect_ = nullptr;
    QPushButton* forget_ = nullptr;
    std::vector<QPushButton*> calibrations_;
    LinkPanel* link_;
};

}  // namespace tactus::ui
