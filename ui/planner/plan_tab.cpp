#include "ui/planner/plan_tab.h"

#include <QComboBox>
#include <QDoubleSpinBox>
#include <QGridLayout>
#include <QLabel>
#include <QPushButton>

#include "core/analysis/analyzer.h"
#include "core/reconstruction/errors.h"
#include "device/protocol/node/link_cost.h"
#include "ui/planner/error_chart.h"
#include "ui/shared/table.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

QDoubleSpinBox* make_number(const char* name, double lowest, double highest, double value, int decimals,
                            const QString& unit) {
    auto* box = new QDoubleSpinBox;
    box->setObjectName(name);
    box->setButtonSymbols(QAbstractSpinBox::NoButtons);
    box->setDecimals(decimals);
    box->setRange(lowest, highest);
    box->setValue(value);
    box->setSuffix(unit);
    return box;
}

QString percent(double value) {
    return QString::number(value, 'f', 2) + " %";
}

}  // namespace

PlanTab::PlanTab(const QString& node, const LinkNeeds& needs)
    : has_node_(!node.isEmpty()),
      channels_(make_number("plan_channels", 1, 16, needs.channels, 0, {})),
      link_(make_number("plan_link", 50, 12e6, needs.link_bits_per_s, 0, " bit/s")),
      overhead_(make_number("plan_overhead", -1, 1000, -1, 0, " %")),
      signal_(make_number("plan_signal", 0.1, 500, needs.signal_hz, 1, " Hz")),
      wanted_(make_number("plan_error", 0.01, 100, 3, 2, " %")),
      order_(new QComboBox),
      lowest_(make_label({}, "lowest_rates")),
      table_(make_table(
          "choices", tr("What fits"),
          {tr("Rate"), tr("Bits"), tr("Link used"), tr("Peak"), tr("Baseline"), tr("Rounding"), tr("Worst")})),
      chart_(ErrorChart::make()),
      note_(make_label({}, "problem")),
      apply_(new QPushButton(has_node_ ? button_text(tr("Apply to %1").arg(node)) : tr("Apply to a node"))) {
    overhead_->setSpecialValueText(tr("A Tactus node's"));
    overhead_->setToolTip(
        tr("On top of the samples' own bits. Type a percentage for another protocol, or -1 for a node's."));
    for (const Order order : polynomial_orders) order_->addItem(qstring(order_titles[static_cast<size_t>(order)]));
    order_->setCurrentIndex(static_cast<int>(needs.order));
    apply_->setObjectName("apply_plan");
    note_->setWordWrap(true);

    auto* inputs = new QGridLayout;
    inputs->setVerticalSpacing(2);
    int place = 0;
    for (const auto& [title, input] :
         std::initializer_list<std::pair<QString, QWidget*>>{{tr("Channels"), channels_},
                                                             {tr("Link speed"), link_},
                                                             {tr("Overhead"), overhead_},
                                                             {tr("Fastest wave"), signal_},
                                                             {tr("Reconstruction"), order_},
                                                             {tr("Wanted error"), wanted_}}) {
        input->setAccessibleName(title);
        inputs->setColumnStretch(place, 1);
        inputs->addWidget(make_label(title, "caption"), 0, place);
        inputs->addWidget(input, 1, place++);
    }
    auto* left = new QVBoxLayout;
    left->addWidget(
        make_label(tr("What fits, and its error in percent of the wave's amplitude; the best first."), "caption"));
    left->addWidget(table_, 1);
    auto* middle = new QHBoxLayout;
    middle->addLayout(left, 1);
    middle->addWidget(chart_, 1);
    auto* bottom = new QHBoxLayout;
    bottom->addWidget(note_, 1);
    bottom->addWidget(apply_);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(10);
    column->addLayout(inputs);
    column->addWidget(lowest_);
    column->addLayout(middle, 1);
    column->addLayout(bottom);

    for (QDoubleSpinBox* box : {channels_, link_, overhead_, signal_, wanted_})
        connect(box, &QDoubleSpinBox::valueChanged, this, &PlanTab::replan);
    connect(order_, &QComboBox::currentIndexChanged, this, &PlanTab::replan);
    connect(table_, &QTreeWidget::currentItemChanged, this, &PlanTab::show_choice);
    connect(apply_, &QPushButton::clicked, this, [this] { emit applied(this->needs().channels, *chosen()); });
    replan();
}

void PlanTab::show_problem(const QString& text) {
    note_->setText(text);
}

LinkNeeds PlanTab::needs() const {
    return {static_cast<int>(channels_->value()), link_->value(), signal_->value(),
            static_cast<Order>(order_->currentIndex())};
}

const LinkChoice* PlanTab::chosen() const {
    const int row = table_->indexOfTopLevelItem(table_->currentItem());
    return row < 0 ? nullptr : &choices_.at(row);
}

void PlanTab::replan() {
    const LinkNeeds now = needs();
    QStringList rates;
    for (const Order order : polynomial_orders) {
        rates << tr("%1 Hz at order %2")
                     .arg(std::ceil(now.signal_hz * fewest_samples_per_cycle(order, wanted_->value())))
                     .arg(static_cast<int>(order));
    }
    lowest_->setText(tr("The lowest rate for that error: %1.").arg(rates.join(", ")));

    table_->clear();
    choices_ =
        plan_link(now, overhead_->value() < 0 ? LinkCost(node_bits_per_s) : cost_with_overhead(overhead_->value()));
    for (const LinkChoice& choice : choices_) {
        table_->addTopLevelItem(make_row(
            {QString("%1 Hz").arg(choice.rate_hz), QString::number(choice.bits),
             QString("%1 %").arg(std::round(100 * choice.bits_per_s / now.link_bits_per_s)), percent(choice.peak_error),
             percent(choice.baseline_error), percent(choice.quantization_error), percent(choice.worst_error())}));
    }
    table_->setCurrentItem(table_->topLevelItem(0));
    show_choice();
}

void PlanTab::show_choice() {
    const LinkChoice* choice = chosen();
    const LinkNeeds now = needs();
    chart_->point_at(now.order, choice ? std::optional(choice->rate_hz / now.signal_hz) : std::nullopt);
    const bool fits_node =
        choice && node_bits_per_s(now.channels, choice->rate_hz, choice->bits) <= now.link_bits_per_s;
    apply_->setEnabled(has_node_ && fits_node);
    note_->setText(!choice ? tr("Nothing fits. Take fewer channels or a faster link.")
                   : choice->rate_hz < lowest_ecg_rate_hz
                       ? tr("Beats are not looked for under %1 Hz.").arg(lowest_ecg_rate_hz)
                   : !has_node_ ? tr("To apply a choice, select a Tactus node on the Devices page first.")
                   : !fits_node ? tr("With a node's own overhead this does not fit.")
                                : QString());
}

}  // namespace tactus::ui
