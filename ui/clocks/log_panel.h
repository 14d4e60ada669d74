// Shows and exports the offset/drift log.
#pragma once

#include <QCoreApplication>
#include <QWidget>

#include "core/sync/offset_log.h"
#include "ui/shared/background.h"

class QLabel;
class QPushButton;
class QTreeWidget;

namespace tactus::ui {

/// The offset/drift log, a row an entry, and its export.
class LogPanel : public QWidget {
    Q_DECLARE_TR_FUNCTIONS(LogPanel)

public:
    LogPanel();

    void show_log(const std::vector<LogEntry>& log);

private:
    void choose_file();

    std::vector<LogEntry> log_;
    QTreeWidget* rows_;
    QPushButton* export_;
    QLabel* outcome_;
    Background exports_;
};

}  // namespace tactus::ui
