// The window, which stacks the pages.
#pragma once

#include <QWidget>

#include "ui/shared/session.h"

namespace tactus::ui {

class ReviewPage;

/// The bars along the top, and the pages under it.
class MainWindow : public QWidget {
public:
    /// The session must outlive the window.
    MainWindow(Session& session, const QString& recordings_folder);

    void show_clocks();
    void review(const QString& path);

protected:
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    ReviewPage* review_ = nullptr;
};

}  // namespace tactus::ui
