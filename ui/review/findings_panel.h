// Lists a record's results, events and diary.
#pragma once

#include <QFrame>

#include "ui/review/document.h"

class QLabel;
class QTreeWidget;

namespace tactus::ui {

/// Beside the paper: the results, the events, the diary, and where the file's own beats differ.
class FindingsPanel : public QFrame {
    Q_OBJECT

public:
    explicit FindingsPanel(Document& document);

signals:
    void moment_chosen(double time_s);

private:
    class Plots;

    QTreeWidget* make_list(const char* name, const QStringList& headings);
    QWidget* make_diary_tab();
    void show_results();
    void show_events();
    void show_diary();
    void show_differences();

    Document& document_;
    QTreeWidget* results_;
    Plots* plots_;
    QTreeWidget* events_;
    QTreeWidget* diary_;
    QLabel* agreement_;
    QTreeWidget* differences_;
};

}  // namespace tactus::ui
