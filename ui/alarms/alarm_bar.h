// Shows the current alarms above every page.
#pragma once

#include <QFrame>

#include "ui/alarms/sounder.h"

class QLabel;
class QPushButton;

namespace tactus::ui {

/// Above every page: the patient's alarms, the technical ones, and the buttons that quiet them.
class AlarmBar : public QFrame {
    Q_OBJECT

public:
    /// `first` goes at the left.
    AlarmBar(BedView& bed, const Sounder& sounder, QWidget* first);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    class Banner;

    void show_alarms();

    BedView& bed_;
    Banner* patient_;
    Banner* technical_;
    QPushButton* silence_;
    QPushButton* acknowledge_;
};

}  // namespace tactus::ui
