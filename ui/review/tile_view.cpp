#include "ui/review/tile_view.h"

#include <QAbstractItemDelegate>
#include <QBoxLayout>
#include <QKeyEvent>
#include <QPushButton>
#include <QScrollBar>

#include "core/base/input_error.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

class Tiles : public QAbstractItemDelegate {
public:
    Tiles(QListView* view, TileView::Paint paint)
        : QAbstractItemDelegate(view), view_(view), paint_(std::move(paint)) {}

    QSize sizeHint(const QStyleOptionViewItem& /*option*/, const QModelIndex& /*index*/) const override {
        return view_->gridSize();
    }

    void paint(QPainter* painter, const QStyleOptionViewItem& option, const QModelIndex& index) const override {
        const bool is_chosen = option.state.testFlag(QStyle::State_Selected);
        const QRectF frame = QRectF(option.rect).adjusted(2.5, 2.5, -2.5, -2.5);
        painter->save();
        painter->setRenderHint(QPainter::Antialiasing);
        painter->setPen(QPen(is_chosen ? colour::technical : colour::rule, is_chosen ? 2 : 1));
        painter->setBrush(colour::screen);
        painter->drawRoundedRect(frame, 5, 5);
        painter->setRenderHint(QPainter::Antialiasing, false);
        painter->setClipRect(frame.adjusted(2, 2, -2, -2));
        try {
            paint_(*painter, frame.adjusted(6, 4, -6, -4), index.row());
        } catch (const InputError&) {
            // The paper says what has become of the file.
            painter->drawText(frame, Qt::AlignCenter, "---");
        }
        painter->restore();
    }

private:
    QListView* view_;
    TileView::Paint paint_;
};

}  // namespace

class TileView::Model : public QAbstractListModel {
public:
    using QAbstractListModel::QAbstractListModel;

    int rowCount(const QModelIndex& parent) const override { return parent.isValid() ? 0 : count_; }
    QVariant data(const QModelIndex& /*index*/, int /*role*/) const override { return {}; }

    void set_count(int count) {
        beginResetModel();
        count_ = count;
        endResetModel();
    }

private:
    int count_ = 0;
};

TileView::TileView(const char* name, const QString& title, QSize tile_size, Paint paint)
    : model_(new Model(this)), tile_size_(tile_size) {
    setObjectName(name);
    setAccessibleName(title);
    setProperty("isTiles", true);
    setModel(model_);
    setItemDelegate(new Tiles(this, std::move(paint)));
    setFlow(LeftToRight);
    setWrapping(true);
    setResizeMode(Adjust);
    setUniformItemSizes(true);
    setGridSize(tile_size.expandedTo({1, 1}));
    setSelectionMode(ExtendedSelection);
    setVerticalScrollMode(ScrollPerPixel);
    setVerticalScrollBarPolicy(Qt::ScrollBarAlwaysOn);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    connect(selectionModel(), &QItemSelectionModel::currentChanged, this, [this](const QModelIndex& index) {
        if (index.isValid()) emit went_to(index.row());
    });
}

void TileView::set_tiles(int count, int current) {
    const int scrolled = verticalScrollBar()->value();
    model_->set_count(count);
    executeDelayedItemsLayout();
    verticalScrollBar()->setValue(scrolled);
    go_to(current);
}

void TileView::go_to(int tile) {
    if (count() > 0)
        selectionModel()->setCurrentIndex(model_->index(std::clamp(tile, 0, count() - 1)),
                                          QItemSelectionModel::ClearAndSelect);
}

std::vector<int> TileView::chosen() const {
    std::vector<int> tiles;
    for (const QItemSelectionRange& range : selectionModel()->selection()) {
        for (int tile = range.top(); tile <= range.bottom(); ++tile) tiles.push_back(tile);
    }
    std::ranges::sort(tiles);
    return tiles;
}

QPushButton* TileView::add_button(QBoxLayout& row, const QString& text, const QString& name, int key,
                                  const QString& help, const std::function<void()>& act) {
    add_key(key, act);
    QPushButton* button = make_button(text, "", nullptr, QString("%1 (%2)").arg(help, QKeySequence(key).toString()));
    button->setObjectName(name);
    button->setFocusPolicy(Qt::TabFocus);
    connect(button, &QPushButton::clicked, this, [this, act] {
        setFocus();
        act();
    });
    row.addWidget(button);
    return button;
}

bool TileView::event(QEvent* event) {
    if (event->type() != QEvent::ShortcutOverride && event->type() != QEvent::KeyPress) return QListView::event(event);
    const auto& press = *static_cast<QKeyEvent*>(event);
    const auto own = keys_.find(press.key() == Qt::Key_Enter ? Qt::Key_Return : press.key());
    if (own == keys_.end() || press.modifiers().testAnyFlags(Qt::ControlModifier | Qt::AltModifier | Qt::MetaModifier))
        return QListView::event(event);
    event->accept();
    if (event->type() == QEvent::KeyPress) own->second();
    return true;
}

void TileView::paintEvent(QPaintEvent* event) {
    if (count() > 0 || !empty_text_) return QListView::paintEvent(event);
    QPainter painter(viewport());
    set_type(painter, 14, colour::quiet_text);
    painter.drawText(viewport()->rect(), Qt::AlignCenter | Qt::TextWordWrap, empty_text_());
}

/// The tiles stretch to fill a row.
void TileView::resizeEvent(QResizeEvent* event) {
    const int room = viewport()->width() - 2;
    setGridSize({room / (tile_size_.width() > 0 ? std::max(room / tile_size_.width(), 1) : 1), tile_size_.height()});
    QListView::resizeEvent(event);
    verticalScrollBar()->setSingleStep(tile_size_.height() / 3);
}

}  // namespace tactus::ui
