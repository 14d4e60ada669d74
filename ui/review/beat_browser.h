// Pages through a set of beats, to relabel many at once.
#pragma once

#include <unordered_map>

#include "ui/paper/beat_painter.h"
#include "ui/review/document.h"
#include "ui/review/tile_view.h"

class QComboBox;
class QHBoxLayout;
class QLabel;

namespace tactus::ui {

class BeatBrowser : public QWidget {
    Q_OBJECT

public:
    /// Is asked again after each correction.
    using Source = std::function<review::BeatList()>;

    /// The widgets' names begin with `name`. `own_order` says how the source orders its beats.
    BeatBrowser(Document& document, const char* name, const QString& own_order, const QString& empty_text);
    ~BeatBrowser() override;

    /// `%1` in the title is their count.
    void show_beats(const QString& title, Source source);

    /// For the owner's own buttons and keys.
    QHBoxLayout& bar() { return *bar_; }
    TileView& tiles() { return *tiles_; }

    const review::BeatList& beats() const { return beats_; }
    review::BeatList chosen() const;

signals:
    void beat_chosen(double time_s);

private:
    enum class Order : uint8_t { own, prematurity, likeness };

    void refresh(int current);
    void find_likeness();
    void label(std::optional<char> label);
    void paint_beat(QPainter& painter, const QRectF& rect, uint32_t beat);

    Document& document_;
    QHBoxLayout* bar_;
    QLabel* title_;
    QComboBox* order_;
    TileView* tiles_;
    QString title_text_;
    Source source_;
    review::BeatList beats_;
    std::optional<BeatPainter> painter_;
    std::unordered_map<double, size_t> likeness_ranks_;  ///< by the beats' times, which a correction does not shift
    std::stop_source stop_;
    Background jobs_;
};

}  // namespace tactus::ui
