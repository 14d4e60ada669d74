// The Alarms page.
#pragma once

#include <QFrame>

#include "ui/alarms/sounder.h"

class QCheckBox;
class QFormLayout;
class QTreeWidget;

namespace tactus::ui {

class StripView;

/// The limits and the sound, the history, and the strip of the entry that is chosen.
class AlarmsPage : public QFrame {
    Q_OBJECT

public:
    AlarmsPage(BedView& bed, Sounder& sounder);

protected:
    void showEvent(QShowEvent* event) override;

private:
    QLayout* make_settings(Sounder& sounder);
    void add_limits(QFormLayout& form, QCheckBox& atria);
    void show_history();
    void show_strip();

    BedView& bed_;
    std::shared_ptr<const AlarmHistory::Entries> shown_;
    QTreeWidget* history_;
    StripView* strip_;
};

}  // namespace tactus::ui
