// Pauses a replay, and moves it to any time.
#pragma once

#include <QDeadlineTimer>
#include <QWidget>

#include "ui/shared/bed_view.h"

class QLabel;
class QPushButton;
class QSlider;

namespace tactus::ui {

class ReplayControl : public QWidget {
    Q_OBJECT

public:
    ReplayControl(BedView& bed, SourceId source);

private:
    void show_position();
    void show_time(int second);
    void toggle_pause();
    void move_to(int second);

    BedView& bed_;
    SourceId source_;
    QPushButton* pause_;
    QSlider* position_;
    QLabel* time_;

    /// The slider keeps the user's place until the replay has got there.
    QDeadlineTimer settling_;
};

}  // namespace tactus::ui
