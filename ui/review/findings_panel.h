// Lists a record's results, events and shapes.
#pragma once

#include <QFrame>

#include "ui/review/paper_editor.h"

class QLabel;
class QTreeWidget;

namespace tactus::ui {

/// Beside the paper: the results, the events and notes, the shape groups, and where the file's own beats differ.
class FindingsPanel : public QFrame {
    Q_OBJECT

public:
    FindingsPanel(const Document& document, PaperEditor& editor);

signals:
    void moment_chosen(double time_s);

private:
    class Plots;

    QTreeWidget* make_list(const char* name, const QStringList& headings);
    QWidget* make_shapes_tab(PaperEditor& editor);
    void show_results();
    void show_events();
    void show_shapes();
    void show_differences();

    const Document& document_;
    QTreeWidget* results_;
    Plots* plots_;
    QTreeWidget* events_;
    QTreeWidget* shapes_;
    QLabel* agreement_;
    QTreeWidget* differences_;
};

}  // namespace tactus::ui
