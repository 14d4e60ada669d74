// Makes the plain tables that several pages use.
#pragma once

#include <QHeaderView>
#include <QTreeWidget>

namespace tactus::ui {

/// All cells but the first are figures, and line up on the right.
inline QTreeWidgetItem* make_row(const QStringList& cells) {
    auto* row = new QTreeWidgetItem(cells);
    for (int column = 1; column < cells.size(); ++column)
        row->setTextAlignment(column, Qt::AlignRight | Qt::AlignVCenter);
    return row;
}

inline QTreeWidget* make_table(const char* name, const QString& title, const QStringList& headings) {
    auto* table = new QTreeWidget;
    table->setObjectName(name);
    table->setAccessibleName(title);
    table->setProperty("isTable", true);
    table->setRootIsDecorated(false);
    table->setUniformRowHeights(true);
    table->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    table->setHeaderItem(make_row(headings));
    table->header()->setSectionResizeMode(QHeaderView::Stretch);
    table->header()->setStretchLastSection(false);
    return table;
}

}  // namespace tactus::ui
