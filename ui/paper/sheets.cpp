#include "ui/paper/sheets.h"

#include <QTextLayout>

#include <utility>

namespace tactus::ui {
namespace {

constexpr int dots_a_unit = 10;

}  // namespace

Sheets::Sheets(QPdfWriter& writer, bool is_letter, QString subject, QString status)
    : writer_(writer), subject_(std::move(subject)), status_(std::move(status)) {
    writer.setPageLayout({QPageSize(is_letter ? QPageSize::Letter : QPageSize::A4), QPageLayout::Portrait, {}});
    writer.setResolution(qRound(25.4 * mm * dots_a_unit));
    page_ = QRectF(0, 0, 1.0 * writer.width() / dots_a_unit, 1.0 * writer.height() / dots_a_unit)
                .adjusted(10 * mm, 17 * mm, -10 * mm, -16 * mm);
    painter.begin(&writer);
    painter.scale(dots_a_unit, dots_a_unit);
    use_print_font(painter);
    begin_page();
}

void Sheets::begin_page() {
    y_ = page_.top();
    painter.save();
    const QRectF head(page_.left(), page_.top() - 8 * mm, page_.width(), row + 2);
    set_type(painter, 11, ink.text, true);
    const double status_width = std::min(painter.fontMetrics().horizontalAdvance(status_) + 8.0, 0.55 * head.width());
    line(head.adjusted(head.width() - status_width, 0, 0, 0), status_, Qt::AlignRight);
    line(head.adjusted(0, 0, -status_width - 16, 0), subject_);
    rule(head);
    set_type(painter, 10, ink.quiet);
    const QRectF foot(page_.left(), page_.bottom() + 3 * mm, page_.width(), row);
    painter.drawText(foot, QObject::tr("Tactus is not a certified medical device. Print at 100% for true scale."));
    painter.drawText(foot, Qt::AlignRight, QObject::tr("Page %1").arg(++pages_));
    painter.restore();
}

void Sheets::new_page() {
    writer_.newPage();
    begin_page();
}

void Sheets::new_page(QString subject) {
    subject_ = std::move(subject);
    new_page();
}

void Sheets::keep_together(double height) {
    if (y_ + height > page_.bottom() && y_ > page_.top()) new_page();
}

QRectF Sheets::take(double height) {
    keep_together(height);
    return {page_.left(), std::exchange(y_, y_ + height), page_.width(), height};
}

void Sheets::heading(const QString& text, double following) {
    constexpr double space_above = 14;
    if (y_ > page_.top()) y_ += space_above;
    keep_together(row + 8 + following);
    set_type(painter, 14, ink.text, true);
    line(take(row + 8), text);
    set_type(painter, 12, ink.text);
}

void Sheets::line(const QRectF& rect, const QString& text, Qt::Alignment side) {
    painter.drawText(rect, static_cast<int>(side | Qt::AlignVCenter),
                     painter.fontMetrics().elidedText(text.simplified(), Qt::ElideRight, qRound(rect.width())));
}

void Sheets::paragraph(const QString& text, double indent) {
    for (const QString& part : text.trimmed().split('\n')) {
        const QString words = part.simplified();
        QTextLayout layout(words, painter.font(), painter.device());
        QTextOption wrapping;
        wrapping.setWrapMode(QTextOption::WrapAtWordBoundaryOrAnywhere);
        layout.setTextOption(wrapping);
        layout.beginLayout();
        for (QTextLine one = layout.createLine(); one.isValid(); one = layout.createLine()) {
            one.setLineWidth(page_.width() - indent);
            painter.drawText(take(row).adjusted(indent, 0, 4, 0), Qt::AlignVCenter,
                             words.mid(one.textStart(), one.textLength()));
        }
        layout.endLayout();
    }
}

void Sheets::rule(const QRectF& above) {
    painter.fillRect(QRectF(above.left(), above.bottom(), above.width(), 0.7), ink.rule);
}

void Sheets::table(const QStringList& headings, std::span<const QStringList> rows, bool ends_in_total) {
    constexpr QColor shade(0xf3, 0xf5, 0xf7);
    const auto write = [&](const QRectF& band, const QStringList& cells) {
        const double wide = band.width() / static_cast<double>(cells.size());
        for (int i = 0; i < cells.size(); ++i) {
            painter.drawText(QRectF(band.left() + i * wide, band.top(), wide, band.height() - 2),
                             Qt::AlignBottom | Qt::TextDontClip | (i == 0 ? Qt::AlignLeft : Qt::AlignRight), cells[i]);
        }
    };
    for (size_t i = 0; i < rows.size(); ++i) {
        if (i == 0 || y_ + row > page_.bottom()) {
            keep_together(3 * row);
            set_type(painter, 10, ink.quiet);
            const QRectF band = take(2 * row - 4);
            write(band, headings);
            rule(band);
        }
        const QRectF band = take(row);
        if (i % 2 == 1) painter.fillRect(band, shade);
        set_type(painter, 11, ink.text, ends_in_total && i + 1 == rows.size());
        write(band, rows[i]);
    }
}

}  // namespace tactus::ui
