#include "ui/review/findings_panel.h"

#include <QBoxLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QScrollBar>
#include <QStackedWidget>

#include "ui/paper/figures.h"
#include "ui/paper/plots.h"
#include "ui/paper/wording.h"
#include "ui/review/unanalysed.h"
#include "ui/shared/table.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr size_t most_rows = 3000;
constexpr int time_role = Qt::UserRole;
constexpr int is_own_role = Qt::UserRole + 1;

QWidget* stacked(const std::vector<std::pair<QWidget*, int>>& parts) {
    auto* widget = new QWidget;
    auto* column = new QVBoxLayout(widget);
    column->setContentsMargins({});
    for (const auto& [part, stretch] : parts) column->addWidget(part, stretch);
    return widget;
}

/// Keeps the place in the list, for a correction fills it anew.
void refill(QTreeWidget& list, const std::function<void(QList<QTreeWidgetItem*>&)>& fill) {
    const int scrolled = list.verticalScrollBar()->value();
    const int chosen = list.indexOfTopLevelItem(list.currentItem());
    const QSignalBlocker quietly(list);
    list.clear();
    QList<QTreeWidgetItem*> rows;
    fill(rows);
    list.addTopLevelItems(rows);
    list.setCurrentItem(list.topLevelItem(chosen));
    list.verticalScrollBar()->setValue(scrolled);
}

QTreeWidgetItem* row_at(double time_s, const QStringList& cells) {
    QTreeWidgetItem* row = make_row(cells);
    row->setData(0, time_role, time_s);
    return row;
}

}  // namespace

class FindingsPanel::Plots : public QWidget {
public:
    explicit Plots(const Document& document) : document_(document) { setFixedHeight(150); }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        const Results& results = document_.results();
        if (!results.variability.rmssd_ms && !results.variability_warning.empty()) {
            set_type(painter, 12, colour::quiet_text);
            return painter.drawText(rect().adjusted(6, 8, -6, 0), Qt::TextWordWrap,
                                    tr("Variability: %1.").arg(qstring(results.variability_warning)));
        }
        draw_poincare(painter, screen_ink(), {0, 4, 150, 144}, results.tachogram.intervals);
        draw_spectrum(painter, screen_ink(), {160, 4, width() - 160.0, 138}, results.variability);
    }

private:
    const Document& document_;
};

FindingsPanel::FindingsPanel(Document& document)
    : document_(document),
      results_(make_list("results", {tr("Result"), tr("Value")})),
      plots_(new Plots(document)),
      events_(make_list("events", {tr("Event or note"), tr("At"), tr("Lasts")})),
      diary_(make_list("diary", {tr("Entry, and the rhythm then"), tr("At")})),
      agreement_(make_label({}, "agreement")),
      differences_(make_list("differences", {tr("At"), tr("File"), "Tactus"})) {
    setObjectName("readings");
    results_->setHeaderHidden(true);
    results_->setSelectionMode(QAbstractItemView::NoSelection);
    agreement_->setWordWrap(true);
    auto* pages = new QStackedWidget;
    auto* tabs = new QHBoxLayout;
    tabs->setSpacing(0);
    for (const auto& [title, page] : std::initializer_list<std::pair<QString, QWidget*>>{
             {tr("Results"), stacked({{results_, 1}, {plots_, 0}})},
             {tr("Events"), events_},
             {tr("Diary"), make_diary_tab()},
             {tr("Differences"), stacked({{agreement_, 0}, {differences_, 1}})}}) {
        QPushButton* tab = make_tab(title, pages->count() == 0);
        tab->setObjectName(title.toLower() + "_tab");
        connect(tab, &QPushButton::clicked, pages,
                [pages, index = pages->addWidget(page)] { pages->setCurrentIndex(index); });
        tabs->addWidget(tab);
    }
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(10, 8, 10, 8);
    column->addLayout(tabs);
    column->addWidget(pages, 1);
    follow_document(results_, document, [this] { show_results(); });
    follow_document(events_, document, [this] { show_events(); });
    follow_document(diary_, document, [this] { show_diary(); });
    follow_document(differences_, document, [this] { show_differences(); });
}

QTreeWidget* FindingsPanel::make_list(const char* name, const QStringList& headings) {
    QTreeWidget* list = make_table(name, headings[0], headings);
    for (int column = 1; column < headings.size(); ++column)
        list->header()->setSectionResizeMode(column, QHeaderView::ResizeToContents);
    list->header()->setMinimumSectionSize(56);
    const auto choose = [this](const QTreeWidgetItem* row) {
        if (row && row->data(0, time_role).isValid()) emit moment_chosen(row->data(0, time_role).toDouble());
    };
    connect(list, &QTreeWidget::currentItemChanged, this, choose);
    connect(list, &QTreeWidget::itemClicked, this, choose);
    return list;
}

QWidget* FindingsPanel::make_diary_tab() {
    auto* time = new QLineEdit;
    time->setObjectName("diary_time");
    time->setPlaceholderText("14:30");
    time->setAccessibleName(tr("Time"));
    time->setFixedWidth(84);
    auto* entry = new QLineEdit;
    entry->setObjectName("diary_entry");
    entry->setAccessibleName(tr("A new diary entry"));
    entry->setPlaceholderText(tr("What happened?"));
    QPushButton* remove =
        make_button({}, "remove_entry", "trash", tr("Delete the chosen entry, if it is this review's"));
    QLabel* problem = make_label({}, "problem");
    problem->setWordWrap(true);
    problem->hide();
    connect(time, &QLineEdit::returnPressed, entry, qOverload<>(&QWidget::setFocus));
    connect(entry, &QLineEdit::returnPressed, this, [=, this] {
        if (!document_.is_open() || entry->text().trimmed().isEmpty()) return;
        const Interpretation& interpretation = document_.interpretation();
        const double time_s = moment_in(time->text(), interpretation.start).value_or(-1);
        problem->setText(tr("Give a time from %1 to %2.")
                             .arg(moment_text(0, interpretation.start),
                                  moment_text(interpretation.duration_s, interpretation.start)));
        problem->setHidden(time_s >= 0 && time_s <= interpretation.duration_s);
        time->setFocus();
        if (!problem->isHidden()) return;
        document_.edit({{corrections::Edit::Kind::note, time_s, 0, entry->text().trimmed().toStdString()}});
        time->clear();
        entry->clear();
        emit moment_chosen(time_s);
    });
    connect(remove, &QPushButton::clicked, this, [this] {
        if (const QTreeWidgetItem* row = diary_->currentItem(); row && row->data(0, is_own_role).toBool())
            document_.edit({{corrections::Edit::Kind::remove_note, row->data(0, time_role).toDouble()}});
    });
    auto* typing = new QWidget;
    auto* row = new QHBoxLayout(typing);
    row->setContentsMargins({});
    row->setSpacing(4);
    for (QWidget* part : std::initializer_list<QWidget*>{time, entry, remove}) row->addWidget(part);
    return stacked({{diary_, 1}, {problem, 0}, {typing, 0}});
}

void FindingsPanel::show_results() {
    refill(*results_, [&](QList<QTreeWidgetItem*>& rows) {
        if (!document_.is_analyzed() && !document_.is_provisional())
            return rows.append(make_row({tr("Not analysed yet")}));
        std::vector<FigureGroup> groups = (document_.is_provisional() ? provisional_figure_groups : figure_groups)(
            document_.results(), document_.interpretation(), document_.info());
        if (!document_.results().burdens.empty()) groups.push_back(event_figures(document_.results()));
        QFont bold = font();
        bold.setBold(true);
        for (const FigureGroup& group : groups) {
            rows << make_row({group.title, group.remark.isEmpty() ? "" : "⚠"});
            for (int column = 0; column < 2 && !group.remark.isEmpty(); ++column)
                rows.back()->setToolTip(column, plain_tip(group.remark));
            rows.back()->setFont(0, bold);
            for (const NamedFigure& figure : group.figures) {
                rows << (figure.time_s ? row_at(*figure.time_s, {figure.name, figure.value})
                                       : make_row({figure.name, figure.value}));
                rows.back()->setForeground(0, colour::quiet_text);
                rows.back()->setToolTip(0, figure.name);
            }
        }
    });
    for (int row = 0; row < results_->topLevelItemCount(); ++row)
        results_->topLevelItem(row)->setFirstColumnSpanned(results_->topLevelItem(row)->text(1).isEmpty());
    plots_->update();
}

void FindingsPanel::show_events() {
    struct Entry {
        double time_s;
        QString text;
        double length_s;
        QColor colour;
    };
    const Ink ink = screen_ink();
    std::vector<Entry> entries;
    for (const Event& event : document_.interpretation().events)
        entries.push_back(
            {event.start_s, event_title(event.kind), *event.end_s - event.start_s, event_colour(ink, event.kind)});
    for (const Annotation& note : document_.interpretation().notes)
        entries.push_back({note.time_s, qstring(note.text), 0, ink.recovery});
    for (const Annotation& own : document_.own_annotations()) {
        const QString text = qstring(own.text).simplified();
        if (own.text.starts_with(phase_note_prefix)) {
            entries.push_back({own.time_s, text, own.duration_s, ink.technical});
        } else if (!text.isEmpty()) {
            entries.push_back({own.time_s, tr("File: %1").arg(text), own.duration_s, ink.quiet});
        }
    }
    std::ranges::stable_sort(entries, {}, &Entry::time_s);
    refill(*events_, [&](QList<QTreeWidgetItem*>& rows) {
        for (const Entry& entry : std::span(entries).first(std::min(entries.size(), most_rows))) {
            rows << row_at(entry.time_s, {entry.text, moment_text(entry.time_s, document_.interpretation().start),
                                          entry.length_s > 0 ? length_text(entry.length_s) : QString()});
            rows.back()->setForeground(0, entry.colour);
        }
        if (entries.size() > most_rows) rows << make_row({tr("… and %1 more").arg(entries.size() - most_rows)});
        if (!document_.awaiting_analysis()) return;
        rows << make_row({unanalysed_text(document_)});
        rows.back()->setForeground(0, colour::caution);
    });
    if (document_.awaiting_analysis())
        events_->topLevelItem(events_->topLevelItemCount() - 1)->setFirstColumnSpanned(true);
}

void FindingsPanel::show_diary() {
    const Interpretation& interpretation = document_.interpretation();
    const std::vector<Annotation> diary = review::diary_of(interpretation, document_.own_annotations());
    refill(*diary_, [&](QList<QTreeWidgetItem*>& rows) {
        for (const Annotation& note : std::span(diary).first(std::min(diary.size(), most_rows))) {
            const QString text = qstring(note.text).simplified();
            rows << row_at(note.time_s,
                           {text + '\n' + rhythm_text(interpretation, document_.results().rates_bpm, note.time_s),
                            moment_text(note.time_s, interpretation.start)});
            rows.back()->setToolTip(0, plain_tip(text));
            rows.back()->setData(0, is_own_role, std::ranges::count(interpretation.notes, note) > 0);
        }
        if (diary.size() > most_rows) rows << make_row({tr("… and %1 more").arg(diary.size() - most_rows)});
    });
}

void FindingsPanel::show_differences() {
    const std::optional<review::Comparison>& comparison = document_.comparison();
    agreement_->setText(document_.awaiting_analysis() ? tr("Beats are compared once the analysis is complete.")
                                                      : tr("The file has no beats of its own to compare."));
    refill(*differences_, [&](QList<QTreeWidgetItem*>& rows) {
        if (!comparison) return;
        const Tally& beats = comparison->score.beats;
        const std::span all = comparison->disagreements;
        agreement_->setText(tr("Of the file's %1 beats, Tactus lacks %2 and classes %3 otherwise. It has %4 more.")
                                .arg(beats.truth)
                                .arg(beats.truth - beats.hits)
                                .arg(std::ssize(all) - beats.errors())
                                .arg(beats.found - beats.hits));
        const auto text = [](std::optional<char> label) { return label ? QString(QChar(*label)) : tr("none"); };
        for (const review::Disagreement& one : all.first(std::min(all.size(), most_rows)))
            rows << row_at(one.time_s, {moment_text(one.time_s, document_.interpretation().start, 1),
                                        text(one.reference), text(one.test)});
        if (all.size() > most_rows) rows << make_row({tr("… and %1 more").arg(all.size() - most_rows)});
    });
}

}  // namespace tactus::ui
