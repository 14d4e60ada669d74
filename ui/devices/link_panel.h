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
    explicit LinkPanel(const BedView& bed);

    void follow(std::optional<SourceId> source);

private:
    void show_status();

    const BedView& bed_;
    std::optional<SourceId> source_;
    TraceArea* preview_;
    std::vector<QLabel*> figures_;
    QPlainTextEdit* bytes_;
    QPushButton* hold_;
};

}  // namespace tactus::ui
