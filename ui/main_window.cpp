#include "ui/main_window.h"

#include <QPushButton>
#include <QStackedWidget>
#include <QVBoxLayout>

#include "ui/clocks/clocks_page.h"
#include "ui/devices/devices_page.h"
#include "ui/monitor/monitor_page.h"
#include "ui/monitor/source_bar.h"

namespace tactus::ui {

MainWindow::MainWindow(Session& session, const QString& recordings_folder) {
    setWindowTitle("Tactus");
    auto* pages = new QStackedWidget;
    pages->addWidget(new MonitorPage(session, recordings_folder));
    pages->addWidget(new DevicesPage(session));
    pages->addWidget(new ClocksPage(session));
    auto* bar = new SourceBar(session, {tr("Monitor"), tr("Devices"), tr("Clocks")});
    connect(bar, &SourceBar::page_chosen, pages, [pages](int page) {
        pages->setCurrentIndex(page);
        pages->currentWidget()->setFocus();
    });

    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(bar);
    layout->addWidget(pages, 1);
    pages->currentWidget()->setFocus();
}

void MainWindow::show_clocks() {
    findChild<QPushButton*>("clocks_tab")->click();
}

}  // namespace tactus::ui
