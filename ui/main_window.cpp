#include "ui/main_window.h"

#include <QStackedWidget>
#include <QVBoxLayout>

#include "ui/devices/devices_page.h"
#include "ui/monitor/monitor_page.h"
#include "ui/monitor/source_bar.h"

namespace tactus::ui {

MainWindow::MainWindow(Session& session, const QString& recordings_folder) {
    setWindowTitle("Tactus");
    auto* pages = new QStackedWidget;
    pages->addWidget(new MonitorPage(session, recordings_folder));
    pages->addWidget(new DevicesPage(session));
    auto* bar = new SourceBar(session, {tr("Monitor"), tr("Devices")});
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

}  // namespace tactus::ui
