// The Clocks page.
#pragma once

#include <QWidget>

#include <thread>

#include "core/record/clock_file.h"
#include "ui/shared/bed_view.h"
#include "ui/shared/stored_devices.h"

class QLabel;
class QPushButton;
class QTreeWidget;

namespace tactus::ui {

class ClockView;
class LagPanel;
class LogPanel;

/// How each device's clock runs against this computer's, live or from a recording.
class ClocksPage : public QWidget {
    Q_OBJECT

public:
    ClocksPage(BedView& bed, StoredDevices& devices);

    /// A recording, or a log of 16-byte entries. It is read in the background.
    void open_file(const QString& path);

protected:
    void showEvent(QShowEvent* event) override;

private:
    struct Listed {
        QString name;
        const ClockHistory* history;
        const OpenSource* source;  ///< null in a recording
    };

    QWidget* make_side();
    void take_polls(const BedNews& news);
    void choose_file();
    void show_file(std::shared_ptr<const ClockFile> file, const QString& title);
    void start_demo();
    std::vector<Listed> listed() const;
    void refresh();
    void show_figures(const Listed* node);

    BedView& bed_;
    std::map<SourceId, ClockHistory> live_;
    std::shared_ptr<const ClockFile> file_;
    int files_asked_for_ = 0;
    QLabel* title_ = nullptr;
    QLabel* note_ = nullptr;
    QPushButton* back_ = nullptr;
    QTreeWidget* nodes_ = nullptr;
    std::vector<QLabel*> figures_;
    LagPanel* lag_;
    ClockView* view_;
    LogPanel* log_;
    QTimer timer_;
    std::jthread reader_;
};

}  // namespace tactus::ui
