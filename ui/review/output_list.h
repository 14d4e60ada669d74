// The reports and exports that are being written, a row each with its progress and outcome.
#pragma once

#include <QFrame>

#include <atomic>
#include <list>

#include "core/base/progress.h"
#include "core/record/formats.h"
#include "ui/shared/background.h"

class QLabel;
class QProgressBar;
class QPushButton;
class QTimer;

namespace tactus::ui {

/// The files are written one after another in the background. Those still being written when the window closes are
/// finished first.
class OutputList : public QFrame {
    Q_OBJECT

public:
    /// Throws InputError, or Cancelled when the progress says no.
    using Write = std::function<Warnings(const Progress&)>;

    OutputList();

    void add(const QString& path, Write write);

private:
    struct Shared {
        std::atomic<double> share = 0;
        std::atomic<bool> is_cancelled = false;
        Warnings warnings;  ///< set when it is written
    };

    struct Row {
        QString path;
        QWidget* widget;
        QLabel* message;
        QProgressBar* progress;
        QPushButton* button;
        std::shared_ptr<Shared> shared = std::make_shared<Shared>();
        bool is_done = false;
        bool needs_notice = false;
    };

    Row& add_row(const QString& path);
    void press(Row& row);
    void finish(Row& row, const QString& problem);
    void remove_rows(const std::function<bool(const Row&)>& is_chosen);

    std::list<Row> rows_;
    QTimer* timer_;
    Background writing_;
};

}  // namespace tactus::ui
