#include "ui/planner/link_planner.h"

#include <QDialog>
#include <QPushButton>
#include <QStackedWidget>
#include <QVBoxLayout>

#include "core/base/input_error.h"
#include "device/protocol/node/node.h"
#include "ui/planner/experiment_tab.h"
#include "ui/planner/plan_tab.h"
#include "ui/shared/theme.h"

namespace tactus::ui {

QDialog* make_link_planner(const SourceSpec* device, const QString& name, std::function<void(const SourceSpec&)> apply,
                           QWidget* parent) {
    auto* dialog = new QDialog(parent);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(PlanTab::tr("Link planner"));
    dialog->resize(parent->window()->size() * 0.9);

    const bool is_node = device && device->protocol().name == "node";
    LinkNeeds needs;
    if (is_node) {
        needs.channels = static_cast<int>(device->number("channels").value_or(needs.channels));
        needs.link_bits_per_s = *device->number("baud");
    }
    auto* plan = new PlanTab(!is_node ? QString() : name.isEmpty() ? qstring(device->address()) : name, needs);
    if (is_node) {
        QObject::connect(plan, &PlanTab::applied, dialog,
                         [=, node = *device, apply = std::move(apply)](int channels, const LinkChoice& choice) {
                             try {
                                 apply(with_link_choice(node, channels, choice.rate_hz, choice.bits));
                                 dialog->accept();
                             } catch (const InputError& error) {
                                 plan->show_problem(qstring(error.what()));
                             }
                         });
    }

    auto* pages = new QStackedWidget;
    auto* tabs = new QHBoxLayout;
    const auto add_page = [&](QWidget* page, const QString& title, const char* tab_name) {
        QPushButton* tab = make_tab(title, pages->addWidget(page) == 0);
        tab->setObjectName(tab_name);
        QObject::connect(tab, &QPushButton::clicked, pages, [=] { pages->setCurrentWidget(page); });
        tabs->addWidget(tab);
    };
    add_page(plan, PlanTab::tr("Plan"), "plan_tab");
    add_page(new ExperimentTab, PlanTab::tr("Experiment"), "experiment_tab");
    auto* close = new QPushButton(PlanTab::tr("Close"));
    QObject::connect(close, &QPushButton::clicked, dialog, &QDialog::reject);
    tabs->addStretch();
    tabs->addWidget(close);

    auto* column = new QVBoxLayout(dialog);
    column->setContentsMargins(16, 12, 16, 14);
    column->setSpacing(10);
    column->addLayout(tabs);
    column->addWidget(pages, 1);

    // Enter in a field must not press anything.
    for (QPushButton* button : dialog->findChildren<QPushButton*>()) button->setAutoDefault(false);
    return dialog;
}

}  // namespace tactus::ui
