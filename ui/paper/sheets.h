// Lays a report out down its pages, each with a head and a foot.
#pragma once

#include <QPdfWriter>

#include "ui/paper/ink.h"

namespace tactus::ui {

class Sheets {
public:
    /// A unit of drawing is a quarter of a millimetre, so that type and lines have about their size on a screen.
    static constexpr double mm = 4;
    static constexpr double row = 17;

    /// `subject` and `status` head every page.
    Sheets(QPdfWriter& writer, bool is_letter, QString subject, QString status);

    /// The next band of that height, on a new page if it does not fit.
    QRectF take(double height);

    /// Begins a new page unless so much is left.
    void keep_together(double height);
    void new_page();
    void new_page(QString subject);

    /// It stays on one page with that much of what follows.
    void heading(const QString& text, double following = 3 * row);

    /// These two are in the painter's type. A line is cut to fit; a paragraph takes the lines and pages that it needs.
    void line(const QRectF& rect, const QString& text, Qt::Alignment side = Qt::AlignLeft);
    void paragraph(const QString& text, double indent = 0);

    /// The headings stand again on each page. All columns but the first line up on the right, and a total is bold.
    void table(const QStringList& headings, std::span<const QStringList> rows, bool ends_in_total = true);

    void rule(const QRectF& above);

    const Ink ink;
    QPainter painter;

private:
    void begin_page();

    QPdfWriter& writer_;
    QString subject_;
    QString status_;
    QRectF page_;
    double y_ = 0;
    int pages_ = 0;
};

}  // namespace tactus::ui
