#pragma once

#include <QWidget>

#include "ui/shared/session.h"

namespace tactus::ui {

/// The bars along the top, and the pages under it.
class MainWindow : public QWidget {
public:
    /// The session must outlive the window.
    MainWindow(Session& session, const QString& recordings_folder);

    void show_clocks();
};

}  // namespace tactus::ui
