#include "ui/alarms/alarms_page.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QDateTime>
#include <QDoubleSpinBox>
#include <QFormLayout>
#include <QLabel>
#include <QPushButton>
#include <QScrollBar>

#include "ui/alarms/alarm_look.h"
#include "ui/alarms/strip_view.h"
#include "ui/shared/patient_type_box.h"
#include "ui/shared/table.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

struct NumberRange {
    double lowest;
    double highest;
    double step;
};

QDoubleSpinBox* make_number(const char* name, double value, NumberRange range, const QString& unit) {
    auto* box = new QDoubleSpinBox;
    box->setObjectName(name);
    box->setDecimals(range.step < 1 ? 1 : 0);
    box->setRange(range.lowest, range.highest);
    box->setSingleStep(range.step);
    box->setSuffix(' ' + unit);
    box->setButtonSymbols(QAbstractSpinBox::NoButtons);
    box->setKeyboardTracking(false);
    box->setValue(value);
    return box;
}

QCheckBox* make_check(const char* name, const QString& text, bool is_checked) {
    auto* box = new QCheckBox(text);
    box->setObjectName(name);
    box->setChecked(is_checked);
    return box;
}

QString duration_text(const HistoryEntry& entry) {
    if (!entry.priority) return {};
    if (!entry.lasted_s) return AlarmsPage::tr("going on");
    const auto seconds = static_cast<int>(std::ceil(*entry.lasted_s));
    const QString length = seconds == 0    ? AlarmsPage::tr("a moment")
                           : seconds < 120 ? AlarmsPage::tr("%1 s").arg(seconds)
                                           : AlarmsPage::tr("%1 min").arg(seconds / 60);
    return entry.is_end_unknown ? AlarmsPage::tr("%1, then unknown").arg(length) : length;
}

}  // namespace

AlarmsPage::AlarmsPage(BedView& bed, Sounder& sounder)
    : bed_(bed),
      history_(
          make_table("history", tr("History"), {tr("Alarm or mark"), tr("Time"), tr("Lasted"), tr("Acknowledged")})),
      strip_(new StripView) {
    setObjectName("alarms");
    setFocusPolicy(Qt::StrongFocus);
    strip_->setObjectName("strip");
    strip_->setAccessibleName(tr("The traces around the chosen entry"));
    history_->header()->setDefaultSectionSize(160);
    for (int column = 1; column < history_->columnCount(); ++column)
        history_->header()->setSectionResizeMode(column, QHeaderView::Fixed);
    auto* list = new QVBoxLayout;
    list->setSpacing(6);
    list->addWidget(make_label(tr("History"), "heading"));
    list->addWidget(history_, 1);
    auto* top = new QHBoxLayout;
    top->setSpacing(24);
    top->addLayout(list, 1);
    top->addLayout(make_settings(sounder));
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(14, 4, 14, 14);
    column->setSpacing(10);
    column->addLayout(top, 2);
    column->addWidget(strip_, 3);

    // Not at each change, for a strip grows with every block of samples.
    connect(&bed, &BedView::status_changed, this, [this] {
        if (shown_ != bed_.now().history) show_history();
    });
    connect(history_, &QTreeWidget::currentItemChanged, this, &AlarmsPage::show_strip);
}

/// Another patient type brings its own limits and ranges, so the boxes follow the bed.
void AlarmsPage::add_limits(QFormLayout& form, QCheckBox& atria) {
    QComboBox* type = make_patient_type_box("patient_type");
    auto* low = make_number("low_limit", 0, {0, 0, 5}, tr("a minute"));
    auto* high = make_number("high_limit", 0, {0, 0, 5}, tr("a minute"));
    auto* pause = make_number("pause_limit", 0, {0, 0, 0.1}, tr("s"));
    const auto show = [=](const AlarmLimits& limits) {
        const std::array blockers{QSignalBlocker(type), QSignalBlocker(low), QSignalBlocker(high),
                                  QSignalBlocker(pause)};
        type->setCurrentIndex(static_cast<int>(limits.patient_type));
        low->setRange(AlarmLimits::lowest_bpm, limits.high_bpm - 1);
        low->setValue(limits.low_bpm);
        high->setRange(limits.low_bpm + 1, limits.highest_bpm());
        high->setValue(limits.high_bpm);
        pause->setDecimals(limits.patient_type == PatientType::adult ? 1 : 2);
        pause->setRange(limits.scaled_pause_s(AlarmLimits::shortest_pause_s),
                        limits.scaled_pause_s(AlarmLimits::longest_pause_s));
        pause->setValue(limits.pause_s);
    };
    show(bed_.now().limits);
    const auto apply = [=, this, &atria] {
        const AlarmLimits typed{qRound(low->value()), qRound(high->value()), pause->value(), atria.isChecked(),
                                bed_.now().limits.patient_type};
        bed_.send(&Bed::set_limits, typed.for_patient(static_cast<PatientType>(type->currentIndex())));
    };
    for (QDoubleSpinBox* box : {low, high, pause}) connect(box, &QDoubleSpinBox::valueChanged, this, apply);
    connect(&atria, &QCheckBox::toggled, this, apply);
    connect(type, &QComboBox::currentIndexChanged, this, apply);
    connect(&bed_, &BedView::limits_changed, this, [=, this] { show(bed_.now().limits); });
    form.addRow(tr("Patient type"), type);
    form.addRow(tr("Heart rate under"), low);
    form.addRow(tr("Heart rate over"), high);
    form.addRow(tr("A pause of"), pause);
}

QLayout* AlarmsPage::make_settings(Sounder& sounder) {
    QCheckBox* atria = make_check("atria", tr("Atrial fibrillation and flutter"), bed_.now().limits.watches_atria);
    auto* volume = make_number("volume", sounder.volume(), {Sounder::lowest_volume, 100, 10}, "%");
    auto* try_out = new QPushButton(tr("Try"));
    try_out->setObjectName("try_sound");
    try_out->setEnabled(sounder.has_device());
    QCheckBox* beeps = make_check("beat_tone", tr("A tone at each beat"), sounder.beeps());
    connect(volume, &QDoubleSpinBox::valueChanged, this,
            [&sounder](double percent) { sounder.set_volume(qRound(percent)); });
    connect(try_out, &QPushButton::clicked, &sounder, &Sounder::try_out);
    connect(&sounder, &Sounder::device_changed, try_out,
            [&sounder, try_out] { try_out->setEnabled(sounder.has_device()); });
    connect(beeps, &QCheckBox::toggled, &sounder, &Sounder::set_beeps);
    auto* loudness = new QHBoxLayout;
    loudness->addWidget(volume, 1);
    loudness->addWidget(try_out);

    auto* form = new QFormLayout;
    form->setSpacing(6);
    form->addRow(make_label(tr("Limits and sound"), "heading"));
    add_limits(*form, *atria);
    form->addRow(tr("Volume"), loudness);
    form->addRow(atria);
    form->addRow(beeps);
    return form;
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
            make_row({entry.priority ? priority_sign(*entry.priority) + ' ' + qstring(entry.text) : qstring(entry.text),
                      QDateTime::fromSecsSinceEpoch(static_cast<qint64>(entry.utc_s)).toString("d MMM HH:mm:ss"),
                      duration_text(entry), entry.is_acknowledged ? tr("yes") : QString()});
        row->setData(0, Qt::UserRole, static_cast<qlonglong>(entry.number));
        row->setData(0, Qt::DecorationRole, entry.priority ? priority_colour(*entry.priority) : colour::quiet_text);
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
