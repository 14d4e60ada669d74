#include "ui/main_window.h"

#include <QDropEvent>
#include <QMimeData>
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
#include "ui/review/review_page.h"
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
    pages->addWidget(review_ = new ReviewPage(session));
    setAcceptDrops(true);
    auto* bar = new SourceBar(session, {tr("Monitor"), tr("Devices"), tr("Clocks"), tr("Alarms"), tr("Review")});
    bar->layout()->addWidget(view);
    connect(bar, &SourceBar::page_chosen, pages, [pages](int page) {
        pages->setCurrentIndex(page);
        pages->currentWidget()->setFocus();
    });

    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(bar);
    auto* alarm_bar = new AlarmBar(*alarms, *sounder, new PatientButton(session));
    layout->addWidget(alarm_bar);

    // Review can use the room while nobody is monitored.
    const auto show_alarm_bar = [=, this, &session] {
        alarm_bar->setVisible(pages->currentWidget() != review_ || !session.sources().empty() ||
                              !alarms->showing().empty());
    };
    connect(pages, &QStackedWidget::currentChanged, this, show_alarm_bar);
    connect(alarms, &AlarmCentre::changed, this, show_alarm_bar);
    layout->addWidget(pages, 1);
    pages->currentWidget()->setFocus();
}

void MainWindow::review(const QString& path) {
    findChild<QPushButton*>("review_tab")->click();
    review_->open(path);
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    event->setAccepted(event->mimeData()->urls().value(0).isLocalFile());
}

void MainWindow::dropEvent(QDropEvent* event) {
    review(event->mimeData()->urls().value(0).toLocalFile());
}

void MainWindow::show_clocks() {
    findChild<QPushButton*>("clocks_tab")->click();
}

}  // namespace tactus::ui
