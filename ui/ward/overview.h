// A ward's beds as tiles, a page of them at a time.
#pragma once

#include <QWidget>

#include "ui/ward/bed_tile.h"

class QLabel;
class QPushButton;

namespace tactus::ui {

class Overview : public QWidget {
    Q_OBJECT

public:
    static constexpr size_t tiles_a_page = 16;

    explicit Overview(Ward& ward);

    void show_beds(std::span<const BedReport> beds);
    void advance(double elapsed_s);

signals:
    void bed_chosen(const std::string& name);
    void page_turned();

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void place_tiles();

    std::vector<BedTile*> tiles_;
    size_t shown_ = 0;
    size_t page_ = 0;
    size_t places_ = 0;  ///< the last page keeps the grid of the others
    QLabel* hint_;
    QWidget* pager_;
    QLabel* page_text_;
};

}  // namespace tactus::ui
