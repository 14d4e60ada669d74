#include "ui/resting/resting_pane.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>

#include "ui/resting/median_view.h"
#include "ui/shared/table.h"
#include "ui/shared/theme.h"

namespace tactus::ui {

/// The printed page, as large as fits.
class RestingPane::Page : public QWidget {
public:
    Page(const RestingPane& pane, QString empty_text) : pane_(pane), empty_text_(std::move(empty_text)) {}

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        constexpr QSizeF margins(16, 16);
        QPainter painter(this);
        const Ink ink = screen_ink();
        painter.fillRect(rect(), ink.paper);
        set_type(painter, 15, ink.quiet);
        if (!pane_.sheet_) return painter.drawText(rect(), Qt::AlignCenter | Qt::TextWordWrap, empty_text_);
        const QSizeF fitted = resting_sheet_size.scaled(QSizeF(size()) - margins, Qt::KeepAspectRatio);
        painter.translate((width() - fitted.width()) / 2, (height() - fitted.height()) / 2);
        painter.scale(fitted.width() / resting_sheet_size.width(), fitted.width() / resting_sheet_size.width());
        use_print_font(painter);
        draw_resting_sheet(painter, ink, *pane_.sheet_, pane_.style_);
    }

private:
    const RestingPane& pane_;
    QString empty_text_;
};

RestingPane::RestingPane(const char* name, const QString& empty_text)
    : page_(new Page(*this, empty_text)),
      median_(new MedianView),
      title_(make_label({}, "heading")),
      figures_(make_label({}, "resting_figures")),
      findings_(make_label({}, "resting_findings")),
      reset_(make_button(tr("Reset borders"), "reset_borders", nullptr,
                         tr("Put the borders back where Tactus found them"))),
      amplitudes_(make_table("amplitudes", tr("Amplitudes"), {"mV"})) {
    setObjectName(name);
    addWidget(page_);
    addWidget(make_medians());
    connect(median_, &MedianView::borders_moved, this, [this](const resting::Borders& borders) {
        if (sheet_) sheet_->ecg.set_borders(borders);
        show_figures();
    });
    connect(reset_, &QPushButton::clicked, this, [this] {
        if (!sheet_) return;
        sheet_->ecg.set_borders(found_borders_);
        sheet_->ecg.has_own_borders = false;
        show_figures();
    });
    show_figures();
}

QWidget* RestingPane::make_medians() {
    QStringList headings{"mV"};
    for (const std::string_view name : lead_names) headings << qstring(name);
    amplitudes_->setHeaderItem(make_row(headings));
    amplitudes_->header()->setMinimumSectionSize(30);
    amplitudes_->setSelectionMode(QAbstractItemView::NoSelection);
    amplitudes_->setFixedHeight(158);
    amplitudes_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    title_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    auto* widget = new QWidget;
    auto* grid = new QGridLayout(widget);
    grid->addWidget(title_, 0, 0);
    grid->addWidget(reset_, 0, 1);
    for (int row = 1; QLabel * label : {figures_, findings_}) {
        label->setWordWrap(true);
        label->setMinimumWidth(1);
        grid->addWidget(label, row++, 0, 1, 2);
    }
    grid->addWidget(median_, 3, 0, 1, 2);
    grid->addWidget(amplitudes_, 4, 0, 1, 2);
    grid->setRowStretch(3, 1);
    grid->setColumnStretch(0, 1);
    return widget;
}

void RestingPane::show_sheet(std::optional<RestingSheet> sheet) {
    sheet_ = std::move(sheet);
    if (sheet_) found_borders_ = sheet_->ecg.median.borders;
    show_figures();
}

void RestingPane::set_style(RestingStyle style) {
    style_ = style;
    page_->update();
}

void RestingPane::show_figures() {
    static const RestingSheet none;
    const RestingSheet& sheet = sheet_ ? *sheet_ : none;
    const resting::Measurements& measured = sheet.ecg.measurements;
    page_->update();
    median_->show_beat(sheet.ecg.median);
    reset_->setEnabled(sheet.ecg.has_own_borders);
    title_->setText(sheet.patient.isEmpty() ? sheet.source : sheet.source + " · " + sheet.patient);
    QStringList parts;
    for (const auto& [name, value] : measurement_rows(measured))
        parts << QString(name + ' ' + value).replace(' ', QChar::Nbsp);
    figures_->setText(parts.join("  ·  "));
    parts = QStringList{qstring(sheet.ecg.rhythm.text)};
    for (const resting::Finding& finding : sheet.ecg.findings) parts << qstring(finding.text);
    findings_->setText(parts.join(". "));

    amplitudes_->clear();
    const std::array names{"P", "Q", "R", "S", "ST", "T"};
    for (size_t row = 0; row < names.size(); ++row) {
        QStringList cells{names[row]};
        for (const std::optional<resting::Amplitudes>& one : measured.leads) {
            const std::optional<double> mv =
                one ? std::array<std::optional<double>, 6>{one->p, one->q, one->r, one->s, one->st, one->t}[row]
                    : std::nullopt;
            cells << (mv ? QString::number(std::round(100 * *mv) / 100 + 0.0, 'f', 2) : "---");
        }
        amplitudes_->addTopLevelItem(make_row(cells));
    }
}

}  // namespace tactus::ui
