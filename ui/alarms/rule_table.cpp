#include "ui/alarms/rule_table.h"

#include <QCheckBox>
#include <QComboBox>
#include <QDoubleSpinBox>
#include <QGridLayout>
#include <QLabel>
#include <QScopedValueRollback>
#include <QWheelEvent>

#include "ui/shared/alarm_look.h"
#include "ui/shared/icons.h"

namespace tactus::ui {
namespace {

enum Column : uint8_t { name_column, bell_column, meaning_column, limit_column, delay_column, priority_column };

constexpr int row_px = 30;

/// A narrower table has what each alarm means in its tool tips alone.
constexpr int width_for_meanings_px = 880;

/// Scrolling the page must not change an alarm that passes under the pointer.
template <typename Field>
class WheelSafe : public Field {
public:
    WheelSafe(const RuleInfo& info, const char* suffix, const QString& title) {
        this->setObjectName(qstring(info.name) + suffix);
        this->setAccessibleName(qstring(alarm_info(info.kind).title) + ", " + title);
        this->setFocusPolicy(Qt::StrongFocus);
    }

protected:
    void wheelEvent(QWheelEvent* event) override { this->hasFocus() ? Field::wheelEvent(event) : event->ignore(); }
};

QDoubleSpinBox* make_number(const RuleInfo& info, const char* suffix, const QString& title) {
    auto* box = new WheelSafe<QDoubleSpinBox>(info, suffix, title);
    box->setButtonSymbols(QAbstractSpinBox::NoButtons);
    box->setAlignment(Qt::AlignRight);
    box->setKeyboardTracking(false);
    box->setFixedWidth(76);
    return box;
}

/// A rate's two limits must not cross.
LimitRange range_now(const RuleInfo& info, const AlarmLimits& limits) {
    LimitRange range = info.range(limits.patient_type());
    for (const auto [low, high] : limit_pairs) {
        if (info.kind == low) range.highest = limits[high].limit - 1;
        if (info.kind == high) range.lowest = limits[low].limit + 1;
    }
    return range;
}

}  // namespace

RuleTable::RuleTable(BedView& bed, const QString& title, std::span<const RuleInfo> rules) : bed_(bed) {
    setObjectName("rules");
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins(12, 2, 12, 8);
    grid->setVerticalSpacing(3);
    grid->setColumnStretch(meaning_column, 1);
    grid->setColumnMinimumWidth(bell_column, 18);
    grid->addWidget(make_label(title, "heading"), 0, name_column);
    grid->addWidget(make_label(tr("Limit"), "caption"), 0, limit_column, Qt::AlignCenter);
    grid->addWidget(make_label(tr("Delay"), "caption"), 0, delay_column, Qt::AlignCenter);
    grid->addWidget(make_label(tr("Priority"), "caption"), 0, priority_column, Qt::AlignCenter);
    for (const RuleInfo& info : rules) add_row(*grid, info);
    grid->setRowStretch(grid->rowCount(), 1);
    connect(&bed, &BedView::limits_changed, this, &RuleTable::show_limits);
    show_limits();
}

void RuleTable::add_row(QGridLayout& grid, const RuleInfo& info) {
    Row& row = rows_.emplace_back(Row{&info, new QCheckBox(qstring(alarm_info(info.kind).title)),
                                      make_icon_label("bell-slash-fill", colour::warning, 16)});
    const auto line = static_cast<int>(rows_.size());
    const auto changed = [this, &row] { apply(row); };
    grid.setRowMinimumHeight(line, row_px);
    grid.setRowStretch(line, 1);
    row.meaning = make_label(qstring(info.meaning), "caption");
    row.meaning->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    row.meaning->hide();
    grid.addWidget(row.meaning, line, meaning_column);
    row.is_on->setObjectName(qstring(info.name) + "_on");
    row.is_on->setToolTip(qstring(info.meaning));
    row.is_on->setEnabled(!info.is_fixed());
    row.bell->setObjectName(qstring(info.name) + "_bell");
    row.bell->setToolTip(tr("This alarm is off"));
    grid.addWidget(row.is_on, line, name_column);
    grid.addWidget(row.bell, line, bell_column);
    if (info.is_fixed())
        return grid.addWidget(make_label(tr("Always on, at once, and of high priority"), "caption"), line, limit_column,
                              1, 3, Qt::AlignRight);
    connect(row.is_on, &QCheckBox::toggled, this, changed);
    if (info.range) {
        grid.addWidget(row.limit = make_number(info, "_limit", tr("limit")), line, limit_column);
        connect(row.limit, &QDoubleSpinBox::valueChanged, this, changed);
    }
    if (info.has_delay()) {
        grid.addWidget(row.delay = make_number(info, "_delay", tr("delay")), line, delay_column);
        row.delay->setDecimals(0);
        row.delay->setRange(0, longest_alarm_delay_s);
        row.delay->setSuffix(" s");
        row.delay->setToolTip(tr("How long it must last before the alarm is raised"));
        connect(row.delay, &QDoubleSpinBox::valueChanged, this, changed);
    }
    grid.addWidget(row.priority = new WheelSafe<QComboBox>(info, "_priority", tr("priority")), line, priority_column);
    for (const Priority priority : {Priority::high, Priority::medium}) {
        row.priority->addItem(priority == Priority::high ? tr("High") : tr("Medium"));
        QPixmap swatch(10, 10);
        swatch.fill(priority_colour(priority));
        row.priority->setItemIcon(static_cast<int>(priority), swatch);
    }
    row.priority->setFixedWidth(118);
    row.priority->setIconSize({10, 10});
    connect(row.priority, &QComboBox::currentIndexChanged, this, changed);
}

void RuleTable::resizeEvent(QResizeEvent* /*event*/) {
    for (const Row& row : rows_) row.meaning->setVisible(width() >= width_for_meanings_px);
}

void RuleTable::show_limits() {
    const QScopedValueRollback showing(is_showing_, true);
    const AlarmLimits limits = bed_.now().limits;
    for (const Row& row : rows_) {
        const AlarmRule& rule = limits[row.info->kind];
        row.is_on->setChecked(rule.is_on);
        row.bell->setHidden(rule.is_on);
        if (row.limit) {
            const LimitRange range = range_now(*row.info, limits);
            row.limit->setDecimals(range.decimals);
            row.limit->setRange(range.lowest, range.highest);
            row.limit->setSingleStep(range.step);
            row.limit->setSuffix(' ' + qstring(range.unit));
            row.limit->setToolTip(tr("From %1 to %2").arg(range.lowest).arg(range.highest));
            row.limit->setValue(rule.limit);
        }
        if (row.delay) row.delay->setValue(rule.delay_s);
        if (row.priority) row.priority->setCurrentIndex(static_cast<int>(rule.priority));
    }
}

void RuleTable::apply(const Row& row) {
    if (is_showing_) return;
    AlarmLimits limits = bed_.now().limits;
    limits.set(row.info->kind, {row.is_on->isChecked(), static_cast<Priority>(row.priority->currentIndex()),
                                row.delay ? row.delay->value() : 0, row.limit ? row.limit->value() : 0});
    bed_.send(&Bed::set_limits, limits);
}

}  // namespace tactus::ui
