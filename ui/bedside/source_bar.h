// The line that names the sources, above every page.
#pragma once

#include <QFrame>

#include "ui/shared/bed_view.h"
#include "ui/shared/stored_devices.h"

class QComboBox;
class QHBoxLayout;
class QLabel;

namespace tactus::ui {

/// Where the signals come from, and how their links are doing.
class SourceBar : public QFrame {
    Q_OBJECT

public:
    /// `last` go at the right.
    SourceBar(BedView& bed, StoredDevices& devices, const QList<QWidget*>& last);

private:
    void show_sources();
    void show_status();
    void add_picker(QHBoxLayout& row, const OpenSource* source);
    void add_source(QHBoxLayout& row, const OpenSource& source);
    void pick_source(std::optional<SourceId> replaced);

    BedView& bed_;
    StoredDevices& devices_;
    QHBoxLayout* layout_;
    QWidget* sources_ = nullptr;
    std::vector<QLabel*> links_;
    std::vector<QComboBox*> adjusters_;
};

}  // namespace tactus::ui
