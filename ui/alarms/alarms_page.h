// The Alarms page.
#pragma once

#include <QFrame>

#include "ui/alarms/sounder.h"

class QTreeWidget;

namespace tactus::ui {

class StripView;

/// One tab has the history with the strip of the entry that is chosen, and the other the set-up.
class AlarmsPage : public QFrame {
    Q_OBJECT

public:
    AlarmsPage(BedView& bed, SettingsFile& settings, Sounder& sounder);

protected:
    void showEvent(QShowEvent* event) override;

private:
    void show_history();
    void show_strip();

    BedView& bed_;
    std::shared_ptr<const AlarmHistory::Entries> shown_;
    QTreeWidget* history_;
    StripView* strip_;
};

}  // namespace tactus::ui
