// The Review page.
#pragma once

#include <QFrame>

#include "device/bed/settings_file.h"
#include "ui/review/paper_editor.h"
#include "ui/shared/stored_devices.h"

class QBoxLayout;
class QComboBox;
class QLabel;
class QProgressBar;
class QPushButton;

namespace tactus::ui {

class OutputList;

/// A record on paper, with its overview, its findings and the tools to correct and write it.
class ReviewPage : public QFrame {
    Q_OBJECT

public:
    ReviewPage(SettingsFile& settings, const StoredDevices& devices);
    ~ReviewPage() override;

    void open(const QString& path) { document_.open(path); }
    const Document& document() const { return document_; }

private:
    QWidget* make_file_bar();
    QWidget* make_view_bar();
    QPushButton* add_button(QBoxLayout& row, const QString& text, const char* name, const QKeySequence& key,
                            const QString& help, const std::function<void()>& act);
    void fill_open_menu(QMenu& menu);
    void take_record();
    void show_state();
    void go_to(double time_s);
    void jump(int direction);

    SettingsFile& settings_;
    Document document_;
    PaperView* paper_;
    PaperEditor* editor_;
    OutputList* outputs_;
    QLabel* name_;
    QLabel* message_;
    QProgressBar* progress_;
    QComboBox* layout_;
    QComboBox* channel_;
    QComboBox* target_;
    QPushButton* analyze_ = nullptr;
    QPushButton* cancel_ = nullptr;
    QPushButton* undo_ = nullptr;
    QPushButton* redo_ = nullptr;
    QPushButton* speed_ = nullptr;
    std::vector<QWidget*> writers_;
    std::optional<double> visited_s_;
};

}  // namespace tactus::ui
