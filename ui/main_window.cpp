#include "ui/main_window.h"

#include <QDropEvent>
#include <QMessageBox>
#include <QMimeData>
#include <QPushButton>
#include <QStackedWidget>
#include <QVBoxLayout>

#include "device/bed/bed_settings.h"
#include "ui/alarms/alarm_bar.h"
#include "ui/alarms/alarms_page.h"
#include "ui/clocks/clocks_page.h"
#include "ui/devices/devices_page.h"
#include "ui/monitor/monitor_page.h"
#include "ui/monitor/patient_button.h"
#include "ui/monitor/source_bar.h"
#include "ui/review/review_page.h"
#include "ui/shared/theme.h"
#include "ui/view_menu.h"

namespace tactus::ui {

MainWindow::MainWindow(Bed& bed, SettingsFile& settings, DeviceStore store, const QString& recordings_folder)
    : bed_(bed), devices_(std::move(store)), pages_(new QStackedWidget) {
    setWindowTitle("Tactus");
    setAcceptDrops(true);
    remember_choices(settings);
    QPushButton* view = make_view_menu(*this, settings);
    auto* sounder = new Sounder(bed_, settings, this);
    review_ = new ReviewPage(settings, devices_);
    const QList<QWidget*> tabs{add_page(Page::monitor, tr("Monitor"), "monitor_tab",
                                        new MonitorPage(bed_, settings, devices_, recordings_folder)),
                               add_page(Page::devices, tr("Devices"), "devices_tab", new DevicesPage(bed_, devices_)),
                               add_page(Page::clocks, tr("Clocks"), "clocks_tab", new ClocksPage(bed_, devices_)),
                               add_page(Page::alarms, tr("Alarms"), "alarms_tab", new AlarmsPage(bed_, *sounder)),
                               add_page(Page::review, tr("Review"), "review_tab", review_)};
    auto* bar = new SourceBar(bed_, devices_, tabs);
    bar->layout()->addWidget(view);
    auto* alarm_bar = new AlarmBar(bed_, *sounder, new PatientButton(bed_));

    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(bar);
    layout->addWidget(alarm_bar);
    layout->addWidget(pages_, 1);

    // Review can use the room while nobody is monitored.
    const auto show_alarm_bar = [=, this] {
        alarm_bar->setVisible(pages_->currentWidget() != review_ || !bed_.sources().empty() ||
                              !bed_.now().alarms.empty());
    };
    connect(pages_, &QStackedWidget::currentChanged, alarm_bar, show_alarm_bar);
    connect(&bed_, &BedView::status_changed, alarm_bar, show_alarm_bar);
    pages_->currentWidget()->setFocus();
}

/// The children look at the members, and would otherwise outlive them.
MainWindow::~MainWindow() {
    while (auto* child = findChild<QWidget*>(QString(), Qt::FindDirectChildrenOnly)) delete child;
}

void MainWindow::remember_choices(SettingsFile& settings) {
    bed_.send(&Bed::set_limits, stored_limits(settings));
    bed_.send(&Bed::set_known_devices, devices_.all());
    connect(&bed_, &BedView::limits_changed, this, [this, &settings] { store_limits(bed_.now().limits, settings); });
    connect(&bed_, &BedView::sources_changed, this, [this, &settings] { store_sources(bed_.sources(), settings); });
    connect(&devices_, &StoredDevices::changed, this, [this] { bed_.send(&Bed::set_known_devices, devices_.all()); });
}

QPushButton* MainWindow::add_page(Page page, const QString& title, const char* tab_name, QWidget* widget) {
    const int index = pages_->addWidget(widget);
    QPushButton* tab = tabs_[page] = make_tab(title, index == 0);
    tab->setObjectName(tab_name);
    tab->setShortcut(QKeySequence(QString("Ctrl+%1").arg(index + 1)));
    tab->setToolTip(tab->shortcut().toString());
    connect(tab, &QPushButton::clicked, this, [this, widget] {
        pages_->setCurrentWidget(widget);
        widget->setFocus();
    });
    return tab;
}

void MainWindow::show_page(Page page) {
    tabs_.at(page)->click();
}

void MainWindow::review(const QString& path) {
    show_page(Page::review);
    review_->open(path);
}

void MainWindow::closeEvent(QCloseEvent* event) {
    if (!bed_.now().is_recording()) return;
    event->ignore();
    if (findChild<QMessageBox*>("quit_question")) return;

    // It has no event loop of its own, so the traces and the tones go on behind it.
    auto* question = new QMessageBox(QMessageBox::NoIcon, tr("Quit Tactus?"),
                                     tr("A recording is running. Quitting ends it, and the monitoring too."), {}, this);
    question->setObjectName("quit_question");
    question->setAttribute(Qt::WA_DeleteOnClose);
    QPushButton* quit = question->addButton(tr("Stop and quit"), QMessageBox::DestructiveRole);
    QPushButton* stay = question->addButton(tr("Keep recording"), QMessageBox::RejectRole);
    quit->setObjectName("quit");
    stay->setObjectName("keep_recording");
    question->setDefaultButton(stay);
    connect(question, &QDialog::finished, this, [=, this] {
        if (question->clickedButton() != quit) return;
        bed_.send(&Bed::stop_recording);
        QTimer::singleShot(0, this, &QWidget::close);
    });
    question->open();
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    event->setAccepted(event->mimeData()->urls().value(0).isLocalFile());
}

void MainWindow::dropEvent(QDropEvent* event) {
    review(event->mimeData()->urls().value(0).toLocalFile());
}

}  // namespace tactus::ui
