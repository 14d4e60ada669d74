// The Recordings page.
#pragma once

#include <QFrame>

#include "core/review/recording_list.h"
#include "ui/shared/recording_control.h"

class QLabel;
class QLineEdit;
class QPushButton;
class QTreeWidget;

namespace tactus::ui {

/// The recordings in the window's folder, the latest first. They are read in the background.
class RecordingsPage : public QFrame {
    Q_OBJECT

public:
    RecordingsPage(const BedView& bed, const RecordingControl& recording);

signals:
    void review_asked(const QString& path);

protected:
    void showEvent(QShowEvent* event) override;

private:
    void scan();
    void show_list(const std::vector<review::ListedRecording>& recordings);
    void apply_search();
    void review_chosen();

    const BedView& bed_;
    std::vector<std::filesystem::path> folders_;
    QLineEdit* search_;
    QTreeWidget* list_;
    QLabel* empty_;
    QPushButton* review_;
    bool is_scanning_ = false;
    bool is_scan_due_ = false;
    review::RecordingList known_;  ///< for the background alone
    Background scans_;
};

}  // namespace tactus::ui
