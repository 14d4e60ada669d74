// A list or grid of drawn tiles, of which only those in sight cost anything.
#pragma once

#include <QListView>

class QBoxLayout;
class QPushButton;

namespace tactus::ui {

/// Tiles are chosen as in any list: by a click or the arrows, with Shift and Ctrl, by dragging, or all with Ctrl+A.
class TileView : public QListView {
    Q_OBJECT

public:
    /// Is given the room inside the tile's frame. It may throw InputError.
    using Paint = std::function<void(QPainter& painter, const QRectF& rect, int tile)>;

    /// With a width of 0 the tiles are rows.
    TileView(const char* name, const QString& title, QSize tile_size, Paint paint);

    /// It keeps its place. `current` is limited to the tiles that there are.
    void set_tiles(int count, int current);
    void go_to(int tile);

    /// It is asked for each time that it is shown.
    void set_empty_text(std::function<QString()> text) { empty_text_ = std::move(text); }

    int count() const { return model()->rowCount(); }
    int current() const { return currentIndex().row(); }
    std::vector<int> chosen() const;

    /// While the tiles have the focus, the key is theirs and not the window's.
    void add_key(int key, std::function<void()> act) { keys_[key] = std::move(act); }

    /// A button in `row` that does the same as the key.
    QPushButton* add_button(QBoxLayout& row, const QString& text, const QString& name, int key, const QString& help,
                            const std::function<void()>& act);

signals:
    void went_to(int tile);

protected:
    bool event(QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;

private:
    class Model;

    Model* model_;
    QSize tile_size_;
    std::function<QString()> empty_text_;
    std::map<int, std::function<void()>> keys_;
};

}  // namespace tactus::ui
