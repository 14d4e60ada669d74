// The top line of every page: the subject, the alarms, the heart rate and the clock.
#pragma once

#include <QFrame>

#include "ui/shared/bed_view.h"

class QLabel;
class QPushButton;

namespace tactus::ui {

class Figure;

class AlarmBar : public QFrame {
    Q_OBJECT

public:
    /// `first` goes at the left.
    AlarmBar(BedView& bed, QWidget* first);

    /// For the pages that have none of their own.
    void show_heart_rate(bool is_shown);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    class Banner;

    void show_status();

    BedView& bed_;
    Banner* patient_;
    Banner* technical_;
    QLabel* heart_;
    Figure* heart_rate_;
    QPushButton* silence_;
    QPushButton* acknowledge_;
    QLabel* clock_;
};

}  // namespace tactus::ui
