// The middle of the Review page: the steps of reading a record as tabs, above the paper.
#pragma once

#include <QWidget>

#include "device/bed/settings_file.h"
#include "ui/review/paper_editor.h"

class QBoxLayout;
class QLabel;
class QProgressBar;
class QPushButton;
class QStackedWidget;

namespace tactus::ui {

class BeatBrowser;
class ReportView;

class WorkArea : public QWidget {
    Q_OBJECT

public:
    WorkArea(Document& document, PaperView& paper, PaperEditor& editor, SettingsFile& settings);

    ReportView& report() const { return *report_; }

signals:
    void moment_chosen(double time_s);

    /// It has made room for a list, or has all the room again.
    void paper_resized();

private:
    QPushButton* add_tab(QBoxLayout& row, const QString& title, const char* name, const QString& help, QWidget* view);
    QWidget* make_intervals();
    QWidget* make_doubtful();
    QWidget* make_hours();
    void show_progress();

    Document& document_;
    PaperView& paper_;
    QStackedWidget* views_;
    QWidget* trend_;
    ReportView* report_;
    QPushButton* episodes_tab_ = nullptr;
    QPushButton* doubtful_tab_ = nullptr;
    QLabel* reviewed_;
    QProgressBar* reviewed_bar_;
    int tabs_ = 0;
};

}  // namespace tactus::ui
