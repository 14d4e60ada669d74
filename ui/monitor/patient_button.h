// The button and dialog for the patient's name and notes.
#pragma once

#include <QPushButton>

#include "ui/shared/bed_view.h"

namespace tactus::ui {

/// Shows the patient's name, and opens a form for it and for notes.
class PatientButton : public QPushButton {
    Q_OBJECT

public:
    explicit PatientButton(BedView& bed);

private:
    void edit();
    void show_name();

    BedView& bed_;
};

}  // namespace tactus::ui
