#include "ui/main_window.h"

#include <QDropEvent>
#include <QLabel>
#include <QMimeData>
#include <QPushButton>
#include <QStackedWidget>
#include <QVBoxLayout>

#include "device/bed/bed_settings.h"
#include "ui/alarms/alarms_page.h"
#include "ui/bedside/alarm_bar.h"
#include "ui/bedside/phase_display.h"
#include "ui/bedside/source_bar.h"
#include "ui/bedside/subject_button.h"
#include "ui/clocks/clocks_page.h"
#include "ui/devices/devices_page.h"
#include "ui/devices/pairing_dialog.h"
#include "ui/devices/start_panel.h"
#include "ui/monitor/monitor_page.h"
#include "ui/recordings/recordings_page.h"
#include "ui/resting/resting_page.h"
#include "ui/review/review_page.h"
#include "ui/shared/browser_button.h"
#include "ui/shared/icon_key.h"
#include "ui/shared/quit_question.h"
#include "ui/shared/theme.h"
#include "ui/variability/variability_page.h"
#include "ui/view_menu.h"

namespace tactus::ui {
namespace {

constexpr int rail_px = 72;

}  // namespace

MainWindow::MainWindow(Bed& bed, SettingsFile& settings, DeviceStore store, const QString& recordings_folder,
                       BedPlace place)
    : place_(std::move(place)),
      bed_(bed),
      devices_(std::move(store)),
      recording_(bed_, recordings_folder.toStdString()),
      pages_(new QStackedWidget) {
    setWindowTitle(place_.name.empty() ? "Tactus" : qstring(place_.name) + " – Tactus");
    setAcceptDrops(true);
    remember_choices(settings);
    Sounder* sounder = place_.ward_sounder;
    if (!sounder) {
        ask_pairing_questions_in(*this);
        sounder = new Sounder(settings, this);
        connect(&bed_, &BedView::status_changed, sounder, [this, sounder] { sounder->sound(bed_.now().sounding); });
    }
    sounder->follow_beats(bed_, *this);
    auto* layout = new QGridLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(make_rail(settings, *sounder), 0, 0, 2, 1);
    layout->addWidget(make_top_lines(settings, *sounder), 0, 1);
    layout->addWidget(pages_, 1, 1);
    layout->setRowStretch(1, 1);
    focus_page();
}

void MainWindow::focus_page() {
    pages_->currentWidget()->setFocus();
}

QWidget* MainWindow::make_rail(SettingsFile& settings, Sounder& sounder) {
    // The theme comes first, so that the pages are styled once.
    QPushButton* view = make_view_menu(*this, settings);
    review_ = new ReviewPage(settings, devices_);
    resting_ = new RestingPage(bed_, recording_.folder());
    addAction({}, QKeySequence(Qt::Key_F12), this, &MainWindow::take_twelve_leads);
    auto* recordings = new RecordingsPage(bed_, recording_);
    connect(recordings, &RecordingsPage::review_asked, this, &MainWindow::review);
    start_ = new StartPanel(bed_, devices_);
    connect(start_, &StartPanel::review_asked, this, [this] { show_page(Page::review); });
    auto* rail = new QFrame;
    rail->setObjectName("rail");
    rail->setFixedWidth(rail_px);
    auto* column = new QVBoxLayout(rail);
    column->setContentsMargins(3, 5, 4, 4);
    column->setSpacing(8);
    for (QPushButton* key :
         {add_page(Page::monitor, tr("Monitor"), "activity", tr("Traces and numbers"),
                   new MonitorPage(bed_, settings, devices_, recording_, start_)),
          add_page(Page::devices, tr("Devices"), "usb-symbol", tr("Find, connect and calibrate sensors"),
                   new DevicesPage(bed_, devices_, recording_.folder())),
          add_page(Page::clocks, tr("Clocks"), "clock-history", tr("Each sensor's offset and drift"),
                   new ClocksPage(bed_, devices_)),
          add_page(Page::alarms, tr("Alarms"), "bell", tr("Their history and their set-up"),
                   new AlarmsPage(bed_, settings, sounder)),
          add_page(Page::review, tr("Review"), "journal-medical", tr("Read, correct and report a record"), review_),
          add_page(Page::recordings, tr("Recordings"), "archive", tr("Find what has been recorded"), recordings),
          add_page(Page::resting, tr("12-lead"), "grid-3x3", tr("A resting ECG with its measurements and findings"),
                   resting_),
          add_page(Page::variability, tr("Variability"), "graph-up", tr("Heart-rate variability, by segments"),
                   make_variability_page(settings))})
        column->addWidget(key);
    column->addStretch();
    column->addWidget(view);
    return rail;
}

QWidget* MainWindow::make_variability_page(SettingsFile& settings) {
    auto* page = new VariabilityPage(review_->document(), settings);
    connect(page, &VariabilityPage::opening_asked, review_, &ReviewPage::open);
    connect(page, &VariabilityPage::moment_chosen, this, [this](double time_s) {
        show_page(Page::review);
        review_->go_to(time_s);
    });
    return page;
}

QWidget* MainWindow::make_top_lines(SettingsFile& settings, const Sounder& sounder) {
    QLabel* no_sound = make_label(tr("No sound"), "no_sound");
    no_sound->setToolTip(tr("There is no sound device, so the alarms are silent"));
    QPushButton* last = make_button(tr("Last recording"), "review_last", "journal-medical",
                                    tr("Open the recording just made in Review"));
    last->setFocusPolicy(Qt::TabFocus);
    last->hide();
    connect(&recording_, &RecordingControl::saved, last, [last](const QString& path) {
        last->setProperty("path", path);
        last->show();
    });
    connect(last, &QPushButton::clicked, this, [this, last] { review(last->property("path").toString()); });

    auto* lines = new QWidget;
    auto* alarm_bar = new AlarmBar(bed_, new SubjectButton(bed_, settings, recording_));
    auto* column = new QVBoxLayout(lines);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addWidget(alarm_bar);
    QList<QWidget*> extras{new PhaseDisplay(bed_), last, no_sound};
    if (!place_.web_url.empty()) extras << make_browser_button(place_.web_url);
    if (!place_.name.empty() && !place_.ward_sounder) extras << make_label(qstring(place_.name), "bed_name");
    column->addWidget(new SourceBar(bed_, devices_, extras));

    // The pages that work on a record can use the room while nobody is monitored.
    const auto follow = [=, this, &sounder] {
        const auto page = static_cast<Page>(pages_->currentIndex());
        lines->setHidden((page == Page::review || page == Page::resting || page == Page::variability) &&
                         bed_.sources().empty() && bed_.now().alarms.empty());
        alarm_bar->show_heart_rate(pages_->currentIndex() != static_cast<int>(Page::monitor));
        no_sound->setHidden(sounder.has_device());
    };
    lines->setParent(this);
    follow();
    connect(pages_, &QStackedWidget::currentChanged, lines, follow);
    connect(&bed_, &BedView::status_changed, lines, follow);
    return lines;
}

/// The children look at the members, and would otherwise outlive them. Variability looks at Review's record.
MainWindow::~MainWindow() {
    delete findChild<VariabilityPage*>();
    while (auto* child = findChild<QWidget*>(QString(), Qt::FindDirectChildrenOnly)) delete child;
}

void MainWindow::remember_choices(SettingsFile& settings) {
    bed_.send(&Bed::set_limits, place_.limits.value_or(stored_limits(settings, place_.name)));
    bed_.send(&Bed::set_known_devices, devices_.all());
    connect(&bed_, &BedView::limits_changed, this,
            [this, &settings] { store_limits(bed_.now().limits, settings, place_.name); });
    if (place_.name.empty())
        connect(&bed_, &BedView::sources_changed, this, [this, &settings] { store_sources(bed_.sources(), settings); });
    connect(&devices_, &StoredDevices::changed, this, [this] { bed_.send(&Bed::set_known_devices, devices_.all()); });
}

QPushButton* MainWindow::add_page(Page page, const QString& title, const char* icon_name, const QString& help,
                                  QWidget* widget) {
    constexpr std::array names{"monitor_tab", "devices_tab",    "clocks_tab",  "alarms_tab",
                               "review_tab",  "recordings_tab", "resting_tab", "variability_tab"};
    const int index = pages_->addWidget(widget);
    QPushButton* tab = tabs_[page] = new IconKey(icon_name, title, names.at(static_cast<size_t>(page)));
    tab->setCheckable(true);
    tab->setAutoExclusive(true);
    tab->setChecked(index == 0);
    give_key(*tab, QKeySequence(QString("Ctrl+%1").arg(index + 1)), help);
    connect(tab, &QPushButton::clicked, this, [this, widget] {
        pages_->setCurrentWidget(widget);
        widget->setFocus();
    });
    return tab;
}

void MainWindow::show_page(Page page) {
    tabs_.at(page)->click();
}

void MainWindow::take_twelve_leads() {
    if (pages_->currentWidget() == review_ && review_->document().is_open()) {
        resting_->show_record(review_->document().contents()->record, review_->shown_span().start_s);
    } else {
        resting_->take();
    }
    show_page(Page::resting);
}

void MainWindow::offer_devices() {
    start_->offer();
}

void MainWindow::review(const QString& path) {
    show_page(Page::review);
    review_->open(path);
}

void MainWindow::closeEvent(QCloseEvent* event) {
    if (!bed_.now().is_recording()) return;
    event->ignore();
    ask_before_quitting(*this, [this] { bed_.send(&Bed::stop_recording); });
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    event->setAccepted(event->mimeData()->urls().value(0).isLocalFile());
}

void MainWindow::dropEvent(QDropEvent* event) {
    const QString path = event->mimeData()->urls().value(0).toLocalFile();
    pages_->currentIndex() == static_cast<int>(Page::variability) ? review_->open(path) : review(path);
}

}  // namespace tactus::ui
