#include "ui/review/findings_panel.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>
#include <QScrollBar>
#include <QStackedWidget>

#include "ui/paper/plots.h"
#include "ui/paper/wording.h"
#include "ui/shared/table.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr size_t most_rows = 3000;
constexpr size_t most_templates = 60;
constexpr QSize thumbnail_size(110, 52);
constexpr int time_role = Qt::UserRole;
constexpr int shape_role = Qt::UserRole + 1;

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
        const review::Results& results = document_.results();
        draw_poincare(painter, screen_ink(), {0, 4, 150, 144}, results.summary.normal_intervals());
        draw_spectrum(painter, screen_ink(), {160, 4, width() - 160.0, 138}, results.variability);
    }

private:
    const Document& document_;
};

FindingsPanel::FindingsPanel(const Document& document, PaperEditor& editor)
    : document_(document),
      results_(make_list("results", {tr("Result"), tr("Value")})),
      plots_(new Plots(document)),
      events_(make_list("events", {tr("Event or note"), tr("At"), tr("Lasts")})),
      shapes_(make_list("shapes", {tr("Shape"), tr("Class"), tr("Beats")})),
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
             {tr("Shapes"), make_shapes_tab(editor)},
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
    const auto show_all = [this] {
        if (!document_.is_open()) return;
        show_results();
        show_events();
        show_shapes();
        show_differences();
    };
    connect(&document, &Document::changed, this, show_all);
    follow_theme(this, show_all);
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

QWidget* FindingsPanel::make_shapes_tab(PaperEditor& editor) {
    shapes_->setIconSize(thumbnail_size);
    auto* buttons = new QWidget;
    auto* row = new QHBoxLayout(buttons);
    row->setContentsMargins({});
    row->setSpacing(4);
    row->addWidget(make_label(tr("All of these are"), "caption"), 1);
    for (const char label : beat_labels) {
        auto* button = new QPushButton(QChar(label));
        button->setObjectName(QString("shape_is_") + label);
        button->setFixedWidth(38);
        connect(button, &QPushButton::clicked, this, [this, &editor, label] {
            if (const QTreeWidgetItem* chosen = shapes_->currentItem())
                editor.relabel_shape(chosen->data(0, shape_role).toUInt(), label);
        });
        row->addWidget(button);
    }
    return stacked({{shapes_, 1}, {buttons, 0}});
}

void FindingsPanel::show_results() {
    refill(*results_, [&](QList<QTreeWidgetItem*>& rows) {
        if (!document_.is_analyzed()) return rows.append(make_row({tr("Not analysed yet")}));
        for (const ResultRow& result : result_rows(document_.results(), document_.info())) {
            rows << make_row({result.name, result.value});
            QFont type = font();
            type.setBold(result.value.isEmpty());
            rows.back()->setFont(0, type);
            if (!result.value.isEmpty()) rows.back()->setForeground(0, colour::quiet_text);
        }
    });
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
        if (!own.text.empty())
            entries.push_back(
                {own.time_s, tr("File: %1").arg(qstring(own.text).simplified()), own.duration_s, ink.quiet});
    }
    std::ranges::stable_sort(entries, {}, &Entry::time_s);
    refill(*events_, [&](QList<QTreeWidgetItem*>& rows) {
        for (const Entry& entry : std::span(entries).first(std::min(entries.size(), most_rows))) {
            rows << row_at(entry.time_s, {entry.text, clock_text(entry.time_s),
                                          entry.length_s > 0 ? length_text(entry.length_s) : QString()});
            rows.back()->setForeground(0, entry.colour);
        }
        if (entries.size() > most_rows) rows << make_row({tr("… and %1 more").arg(entries.size() - most_rows)});
    });
}

void FindingsPanel::show_shapes() {
    const std::vector<review::ShapeGroup>& groups = document_.results().shapes;
    const Ink ink = screen_ink();
    refill(*shapes_, [&](QList<QTreeWidgetItem*>& rows) {
        for (const review::ShapeGroup& group : std::span(groups).first(std::min(groups.size(), most_templates))) {
            const CompactBeat& beat = group.example;
            QPixmap picture(thumbnail_size * devicePixelRatio());
            picture.setDevicePixelRatio(devicePixelRatio());
            picture.fill(ink.paper);
            try {
                QPainter painter(&picture);
                PaperLane(document_.overview(), beat.channel,
                          {QRectF({}, thumbnail_size), {beat.time_s - 0.3, beat.time_s + 0.5}}, std::nullopt)
                    .draw_trace(painter, ink);
            } catch (const InputError&) {
                // The paper says what has become of the file.
            }
            rows << row_at(beat.time_s, {qstring(document_.info().channels[beat.channel].name), QChar(beat.label),
                                         QString::number(group.beats)});
            rows.back()->setIcon(0, picture);
            rows.back()->setData(0, shape_role, group.shape);
            rows.back()->setForeground(1, ink.of_label(beat.label));
        }
    });
}

void FindingsPanel::show_differences() {
    const std::optional<review::Comparison>& comparison = document_.comparison();
    agreement_->setText(tr("The file has no beats of its own to compare."));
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
            rows << row_at(one.time_s, {clock_text(one.time_s, 1), text(one.reference), text(one.test)});
        if (all.size() > most_rows) rows << make_row({tr("… and %1 more").arg(all.size() - most_rows)});
    });
}

}  // namespace tactus::ui
