#include "ui/review/work_area.h"

#include <QBoxLayout>
#include <QLabel>
#include <QProgressBar>
#include <QPushButton>
#include <QSplitter>

#include "ui/paper/figures.h"
#include "ui/review/episodes_view.h"
#include "ui/review/interval_plot.h"
#include "ui/review/report_view.h"
#include "ui/review/templates_view.h"
#include "ui/review/trend_bar.h"
#include "ui/review/unanalysed.h"
#include "ui/shared/table.h"
#include "ui/shared/theme.h"

namespace tactus::ui {

WorkArea::WorkArea(Document& document, PaperView& paper, PaperEditor& editor, SettingsFile& settings)
    : document_(document),
      paper_(paper),
      views_(new QStackedWidget),
      trend_(new TrendBar(document, paper)),
      report_(new ReportView(document, settings)),
      reviewed_(make_label({}, "reviewed")),
      reviewed_bar_(new QProgressBar) {
    auto* templates = new TemplatesView(document);
    connect(templates, &TemplatesView::beat_chosen, this, &WorkArea::moment_chosen);
    connect(report_, &ReportView::span_chosen, &paper, &PaperView::show_span);
    auto* tabs = new QHBoxLayout;
    tabs->setContentsMargins(10, 4, 10, 4);
    tabs->setSpacing(0);
    add_tab(*tabs, tr("Paper"), "paper_tab", tr("The record itself, under its heart rate"), nullptr);
    add_tab(*tabs, tr("Templates"), "templates_tab", tr("The beats by their shape"), templates);
    add_tab(*tabs, tr("Intervals"), "intervals_tab", tr("Find beats by their RR intervals"), make_intervals());
    doubtful_tab_ = add_tab(*tabs, {}, "doubtful_tab", tr("The beats that Tactus is unsure of"), make_doubtful());
    episodes_tab_ = add_tab(*tabs, {}, "episodes_tab", tr("Confirm or reject what was found"),
                            new EpisodesView(document, paper, editor));
    add_tab(*tabs, tr("Hours"), "hours_tab", tr("The counts of each hour"), make_hours());
    add_tab(*tabs, tr("Report"), "report_tab", tr("Conclude, sign and print"), report_);
    reviewed_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    reviewed_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    reviewed_bar_->setTextVisible(false);
    reviewed_bar_->setFixedWidth(56);
    tabs->addWidget(reviewed_, 1);
    tabs->addSpacing(8);
    tabs->addWidget(reviewed_bar_);

    auto* parts = new QSplitter(Qt::Vertical);
    parts->setChildrenCollapsible(false);
    views_->setContentsMargins(10, 2, 10, 4);
    parts->addWidget(views_);
    parts->addWidget(&paper);
    parts->setSizes({600, 400});
    views_->hide();
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addLayout(tabs);
    column->addWidget(trend_);
    column->addWidget(parts, 1);
    setFocusProxy(&paper);
    connect(&document, &Document::changed, this, &WorkArea::show_progress);
    show_progress();
}

/// With no view, the paper has all the room.
QPushButton* WorkArea::add_tab(QBoxLayout& row, const QString& title, const char* name, const QString& help,
                               QWidget* view) {
    QPushButton* tab = make_tab(title, view == nullptr);
    tab->setObjectName(name);
    give_key(*tab, QKeySequence(QString("Alt+%1").arg(++tabs_)), help);
    if (view) views_->addWidget(view);
    connect(tab, &QPushButton::clicked, this, [this, view] {
        if (view) views_->setCurrentWidget(view);
        if (view) paper_.set_paper_layout(PaperLayout::strip);
        if (views_->isHidden() == (view != nullptr)) emit paper_resized();
        views_->setVisible(view != nullptr);
        trend_->setVisible(view == nullptr);
        setFocusProxy(view ? view : &paper_);
        setFocus();
    });
    row.addWidget(tab);
    return tab;
}

QWidget* WorkArea::make_intervals() {
    auto* view = new QWidget;
    auto* beats = new BeatBrowser(document_, "plotted", tr("Earliest"), tr("Drag over a plot to see its beats."));
    const std::array plots{new IntervalPlot(document_, IntervalPlot::Kind::histogram),
                           new IntervalPlot(document_, IntervalPlot::Kind::poincare)};
    auto* grid = new QGridLayout(view);
    grid->setContentsMargins({});
    for (int i = 0; i < 2; ++i) {
        grid->addWidget(plots[i], i, 0);
        grid->setRowStretch(i, 2 + i);
        connect(plots[i], &IntervalPlot::selection_made, beats, [beats, plot = plots[i], other = plots[1 - i]] {
            other->clear_selection();
            beats->show_beats(tr("%1 beats"), [plot] { return plot->selected(); });
            beats->setFocus();
        });
    }
    grid->addWidget(beats, 0, 1, 2, 1);
    grid->setColumnStretch(0, 3);
    grid->setColumnStretch(1, 7);
    view->setFocusProxy(beats);
    connect(beats, &BeatBrowser::beat_chosen, this, &WorkArea::moment_chosen);
    return view;
}

QWidget* WorkArea::make_doubtful() {
    auto* beats = new BeatBrowser(document_, "doubtful", tr("Most doubtful"), tr("No doubtful beat is left."));
    beats->show_beats(tr("%1 doubtful beats"), [this] { return review::doubtful_beats(document_.interpretation()); });
    beats->tiles().add_button(
        beats->bar(), tr("Right as it is"), "keep_label", Qt::Key_Return, tr("Keep their class"), [this, beats] {
            const Interpretation& interpretation = document_.interpretation();
            corrections::Step step;
            for (const uint32_t beat : beats->chosen())
                std::ranges::move(review::labelling(interpretation, {&beat, 1}, interpretation.beats[beat].label),
                                  std::back_inserter(step));
            document_.edit(step);
        });
    connect(beats, &BeatBrowser::beat_chosen, this, &WorkArea::moment_chosen);
    return beats;
}

QWidget* WorkArea::make_hours() {
    QTreeWidget* table = make_table("hours", tr("Hours"), hour_headings());
    table->header()->setMinimumSectionSize(30);
    table->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
    follow_document(table, document_, [this, table] {
        const QSignalBlocker quietly(table);
        table->clear();
        if (!document_.is_analyzed() && !document_.is_provisional()) return;
        const auto rows_of = document_.is_provisional() ? provisional_hour_rows : hour_rows;
        for (const QStringList& cells : rows_of(document_.results(), document_.interpretation().start))
            table->addTopLevelItem(make_row(cells));
        QFont bold = table->font();
        bold.setBold(true);
        for (int column = 0; column < table->columnCount(); ++column)
            table->topLevelItem(table->topLevelItemCount() - 1)->setFont(column, bold);
        if (!document_.is_provisional()) return;
        QTreeWidgetItem* rest = make_row({unanalysed_text(document_)});
        rest->setForeground(0, colour::caution);
        table->addTopLevelItem(rest);
        rest->setFirstColumnSpanned(true);
    });
    connect(table, &QTreeWidget::currentItemChanged, this, [this, table](QTreeWidgetItem* row) {
        const std::vector<Period>& hours = document_.results().hours;
        if (const auto hour = static_cast<size_t>(table->indexOfTopLevelItem(row)); hour < hours.size())
            paper_.show_span(hours[hour].span);
    });
    return table;
}

void WorkArea::show_progress() {
    const Interpretation& interpretation = document_.interpretation();
    const review::ReviewProgress progress = review::progress_of(interpretation);
    const auto counted = [&](const QString& title, int64_t count) {
        return count > 0 ? QString("%1 %2%3").arg(title).arg(count).arg(document_.is_provisional() ? "+" : "") : title;
    };
    episodes_tab_->setText(counted(tr("Episodes"), progress.waiting));
    doubtful_tab_->setText(counted(tr("Doubtful"), std::ssize(review::doubtful_beats(interpretation))));
    const auto done = static_cast<int>(progress.confirmed + progress.rejected);
    const int all = document_.awaiting_analysis() ? 0 : static_cast<int>(done + progress.waiting);
    const bool is_signed = interpretation.reading.signature.has_value();
    reviewed_->setText(is_signed ? tr("✓ Signed") : all > 0 ? tr("%1 of %2 reviewed").arg(done).arg(all) : QString());
    reviewed_->setToolTip(
        plain_tip(is_signed ? signature_text(interpretation.reading) : tr("Episodes that are confirmed or rejected")));
    set_text_colour(*reviewed_, is_signed ? colour::ecg : colour::quiet_text);
    reviewed_bar_->setVisible(all > 0 && !is_signed);
    reviewed_bar_->setRange(0, std::max(all, 1));
    reviewed_bar_->setValue(done);
}

}  // namespace tactus::ui
