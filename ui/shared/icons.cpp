#include "ui/shared/icons.h"

#include <QFile>
#include <QIconEngine>
#include <QLabel>
#include <QPainter>
#include <QPixmapCache>
#include <QSvgRenderer>

namespace tactus::ui {
namespace {

QPixmap rendered(const char* name, int side_px, const QColor& colour) {
    const QString key = QString("icon %1 %2 %3").arg(name).arg(side_px).arg(colour.name());
    QPixmap pixmap;
    if (side_px <= 0 || QPixmapCache::find(key, &pixmap)) return pixmap;
    QFile file(QString(":/bootstrap/%1.svg").arg(name));
    if (!file.open(QIODevice::ReadOnly)) qWarning("The icon %s is not built in", name);
    pixmap = QPixmap(side_px, side_px);
    pixmap.fill(Qt::transparent);
    QPainter painter(&pixmap);
    QSvgRenderer(file.readAll().replace("currentColor", colour.name().toLatin1())).render(&painter);
    painter.end();
    QPixmapCache::insert(key, pixmap);
    return pixmap;
}

class ThemedIcon : public QIconEngine {
public:
    ThemedIcon(const char* name, const QColor& colour) : name_(name), colour_(&colour) {}

    void paint(QPainter* painter, const QRect& rect, QIcon::Mode mode, QIcon::State /*state*/) override {
        // Qt leaves hardly any room between a button's icon and its text, so the theme makes the icon's place wider.
        const int side = std::min(rect.width(), rect.height());
        draw_icon(*painter, name_, {rect.left() + (rect.width() - side) / 4, rect.top(), side, side}, colour_in(mode));
    }

    QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override {
        QPixmap pixmap(size);
        pixmap.fill(Qt::transparent);
        QPainter painter(&pixmap);
        paint(&painter, pixmap.rect(), mode, state);
        return pixmap;
    }

    QIconEngine* clone() const override { return new ThemedIcon(name_, *colour_); }

private:
    const QColor& colour_in(QIcon::Mode mode) const { return mode == QIcon::Disabled ? colour::disabled : *colour_; }

    const char* name_;
    const QColor* colour_;
};

}  // namespace

QIcon themed_icon(const char* name, const QColor& colour) {
    return QIcon(new ThemedIcon(name, colour));
}

QLabel* make_icon_label(const char* name, const QColor& colour, int side_px) {
    auto* label = new QLabel;
    follow_theme(label, [=, &colour] { label->setPixmap(themed_icon(name, colour).pixmap(side_px)); });
    return label;
}

void draw_icon(QPainter& painter, const char* name, const QRect& square, const QColor& colour) {
    painter.drawPixmap(square, rendered(name, qRound(square.width() * painter.device()->devicePixelRatioF()), colour));
}

}  // namespace tactus::ui
