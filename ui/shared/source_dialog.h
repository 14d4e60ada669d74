// The dialog that chooses a source and sets it up.
#pragma once

#include <QDialog>

#include "ui/shared/bed_view.h"
#include "ui/shared/stored_devices.h"

class QComboBox;
class QLabel;
class QLineEdit;
class QScrollArea;

namespace tactus::ui {

class SourceForm;

/// What is there before a source is opened.
struct SourceEdit {
    std::optional<SourceSpec> source;  ///< which the form starts from
    std::optional<SourceId> replaced;  ///< makes way for the new one
    QString name;                      ///< for a device that has none stored
    bool is_stored_device = false;     ///< `source` is being changed, and so is not remembered beside the new one
};

/// Opens the source, and remembers it if it is a real device. Throws InputError if its name is taken; `done` gets any
/// later problem.
void use_source(BedView& bed, StoredDevices& devices, const SourceEdit& before, const KnownDevice& device,
                QObject* owner, const Background::Done& done);

/// It stays open while there is a problem, and goes when it is closed.
class SourceDialog : public QDialog {
    Q_OBJECT

public:
    SourceDialog(BedView& bed, StoredDevices& devices, SourceEdit before, QWidget* parent);

    void accept() override;

signals:
    void connected(const tactus::SourceSpec& source);

private:
    void show_form();
    void show_address();

    BedView& bed_;
    StoredDevices& devices_;
    SourceEdit before_;
    bool is_connecting_ = false;
    QComboBox* kinds_;
    QLineEdit* name_;
    QScrollArea* form_area_;
    SourceForm* form_ = nullptr;
    const Protocol* protocol_ = nullptr;
    QLabel* address_;
    QLabel* problem_;
};

}  // namespace tactus::ui
