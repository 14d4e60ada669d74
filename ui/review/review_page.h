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
class WorkArea;

/// A record on paper, with its overview, its findings and the tools to correct and write it.
class ReviewPage : public QFrame {
    Q_OBJECT

public:
    ReviewPage(SettingsFile& settings, const StoredDevices& devices);
    ~ReviewPage() override;

    void open(const QString& path);
    void go_to(double time_s);
    TimeSpan shown_span() const { return paper_->span(); }
    const Document& document() const { return document_; }

private:
    QWidget* make_file_bar();
    QWidget* make_view_bar();
    QPushButton* add_button(QBoxLayout& row, const QString& text, const char* name, const char* icon_name,
                            const QKeySequence& key, const QString& help, const std::function<void()>& act);
    void fill_open_menu(QMenu& menu);
    ImportMemory import_memory() const;
    void ask_how_to_import(const QString& path);
    void ask_to_write(bool is_report);
    void fill_leads_menu();
    std::vector<size_t> chosen_channels() const;
    void analyze();
    void say(const QString& message);

    /// It goes when more findings come.
    void say_for_now(const QString& message);

    void show_name();
    void show_how_far();
    void take_record();
    void show_state();
    void jump(int direction);

    SettingsFile& settings_;
    Document document_;
    PaperView* paper_;
    PaperEditor* editor_;
    WorkArea* work_;
    OutputList* outputs_;
    QLabel* name_;
    QLabel* provisional_;
    QLabel* message_;
    QProgressBar* progress_;
    QComboBox* layout_;
    QPushButton* leads_;
    QPushButton* filter_;
    QComboBox* patient_type_;
    QComboBox* target_;
    QPushButton* import_ = nullptr;
    QPushButton* analyze_ = nullptr;
    QPushButton* cancel_ = nullptr;
    QPushButton* undo_ = nullptr;
    QPushButton* redo_ = nullptr;
    QPushButton* speed_ = nullptr;
    QWidget* report_ = nullptr;
    std::vector<QWidget*> writers_;
    std::optional<double> visited_s_;
    bool is_message_for_now_ = false;
    bool was_import_chosen_ = false;
    Background import_jobs_;
};

}  // namespace tactus::ui
