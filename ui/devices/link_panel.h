// Shows how one device's link is doing.
#pragma once

#include <QWidget>

#include "ui/shared/bed_view.h"

class QLabel;
class QPlainTextEdit;
class QPushButton;

namespace tactus::ui {

class TraceArea;

/// One device while it runs: its trace, the figures of its link, and its raw bytes.
class LinkPanel : public QWidget {
    Q_OBJECT

public:
    LinkPanel(const BedView& bed, std::filesystem::path captures_folder);

    void follow(std::optional<SourceId> source);

private:
    void show_status();
    void save_capture();

    const BedView& bed_;
    std::optional<SourceId> source_;
    TraceArea* preview_;
    std::vector<QLabel*> figures_;
    QPlainTextEdit* bytes_;
    QPushButton* hold_;
    std::filesystem::path captures_folder_;
    QPushButton* capture_;
    QLabel* saved_;
    Background saving_;
};

}  // namespace tactus::ui
