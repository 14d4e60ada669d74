#include "ui/monitor/monitor_page.h"

#include <QAction>
#include <QCryptographicHash>
#include <QDateTime>
#include <QGridLayout>
#include <QLabel>
#include <QScrollBar>
#include <QWheelEvent>

#include "ui/monitor/control_bar.h"
#include "ui/monitor/readings_panel.h"
#include "ui/monitor/strip_printer.h"
#include "ui/monitor/trend_panel.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr int message_ms = 10000;
constexpr int message_gap_px = 6;
constexpr int steps_a_second = 10;

}  // namespace

MonitorPage::MonitorPage(BedView& bed, SettingsFile& settings, const StoredDevices& devices,
                         RecordingControl& recording, QWidget* side_panel)
    : bed_(bed),
      settings_(settings),
      traces_(new TraceArea(bed)),
      readings_(new ReadingsPanel(bed)),
      trend_(new TrendPanel(bed, settings)),
      scroll_(new QScrollBar(Qt::Horizontal, this)),
      message_(make_label({}, "message")),
      controls_(new ControlBar(settings)) {
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins({});
    grid->setSpacing(0);
    grid->addWidget(side_panel, 0, 0);
    grid->addWidget(traces_, 0, 1);
    grid->addWidget(readings_, 0, 2);
    grid->addWidget(trend_, 1, 0, 1, 3);
    grid->addWidget(controls_, 2, 0, 1, 3);
    grid->setRowStretch(0, 1);
    grid->setColumnStretch(1, 1);

    // Over the lanes and not beside them, so that these do not change their scale.
    message_->setParent(this);
    message_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    message_->setWordWrap(true);
    message_->hide();
    scroll_->setObjectName("scroll_back");
    scroll_->setAccessibleName(tr("Scroll back"));
    scroll_->setPageStep(5 * steps_a_second);
    scroll_->raise();
    scroll_->hide();
    setFocusPolicy(Qt::StrongFocus);

    traces_->set_screen_factor(devices.screen_factor());
    connect(&devices, &StoredDevices::changed, this,
            [this, &devices] { traces_->set_screen_factor(devices.screen_factor()); });
    connect(&bed, &BedView::limits_changed, this, &MonitorPage::apply_view);
    connect(&bed, &BedView::status_changed, this, &MonitorPage::show_status);
    connect(&bed, &BedView::sources_changed, this, [this] { controls_->set_frozen(false); });
    connect(&bed, &BedView::news_came, this, [this](const BedNews& news) {
        if (news.discharged) controls_->set_frozen(false);
        if (news.mark) tell(tr("%1 is in the history, on the Alarms page.").arg(qstring(*news.mark)), false);
    });
    connect(traces_, &TraceArea::channels_changed, this, &MonitorPage::follow_channels);
    connect(traces_, &TraceArea::lanes_changed, this, &MonitorPage::fit_parts);
    connect(trend_, &TrendPanel::rows_changed, this, &MonitorPage::fit_parts);
    connect_controls(recording);
    connect(scroll_, &QScrollBar::valueChanged, this, [this](int steps) {
        if (scroll_->isHidden()) return;
        traces_->scroll_back(-static_cast<double>(steps) / steps_a_second);
        tell_scrolled();
    });
    addAction({}, QKeySequence(Qt::Key_L), this, &MonitorPage::toggle_all_leads);
    message_timer_.setSingleShot(true);
    connect(&message_timer_, &QTimer::timeout, message_, &QLabel::hide);
    apply_view();
}

void MonitorPage::connect_controls(RecordingControl& recording) {
    auto* printer = new StripPrinter(bed_, *traces_, recording.folder());
    printer->setParent(this);
    connect(printer, &StripPrinter::told, this, &MonitorPage::tell);
    connect(&recording, &RecordingControl::told, this, &MonitorPage::tell);
    connect(controls_, &ControlBar::channels_chosen, this, &MonitorPage::choose_leads);
    connect(controls_, &ControlBar::view_changed, this, &MonitorPage::apply_view);
    connect(controls_, &ControlBar::frozen_changed, this, &MonitorPage::set_frozen);
    connect(controls_, &ControlBar::mark_pressed, this,
            [this](const QString& name) { bed_.send(&Bed::mark, name.toStdString()); });
    connect(controls_, &ControlBar::record_pressed, this, [this, &recording](bool with_lead_in) {
        bed_.now().is_recording() ? bed_.send(&Bed::stop_recording) : recording.start(with_lead_in);
    });
    connect(controls_, &ControlBar::print_pressed, this, [this, printer] {
        const QDateTime shown_end = frozen_at_.addMSecs(1000LL * scroll_->value() / steps_a_second);
        printer->print(controls_->filter_text(), controls_->is_frozen() ? std::optional(shown_end) : std::nullopt);
    });
}

void MonitorPage::apply_view() {
    ViewChoice view = controls_->view();
    view.heart_speed = bed_.now().limits.patient().speed;
    traces_->set_view(view);
    bed_.send(&Bed::set_filter, controls_->filter());
    trend_->setVisible(controls_->shows_trend());
    fit_parts();
}

void MonitorPage::resizeEvent(QResizeEvent* /*event*/) {
    fit_parts();
}

/// The numbers take a quarter of the width, and the pulse and the breathing up to a sixth of the height each.
void MonitorPage::fit_parts() {
    readings_->setFixedWidth(std::clamp(width() * 27 / 100, 280, 520));
    const int trend_px = std::clamp(40 + trend_->row_count() * height() / 22, 120, std::max(height() / 3, 120));
    trend_->setFixedHeight(trend_px);
    const int band_px =
        std::max((height() - controls_->sizeHint().height() - (trend_->isHidden() ? 0 : trend_px)) / 6, 64);
    traces_->set_band_height(band_px);
    readings_->show_bands(traces_->shows(ChannelKind::pulse), traces_->shows(ChannelKind::breathing), band_px);
    place_overlays();
}

void MonitorPage::place_overlays() {
    layout()->activate();
    const int foot = traces_->geometry().bottom() + 1;
    const int bar = scroll_->isHidden() ? 0 : scroll_->sizeHint().height();
    const int wide = std::min(message_->fontMetrics().horizontalAdvance(message_->text()) + 40,
                              traces_->width() - 2 * message_gap_px);
    const int tall = message_->heightForWidth(wide);
    scroll_->setGeometry(traces_->x(), foot - bar, traces_->width(), bar);
    message_->setGeometry(traces_->x() + traces_->width() - wide - message_gap_px, foot - bar - tall - message_gap_px,
                          wide, tall);
}

void MonitorPage::wheelEvent(QWheelEvent* event) {
    const QPoint turn = event->angleDelta();
    scroll_by(-(turn.x() + turn.y()) * steps_a_second / QWheelEvent::DefaultDeltasPerStep);
}

void MonitorPage::keyPressEvent(QKeyEvent* event) {
    if (event->key() != Qt::Key_Left && event->key() != Qt::Key_Right) return QWidget::keyPressEvent(event);
    scroll_by(event->key() == Qt::Key_Left ? -steps_a_second : steps_a_second);
}

void MonitorPage::scroll_by(int steps) {
    if (steps < 0) controls_->set_frozen(true);
    scroll_->setValue(scroll_->value() + steps);
}

void MonitorPage::set_frozen(bool frozen) {
    traces_->set_frozen(frozen);
    frozen_at_ = QDateTime::currentDateTime();
    scroll_->hide();
    scroll_->setRange(-static_cast<int>(traces_->reach_back_s() * steps_a_second), 0);
    scroll_->setValue(0);
    scroll_->setVisible(scroll_->minimum() < 0);
    place_overlays();
    frozen ? tell_scrolled() : tell({}, true);
}

void MonitorPage::tell_scrolled() {
    const double back_s = -static_cast<double>(scroll_->value()) / steps_a_second;
    const QString place = back_s == 0 ? QString() : tr(", and %1 s back").arg(back_s, 0, 'f', 1);
    const QString text = was_paused_
                             ? tr("Paused at %1%2. Drag on a trace to measure.")
                             : tr("Frozen at %1%2. Drag on a trace to measure; readings, alarms and recording go on.");
    tell(text.arg(frozen_at_.toString("HH:mm:ss"), place), true);
}

/// The choice of leads is remembered for each set of channels.
QString MonitorPage::leads_key() const {
    QStringList names;
    for (const ChannelEntry& channel : traces_->channels()) names << channel.name;
    return "leads/" + QCryptographicHash::hash(names.join('\n').toUtf8(), QCryptographicHash::Sha1).toHex().left(12);
}

void MonitorPage::choose_leads(const std::vector<bool>& shown) {
    traces_->show_channels(shown);
    QString digits;
    for (const ChannelEntry& channel : traces_->channels()) digits += channel.shown ? '1' : '0';
    settings_.set(leads_key(), digits);
}

void MonitorPage::follow_channels() {
    if (const QString key = leads_key(); std::exchange(recalled_leads_, key) != key) {
        std::vector<bool> shown;
        for (const QChar digit : settings_.value(key).toString()) shown.push_back(digit == '1');
        if (!shown.empty()) traces_->show_channels(shown);
    }
    controls_->show_channels(traces_->channels());
    bed_.send(&Bed::choose_strip_traces, traces_->shown_traces());
}

void MonitorPage::toggle_all_leads() {
    std::vector<bool> shown;
    for (const ChannelEntry& channel : traces_->channels()) shown.push_back(channel.shown);
    if (std::ranges::count(shown, true) < std::min<int64_t>(std::ssize(shown), TraceArea::most_lanes)) {
        choose_leads(std::vector(shown.size(), true));
        leads_before_all_ = shown;
    } else {
        choose_leads(leads_before_all_.size() == shown.size() ? leads_before_all_ : traces_->usual_channels());
    }
}

void MonitorPage::show_status() {
    const std::vector<OpenSource>& sources = bed_.sources();
    const auto has_state = [&](LinkState state) {
        return std::ranges::any_of(sources, [&](const OpenSource& source) { return source.status.state == state; });
    };

    // A paused replay goes on as a gap, which would wipe the picture. Beside a real device it must not hold that one's.
    const bool is_paused = has_state(LinkState::paused) && sources.size() == 1;
    if (std::exchange(was_paused_, is_paused) != is_paused) controls_->set_frozen(is_paused);
    const bool shows_capture = has_state(LinkState::captured);
    if (!std::exchange(showed_capture_, shows_capture) && shows_capture) {
        tell(tr("Drag from one beat to the next to measure. Freeze keeps this capture when another comes."), false);
    }
    const std::vector<RecordingStatus>& recordings = bed_.now().recordings;
    controls_->show_recording(bed_.now().is_recording(), recordings.empty() ? 0 : recordings.back().elapsed_s);
}

void MonitorPage::tell(const QString& message, bool lasting) {
    message_->setText(message);
    message_->setVisible(!message.isEmpty());
    place_overlays();
    lasting ? message_timer_.stop() : message_timer_.start(message_ms);
}

}  // namespace tactus::ui
