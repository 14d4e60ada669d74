#include "ui/review/unanalysed.h"

#include "ui/paper/wording.h"

namespace tactus::ui {

void draw_unanalysed(QPainter& painter, const Ink& ink, const TimeAxis& axis, const Document& document) {
    const std::optional<TimeSpan> awaited = document.awaiting_analysis();
    if (!awaited) return;
    QRectF part = axis.rect;
    part.setLeft(axis.x_of(std::max(awaited->start_s, axis.span.start_s)));
    part.setRight(axis.x_of(std::min(awaited->end_s, axis.span.end_s)));
    if (part.width() <= 0) return;
    QColor faint = ink.quiet;
    faint.setAlpha(80);
    painter.fillRect(part, QBrush(faint, Qt::BDiagPattern));
    set_type(painter, 12, ink.text);
    const QString name = QObject::tr("Not analysed yet");
    const QRectF label = painter.boundingRect(part, Qt::AlignCenter, name).adjusted(-8, 0, 8, 0);
    if (label.width() > part.width()) return;
    painter.fillRect(label, ink.paper);
    painter.drawText(label, Qt::AlignCenter, name);
}

QString unanalysed_text(const Document& document) {
    const std::optional<TimeSpan> awaited = document.awaiting_analysis();
    if (!awaited) return {};
    if (!document.is_provisional()) return QObject::tr("Not analysed yet");
    return QObject::tr("Not analysed yet from %1").arg(moment_text(awaited->start_s, document.interpretation().start));
}

QString empty_list_text(const Document& document, const QString& usual) {
    if (document.is_provisional()) return QObject::tr("None so far. %1.").arg(unanalysed_text(document));
    return document.awaiting_analysis() ? unanalysed_text(document) + '.' : usual;
}

}  // namespace tactus::ui
