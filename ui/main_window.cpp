#include "ui/main_window.h"

#include <QPushButton>
#include <QStackedWidget>
#include <QVBoxLayout>

#include "ui/alarms/alarm_bar.h"
#include "ui/alarms/alarms_page.h"
#include "ui/clocks/clocks_page.h"
#include "ui/devices/devices_page.h"
#include "ui/monitor/monitor_page.h"
#include "ui/monitor/patient_button.h"
#include "ui/monitor/source_bar.h"
#include "ui/view_menu.h"

namespace tactus::ui {

MainWindow::MainWindow(Session& session, const QString& recordings_folder) {
    setWindowTitle("Tactus");
    QPushButton* view = make_view_menu(*this, session.settings());
    auto* alarms = new AlarmCentre(session, this);
    auto* sounder = new Sounder(session, *alarms, this);
    auto* pages = new QStackedWidget;
    pages->addWidget(new MonitorPage(session, *alarms, recordings_folder));
    pages->addWidget(new DevicesPage(session));
    pages->addWidget(new ClocksPage(session));
    pages->addWidget(new AlarmsPage(*alarms, *sounder));
    auto* bar = new SourceBar(session, {tr("Monitor"), tr("Devices"), tr("Clocks"), tr("Alarms")});
    bar->layout()->addWidget(view);
    connect(bar, &SourceBar::page_chosen, pages, [pages](int page) {
        pages->setCurrentIndex(page);
        pages->currentWidget()->setFocus();
    });

    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(bar);
    layout->addWidget(new AlarmBar(*alarms, *sounder, new PatientButton(session)));
    layout->addWidget(pages, 1);
    pages->currentWidget()->setFocus();
}

void MainWindow::show_clocks() {
    findChild<QPushButton*>("clocks_tab")->click();
}

}  // namespace tactus::ui
