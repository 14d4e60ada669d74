// The gallery of a record's templates, and the beats of one that is opened.
#pragma once

#include <QStackedWidget>

#include "ui/review/beat_browser.h"

namespace tactus::ui {

class TemplatesView : public QStackedWidget {
    Q_OBJECT

public:
    explicit TemplatesView(Document& document);

    /// Those that the gallery shows, in its order.
    const std::vector<review::Template>& templates() const { return templates_; }

signals:
    void beat_chosen(double time_s);

private:
    QWidget* make_gallery();
    void refresh();
    void show_page(QWidget* page);
    void open_current();
    void label(std::optional<char> label);
    std::vector<review::Template> chosen() const;
    void paint_template(QPainter& painter, const QRectF& rect, const review::Template& one);

    Document& document_;
    TileView* tiles_;
    BeatBrowser* beats_;
    QComboBox* classes_;
    std::vector<review::Template> templates_;
    std::optional<BeatPainter> painter_;
    QHash<size_t, QPixmap> pictures_;  ///< by what they show
};

}  // namespace tactus::ui
