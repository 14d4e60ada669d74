// The Devices page.
#pragma once

#include <QWidget>

#include "ui/devices/calibration_dialogs.h"
#include "ui/shared/source_dialog.h"

class QBoxLayout;
class QLabel;
class QPushButton;
class QTreeWidget;

namespace tactus::ui {

class DeviceFinder;
class LinkPanel;

/// Finds, connects, remembers and calibrates devices, and shows how their links do.
class DevicesPage : public QWidget {
    Q_OBJECT

public:
    DevicesPage(BedView& bed, StoredDevices& devices, const std::filesystem::path& captures_folder);

protected:
    void showEvent(QShowEvent* event) override;

private:
    QWidget* make_lists();
    QWidget* make_details();
    QPushButton* add_button(QBoxLayout& row, const QString& text, const char* name, const char* icon_name,
                            const QString& help, std::function<void()> action);

    void list_devices();
    void show_status();
    void choose(std::optional<SourceSpec> source);
    const KnownDevice* chosen() const;
    const OpenSource* open_source() const;
    SourceEdit chosen_edit() const;

    void open_dialog(const SourceEdit& edit);
    void use(const SourceSpec& source);
    void forget();
    void disconnect_source();
    void calibrate(Calibrated what);
    void plan_link();
    Background::Done show_problem();

    BedView& bed_;
    StoredDevices& devices_;
    std::vector<KnownDevice> listed_;
    std::optional<SourceSpec> chosen_;

    QTreeWidget* known_ = nullptr;
    QLabel* none_known_ = nullptr;
    DeviceFinder* finder_ = nullptr;
    QLabel* title_ = nullptr;
    QLabel* address_ = nullptr;
    QLabel* problem_ = nullptr;
    QPushButton* connect_ = nullptr;
    QPushButton* settings_ = nullptr;
    QPushButton* disconnect_ = nullptr;
    QPushButton* forget_ = nullptr;
    std::vector<QPushButton*> calibrations_;
    LinkPanel* link_;
};

}  // namespace tactus::ui
