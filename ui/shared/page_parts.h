// The bars, choices, message lines and file dialogs of the pages that work on a record.
#pragma once

#include <QBoxLayout>
#include <QComboBox>
#include <QFileDialog>
#include <QLabel>

#include "ui/shared/theme.h"

namespace tactus::ui {

inline QComboBox* make_choice(const char* name, const QString& title, const QStringList& entries) {
    auto* box = new QComboBox;
    box->setObjectName(name);
    box->setAccessibleName(title);
    box->setToolTip(title);
    box->setFocusPolicy(Qt::TabFocus);
    box->addItems(entries);
    return box;
}

inline QHBoxLayout& row_in(QFrame& bar) {
    bar.setObjectName("bar");
    auto* row = new QHBoxLayout(&bar);
    row->setContentsMargins(14, 6, 14, 6);
    row->setSpacing(6);
    return *row;
}

/// It takes no room while it is empty.
inline void show_message(QLabel& line, const QString& message) {
    line.setText(message.simplified());
    line.setToolTip(plain_tip(message));
    line.setHidden(message.isEmpty());
}

inline QLabel* make_message_line(const char* name) {
    QLabel* line = make_label({}, name);
    line->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    line->setContentsMargins(14, 3, 14, 3);
    set_text_colour(*line, colour::technical);
    line->hide();
    return line;
}

inline QFileDialog* make_file_dialog(QWidget* parent, const char* name, const QString& title, const QString& folder,
                                     const QString& filter) {
    auto* dialog = new QFileDialog(parent, title, folder, filter);
    dialog->setObjectName(name);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    return dialog;
}

inline bool is_letter_filter(const QString& filter) {
    return filter.contains("Letter");
}

/// One for each size of paper, the local one first.
inline QStringList pdf_filters() {
    QStringList filters{QObject::tr("PDF on A4 (*.pdf)"), QObject::tr("PDF on Letter (*.pdf)")};
    if (QLocale().measurementSystem() == QLocale::ImperialUSSystem && QLocale().name() != "C")
        filters.swapItemsAt(0, 1);
    return filters;
}

}  // namespace tactus::ui
