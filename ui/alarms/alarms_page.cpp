#include "ui/alarms/alarms_page.h"

#include <QBoxLayout>
#include <QDateTime>
#include <QPushButton>
#include <QScrollBar>
#include <QStackedWidget>

#include "ui/alarms/alarm_setup.h"
#include "ui/alarms/strip_view.h"
#include "ui/shared/alarm_look.h"
#include "ui/shared/icons.h"
#include "ui/shared/table.h"

namespace tactus::ui {
namespace {

QString duration_text(const HistoryEntry& entry) {
    if (!entry.priority && !entry.is_phase) return {};
    if (!entry.lasted_s) return AlarmsPage::tr("going on");
    const auto seconds = static_cast<int>(std::ceil(*entry.lasted_s));
    const QString length = seconds == 0    ? AlarmsPage::tr("a moment")
                           : seconds < 120 ? AlarmsPage::tr("%1 s").arg(seconds)
                                           : AlarmsPage::tr("%1 min").arg(seconds / 60);
    return entry.is_end_unknown ? AlarmsPage::tr("%1, then unknown").arg(length) : length;
}

QString title_of(const HistoryEntry& entry) {
    if (entry.is_phase) return AlarmsPage::tr("Phase: %1").arg(qstring(entry.text));
    return entry.priority ? priority_sign(*entry.priority) + ' ' + qstring(entry.text) : qstring(entry.text);
}

}  // namespace

AlarmsPage::AlarmsPage(BedView& bed, SettingsFile& settings, Sounder& sounder)
    : bed_(bed),
      history_(make_table("history", tr("History"),
                          {tr("Alarm, mark or phase"), tr("Time"), tr("Lasted"), tr("Acknowledged")})),
      strip_(new StripView) {
    setObjectName("alarms");
    setFocusPolicy(Qt::StrongFocus);
    strip_->setObjectName("strip");
    strip_->setAccessibleName(tr("The traces around the chosen entry"));
    history_->header()->setDefaultSectionSize(160);
    for (int column = 1; column < history_->columnCount(); ++column)
        history_->header()->setSectionResizeMode(column, QHeaderView::Fixed);
    auto* past = new QWidget;
    auto* list = new QVBoxLayout(past);
    list->setContentsMargins({});
    list->setSpacing(10);
    list->addWidget(history_, 2);
    list->addWidget(strip_, 3);

    auto* pages = new QStackedWidget;
    auto* tabs = new QHBoxLayout;
    const auto add_tab = [&](QWidget* page, const QString& title, const char* name, const char* icon_name,
                             const QString& help) {
        QPushButton* tab = make_tab(title, pages->addWidget(page) == 0);
        tab->setObjectName(name);
        tab->setIcon(themed_icon(icon_name));
        tab->setToolTip(help);
        connect(tab, &QPushButton::clicked, pages, [=] { pages->setCurrentWidget(page); });
        tabs->addWidget(tab);
    };
    add_tab(past, tr("History"), "history_tab", "clock-history",
            tr("Past alarms, marks and phases, each with its strip"));
    add_tab(new AlarmSetup(bed, settings, sounder), tr("Set-up"), "setup_tab", "sliders",
            tr("Limits, delays, priorities and sound"));
    tabs->addStretch();
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(16, 10, 16, 12);
    column->setSpacing(8);
    column->addLayout(tabs);
    column->addWidget(pages, 1);

    // Not at each change, for a strip grows with every block of samples.
    connect(&bed, &BedView::status_changed, this, [this] {
        if (shown_ != bed_.now().history) show_history();
    });
    connect(history_, &QTreeWidget::currentItemChanged, this, &AlarmsPage::show_strip);
}

void AlarmsPage::showEvent(QShowEvent* /*event*/) {
    history_->setCurrentItem(nullptr);
    show_history();
}

void AlarmsPage::show_history() {
    if (!isVisible()) return;
    shown_ = bed_.now().history;
    const QVariant chosen = history_->currentItem() ? history_->currentItem()->data(0, Qt::UserRole) : QVariant();
    const int scrolled = history_->verticalScrollBar()->value();
    const QSignalBlocker quietly(history_);
    history_->clear();
    for (const HistoryEntry& entry : *bed_.now().history) {
        QTreeWidgetItem* row =
            make_row({title_of(entry),
                      QDateTime::fromSecsSinceEpoch(static_cast<qint64>(entry.utc_s)).toString("d MMM HH:mm:ss"),
                      duration_text(entry), entry.is_acknowledged ? tr("yes") : QString()});
        row->setData(0, Qt::UserRole, static_cast<qlonglong>(entry.number));
        if (entry.priority) row->setData(0, Qt::DecorationRole, priority_colour(*entry.priority));
        if (!entry.priority) row->setIcon(0, themed_icon(entry.is_phase ? "stopwatch" : "flag"));
        history_->addTopLevelItem(row);
        if (!history_->currentItem() || chosen == row->data(0, Qt::UserRole)) history_->setCurrentItem(row);
    }
    history_->verticalScrollBar()->setValue(scrolled);
    show_strip();
}

void AlarmsPage::show_strip() {
    const QTreeWidgetItem* row = history_->currentItem();
    const AlarmHistory::Entries& history = *bed_.now().history;
    const auto entry =
        std::ranges::find(history, row ? row->data(0, Qt::UserRole).toLongLong() : 0, &HistoryEntry::number);
    if (entry == history.end()) return strip_->show_strip({}, tr("No alarms so far. The E key marks a moment."));
    strip_->show_strip(entry->strip ? *entry->strip : Strip(),
                       tr("This entry has no strip. They are kept for the last %1.").arg(AlarmHistory::most_strips));
}

}  // namespace tactus::ui
