// The top bar of the window.
#pragma once

#include <QFrame>

#include "ui/shared/bed_view.h"
#include "ui/shared/stored_devices.h"

class QComboBox;
class QHBoxLayout;
class QLabel;

namespace tactus::ui {

/// Along the top: the pages, where the signals come from, and how their links are doing.
class SourceBar : public QFrame {
    Q_OBJECT

public:
    /// `tabs` go at the left.
    SourceBar(BedView& bed, const StoredDevices& devices, const QList<QWidget*>& tabs);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void show_sources();
    void show_status();
    void add_picker(QHBoxLayout& row, const OpenSource* source);
    void add_source(QHBoxLayout& row, const OpenSource& source);
    void pick_source(std::optional<SourceId> replaced);

    BedView& bed_;
    const StoredDevices& devices_;
    QHBoxLayout* layout_;
    QWidget* sources_ = nullptr;
    std::vector<QLabel*> links_;
    std::vector<QComboBox*> adjusters_;
    QLabel* clock_;
};

}  // namespace tactus::ui
