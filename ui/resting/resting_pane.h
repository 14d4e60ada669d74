// One resting ECG on the screen: its page, or its median beats with their figures.
#pragma once

#include <QStackedWidget>

#include "ui/paper/resting_sheet.h"

class QLabel;
class QPushButton;
class QTreeWidget;

namespace tactus::ui {

class MedianView;

class RestingPane : public QStackedWidget {
public:
    RestingPane(const char* name, const QString& empty_text);

    void show_sheet(std::optional<RestingSheet> sheet);
    void set_style(RestingStyle style);
    void show_medians(bool are_shown) { setCurrentIndex(are_shown ? 1 : 0); }

    /// With the borders as they have been dragged.
    const std::optional<RestingSheet>& sheet() const { return sheet_; }

private:
    class Page;

    QWidget* make_medians();
    void show_figures();

    std::optional<RestingSheet> sheet_;
    resting::Borders found_borders_;
    RestingStyle style_;
    Page* page_;
    MedianView* median_;
    QLabel* title_;
    QLabel* figures_;
    QLabel* findings_;
    QPushButton* reset_;
    QTreeWidget* amplitudes_;
};

}  // namespace tactus::ui
