#include "ui/ward/ward_window.h"

#include <QBoxLayout>
#include <QCloseEvent>
#include <QLabel>
#include <QStackedWidget>
#include <QTime>

#include "device/bed/bed_settings.h"
#include "device/network/topics.h"
#include "ui/alarms/sounder.h"
#include "ui/devices/pairing_dialog.h"
#include "ui/paper/wording.h"
#include "ui/shared/browser_button.h"
#include "ui/shared/icons.h"
#include "ui/shared/quit_question.h"
#include "ui/shared/theme.h"
#include "ui/view_menu.h"
#include "ui/ward/overview.h"
#include "ui/ward/ward_banner.h"

namespace tactus::ui {
namespace {

/// A tile's sweep moves under three pixels in this time.
constexpr int frame_ms = 40;
constexpr int status_ms = 200;
constexpr int line_px = 58;
constexpr int line_over_monitor_px = 38;
constexpr int longest_title_px = 260;

}  // namespace

WardWindow::WardWindow(Ward& ward, std::vector<NamedBed> beds, SettingsFile& settings, const DeviceStore& store,
                       QString recordings_folder, const std::string& web_url)
    : ward_(ward),
      beds_(std::move(beds)),
      settings_(settings),
      devices_(store),
      recordings_folder_(std::move(recordings_folder)),
      sounder_(new Sounder(settings, this)),
      pages_(new QStackedWidget),
      overview_(new Overview(ward)),
      large_(new BedTile(ward, true)),
      banner_(new WardBanner) {
    setWindowTitle(beds_.empty() ? tr("Station – Tactus") : tr("Ward – Tactus"));
    ask_pairing_questions_in(*this);
    for (const NamedBed& named : beds_) {
        named.bed->set_known_devices(devices_.all());
        named.bed->set_filter(stored_filter(settings));
        named.bed->keep_lead_in();
    }
    pages_->addWidget(overview_);
    pages_->addWidget(large_);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addWidget(make_top_line(web_url));
    column->addWidget(pages_, 1);
    connect(overview_, &Overview::bed_chosen, this, &WardWindow::open_bed);
    connect(overview_, &Overview::page_turned, this, &WardWindow::show_status);
    connect(banner_, &WardBanner::clicked, this, [this] {
        if (banner_->bed()) open_bed(std::string(banner_->bed()->name));
    });
    connect(&frame_timer_, &QTimer::timeout, this, &WardWindow::show_frame);
    frame_timer_.setTimerType(Qt::PreciseTimer);
    frame_timer_.start(frame_ms);
    since_frame_.start();
    open_bed({});
}

/// A monitor looks at the sounder.
WardWindow::~WardWindow() {
    for (const auto& [name, monitor] : monitors_) delete monitor;
}

QWidget* WardWindow::make_top_line(const std::string& web_url) {
    back_ = make_button(tr("Ward"), "back_to_ward", "chevron-left", {});
    give_key(*back_, QKeySequence("Ctrl+0"), tr("All the beds"));
    back_->setFocusPolicy(Qt::TabFocus);
    connect(back_, &QPushButton::clicked, this, [this] { open_bed({}); });
    title_ = make_label({}, "bed_name");
    no_sound_ = make_label(tr("No sound"), "no_sound");
    no_sound_->setToolTip(tr("There is no sound device, so the alarms are silent"));
    silence_ = make_key_button({}, "ward_silence", Qt::Key_S, tr("No tones here for two minutes"));
    silence_->setIcon(themed_icon("volume-mute"));
    silence_->setCheckable(true);
    silence_->setMinimumWidth(116);
    connect(silence_, &QPushButton::clicked, this, [this] {
        ward_.toggle_silence();
        show_status();
    });
    acknowledge_ = make_key_button(tr("Acknowledge"), "ward_acknowledge", Qt::Key_A, {});
    acknowledge_->setIcon(themed_icon("check2-circle"));
    connect(acknowledge_, &QPushButton::clicked, this, &WardWindow::acknowledge);
    clock_ = make_label({}, "clock");
    clock_->setAccessibleName(tr("Time of day"));
    clock_->setFixedWidth(86);

    // A bed's own monitor has the same keys, so these go while one shows.
    controls_ = new QWidget;
    controls_->setObjectName("ward_controls");
    auto* keys = new QHBoxLayout(controls_);
    keys->setContentsMargins({});
    keys->addWidget(no_sound_, 0, Qt::AlignVCenter);
    keys->addWidget(silence_);
    keys->addWidget(acknowledge_);
    if (!web_url.empty()) keys->addWidget(make_browser_button(web_url));
    keys->addWidget(make_view_menu(*controls_, settings_));
    auto* corner = new QVBoxLayout;
    corner->setSpacing(0);
    corner->addWidget(clock_, 0, Qt::AlignRight);
    corner->addWidget(make_label(tr("Not a certified\nmedical device"), "disclaimer"));
    keys->addLayout(corner);
    auto* line = new QFrame;
    line->setObjectName("ward_bar");
    auto* row = new QHBoxLayout(line);
    row->setContentsMargins(8, 3, 8, 4);
    row->setSpacing(10);
    row->addWidget(back_);
    row->addWidget(title_);
    row->addWidget(banner_, 1);
    row->addWidget(controls_);
    return line;
}

/// It is made when it is first asked for, and then kept with its traces and whatever is under review.
MainWindow& WardWindow::monitor_of(const NamedBed& named) {
    MainWindow*& monitor = monitors_[named.name];
    if (monitor) return *monitor;
    monitor = new MainWindow(*named.bed, settings_, devices_.store(),
                             recordings_folder_ + '/' + qstring(escaped_bed_name(named.name)),
                             {.name = named.name, .limits = named.bed->snapshot()->limits, .ward_sounder = sounder_});
    pages_->addWidget(monitor);
    named.bed->redraw();
    if (monitor->bed().sources().empty()) monitor->offer_devices();
    return *monitor;
}

void WardWindow::open_bed(const std::string& name) {
    open_ = name;
    const auto own = std::ranges::find(beds_, name, &NamedBed::name);
    const bool is_own = own != beds_.end();
    QWidget* page = name.empty() ? overview_ : is_own ? static_cast<QWidget*>(&monitor_of(*own)) : large_;
    pages_->setCurrentWidget(page);
    is_own ? monitors_[name]->focus_page() : page->setFocus();
    controls_->setHidden(is_own);
    back_->setHidden(name.empty());
    title_->setVisible(is_own);
    title_->ensurePolished();
    title_->setText(title_->fontMetrics().elidedText(qstring(name), Qt::ElideRight, longest_title_px));
    banner_->parentWidget()->setFixedHeight(is_own ? line_over_monitor_px : line_px);
    show_status();
}

void WardWindow::show_frame() {
    if (since_status_.elapsed() >= status_ms) show_status();
    const double elapsed_s = static_cast<double>(since_frame_.restart()) / 1000;
    if (overview_->isVisible()) overview_->advance(elapsed_s);
    if (large_->isVisible()) large_->advance(elapsed_s);
}

const BedReport* WardWindow::addressed_bed() const {
    if (pages_->currentWidget() == large_) return &large_->bed();
    return banner_->bed() ? &*banner_->bed() : nullptr;
}

void WardWindow::show_status() {
    since_status_.restart();
    const WardState state = ward_.look();
    const auto open = std::ranges::find(state.beds, open_, &BedReport::name);
    if (!open_.empty() && open == state.beds.end()) return open_bed({});
    sounder_->sound(state.sounding);
    overview_->show_beds(state.beds);
    if (pages_->currentWidget() == large_) large_->show_bed(*open);
    banner_->show_alarms(state, open_);

    const BedReport* bed = addressed_bed();
    const auto waits = [](const WardAlarm& alarm) { return !alarm.is_acknowledged; };
    const bool is_allowed = bed && std::ranges::any_of(bed->status.alarms, [&](const WardAlarm& alarm) {
                                return waits(alarm) && bed->can_acknowledge(alarm);
                            });
    acknowledge_->setEnabled(is_allowed);
    acknowledge_->setToolTip(is_allowed || !bed || std::ranges::none_of(bed->status.alarms, waits)
                                 ? tr("The alarms of that one bed have been seen (A)")
                                 : tr("That bed's alarms can be acknowledged only at the bed"));
    silence_->setChecked(state.silence_left_s > 0);
    silence_->setText(state.silence_left_s > 0 ? tr("Silent %1").arg(clock_text(std::ceil(state.silence_left_s)))
                                               : tr("Silence"));
    no_sound_->setHidden(sounder_->has_device());
    clock_->setText(QTime::currentTime().toString("HH:mm:ss"));
}

void WardWindow::acknowledge() {
    if (const BedReport* bed = addressed_bed()) ward_.acknowledge(*bed);
    show_status();
}

void WardWindow::closeEvent(QCloseEvent* event) {
    if (std::ranges::none_of(beds_, [](const NamedBed& named) { return named.bed->snapshot()->is_recording(); }))
        return;
    event->ignore();
    ask_before_quitting(*this, [this] {
        for (const NamedBed& named : beds_) named.bed->stop_recording();
    });
}

}  // namespace tactus::ui
