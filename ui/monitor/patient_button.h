// The button and dialog for the patient's name and notes.
#pragma once

#include <QPushButton>

#include "ui/shared/session.h"

namespace tactus::ui {

/// Shows the patient's name, and opens a form for it and for notes.
class PatientButton : public QPushButton {
    Q_OBJECT

public:
    explicit PatientButton(Session& session);

private:
    void edit();
    void show_name();

    Session& session_;
};

}  // namespace tactus::ui
