#include "ui/ward/overview.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>

#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr int gap_px = 6;

/// A trace needs width more than height.
constexpr double best_tile_shape = 2.2;

}  // namespace

Overview::Overview(Ward& ward)
    : hint_(make_label(
          tr("No bed has been heard yet.\nA bed comes here when it is started with --bed NAME --publish URL."),
          "no_beds")),
      pager_(new QWidget(this)),
      page_text_(make_label({}, "ward_page")) {
    setObjectName("overview");
    setAttribute(Qt::WA_StyledBackground);
    hint_->setParent(this);
    hint_->setAlignment(Qt::AlignCenter);
    while (tiles_.size() < tiles_a_page) {
        BedTile* tile = tiles_.emplace_back(new BedTile(ward, false));
        tile->setParent(this);
        tile->hide();
        connect(tile, &BedTile::clicked, this, [this, tile] { emit bed_chosen(std::string(tile->bed().name)); });
    }
    auto* row = new QHBoxLayout(pager_);
    row->setContentsMargins(0, 0, 0, gap_px);
    row->addStretch();
    for (const bool is_next : {false, true}) {
        QPushButton* turner =
            make_button({}, is_next ? "next_beds" : "earlier_beds", is_next ? "chevron-right" : "chevron-left", {});
        const QString help = is_next ? tr("The next beds") : tr("The beds before");
        turner->setAccessibleName(help);
        give_key(*turner, QKeySequence(is_next ? Qt::Key_PageDown : Qt::Key_PageUp), help);
        connect(turner, &QPushButton::clicked, this, [this, is_next] {
            page_ = is_next ? page_ + 1 : std::max<size_t>(page_, 1) - 1;
            emit page_turned();
        });
        if (is_next) row->addWidget(page_text_);
        row->addWidget(turner);
    }
    row->addStretch();
    pager_->hide();
}

void Overview::show_beds(std::span<const BedReport> beds) {
    page_ = std::min(page_, (std::max<size_t>(beds.size(), 1) - 1) / tiles_a_page);
    const size_t first = page_ * tiles_a_page;
    shown_ = std::min(beds.size() - first, tiles_a_page);
    for (size_t i = 0; i < tiles_.size(); ++i) {
        if (i < shown_) tiles_[i]->show_bed(beds[first + i]);
        tiles_[i]->setVisible(i < shown_);
    }
    hint_->setVisible(beds.empty());
    page_text_->setText(tr("Beds %1 to %2 of %3").arg(first + 1).arg(first + shown_).arg(beds.size()));
    pager_->setVisible(beds.size() > tiles_a_page);
    if (std::exchange(places_, beds.size()) != beds.size()) place_tiles();
}

void Overview::advance(double elapsed_s) {
    for (BedTile* tile : std::span(tiles_).first(shown_)) tile->advance(elapsed_s);
}

void Overview::resizeEvent(QResizeEvent* /*event*/) {
    place_tiles();
}

void Overview::place_tiles() {
    hint_->setGeometry(rect());
    const int pager_px = pager_->isHidden() ? 0 : pager_->sizeHint().height();
    pager_->setGeometry(0, height() - pager_px, width(), pager_px);
    const auto count = static_cast<int>(std::clamp<size_t>(places_, 1, tiles_a_page));
    const auto cell_for = [&](int columns) {
        return QSize((width() - gap_px) / columns, (height() - pager_px - gap_px) / ((count + columns - 1) / columns));
    };
    const auto size_for = [&](int columns) {
        return std::min<double>(cell_for(columns).width(), best_tile_shape * cell_for(columns).height());
    };
    int columns = 1;
    for (int other = 2; other <= count; ++other) columns = size_for(other) > size_for(columns) ? other : columns;
    const QSize cell = cell_for(columns);
    for (int i = 0; i < count; ++i)
        tiles_[i]->setGeometry(gap_px + i % columns * cell.width(), gap_px + i / columns * cell.height(),
                               cell.width() - gap_px, cell.height() - gap_px);
}

}  // namespace tactus::ui
