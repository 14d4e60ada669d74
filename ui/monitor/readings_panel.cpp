#include "ui/monitor/readings_panel.h"

#include <QBoxLayout>

#include "core/monitor/rhythm_title.h"
#include "ui/monitor/average_view.h"
#include "ui/monitor/rate_tile.h"
#include "ui/shared/icons.h"

namespace tactus::ui {
namespace {

constexpr int margin_px = 6;
constexpr int foot_line_px = 18;

/// Any lower, and its letters would cover it.
constexpr int least_average_px = 96;

/// The rows are together 6.6 units high.
constexpr int rows_tenths = 66;
constexpr int least_unit_px = 36;

constexpr std::array intervals{VitalId::rr, VitalId::pr, VitalId::qrs, VitalId::qt, VitalId::qtc};

}  // namespace

ReadingsPanel::ReadingsPanel(const BedView& bed)
    : bed_(bed),
      heart_(new RateTile(
          {"heart_rate", VitalId::heart_rate, Watched::heart_rate, limit_pairs[0], ChannelKind::ecg, "heart-pulse"})),
      rhythm_(new Figure("rhythm", tr("Rhythm"), colour::text)),
      alarms_off_(new QWidget),
      alarms_off_text_(make_label({}, "alarms_off")),
      average_(new AverageView),
      disclaimer_(make_label(tr("Not a certified medical device"), "disclaimer")),
      pulse_(new RateTile({"pulse", VitalId::pulse, Watched::pulse, limit_pairs[1], ChannelKind::pulse, "activity"})),
      breathing_(new RateTile(
          {"breaths", VitalId::breaths, Watched::breathing, limit_pairs[2], ChannelKind::breathing, "lungs"})) {
    setObjectName("readings");
    for (QWidget* part :
         std::initializer_list<QWidget*>{heart_, rhythm_, alarms_off_, average_, disclaimer_, pulse_, breathing_})
        part->setParent(this);
    for (const VitalId id : {VitalId::pvcs, VitalId::st}) add_small(id);
    for (const VitalId id : intervals) add_small(id);
    average_->setObjectName("average");
    average_->setAccessibleName(tr("Average beat"));
    disclaimer_->setAlignment(Qt::AlignCenter);

    auto* row = new QHBoxLayout(alarms_off_);
    row->setContentsMargins(margin_px, 0, 0, 0);
    row->setSpacing(5);
    row->addWidget(make_icon_label("bell-slash-fill", colour::warning, 12));
    row->addWidget(alarms_off_text_, 1);
    alarms_off_text_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    alarms_off_text_->setAccessibleName(tr("Alarms that are off"));

    connect(&bed, &BedView::beat, heart_, &RateTile::flash_icon);
    connect(&bed, &BedView::status_changed, this, &ReadingsPanel::show_readings);
    connect(&bed, &BedView::limits_changed, this, &ReadingsPanel::show_limits);
    show_readings();
    show_limits();
}

void ReadingsPanel::add_small(VitalId id) {
    const Vital& about = vital(id);
    const bool is_interval = std::ranges::count(intervals, id) > 0;
    auto* figure = small_[id] = new Figure(about.name, tr("%1, in %2").arg(tr(about.meaning), about.unit),
                                           is_interval ? colour::text : colour::ecg, Qt::AlignLeft);
    figure->set_caption(QString("%1 %2").arg(about.name, about.unit));
    figure->setParent(this);
}

void ReadingsPanel::show_bands(bool has_pulse_lane, bool has_breathing_lane, int band_px) {
    has_pulse_lane_ = has_pulse_lane;
    has_breathing_lane_ = has_breathing_lane;
    band_px_ = band_px;
    show_readings();
    place_parts();
}

void ReadingsPanel::show_readings() {
    const BedSnapshot& now = bed_.now();
    const Readings& readings = now.readings;
    for (RateTile* tile : {heart_, pulse_, breathing_}) tile->show_readings(readings, now.alarms);
    rhythm_->setText(qstring(rhythm_title(readings)));

    // An alarm outlasts its rhythm, and the name that follows must not flash.
    std::vector<Alarm> named = now.alarms;
    std::erase_if(named, [&](const Alarm& alarm) {
        const std::optional<EventKind> event = alarm_info(alarm.kind).event;
        return !event || !readings.events.has(*event);
    });
    rhythm_->show_alarms(named, Watched::rhythm);
    for (const auto& [id, figure] : small_) figure->setText(text_of(vital(id), readings));
    small_[VitalId::pvcs]->show_alarms(now.alarms, Watched::pvcs);
    small_[VitalId::st]->show_alarms(now.alarms, Watched::st);
    small_[VitalId::qtc]->show_alarms(now.alarms, Watched::qtc);
    small_[VitalId::st]->set_caption(readings.average ? tr("ST mV, %1").arg(shown_name(readings.average->channel))
                                                      : tr("ST mV"));
    average_->show_beat(readings.average);

    const Vital& rmssd = vital(VitalId::rmssd);
    heart_->set_remarks(rmssd.of(readings)
                            ? QStringList{QString("%1 %2 %3").arg(rmssd.name, text_of(rmssd, readings), rmssd.unit)}
                            : QStringList());
    QStringList remarks;
    for (const VitalId id : {VitalId::spo2, VitalId::pulse_delay}) {
        if (vital(id).of(readings))
            remarks << QString("%1 %2 %3").arg(vital(id).name, text_of(vital(id), readings), vital(id).unit);
    }
    pulse_->set_remarks(remarks);
    const AlarmRule& apnoea = now.limits[AlarmKind::apnoea];
    if (readings.has_breathing_channel) {
        breathing_->set_remarks({apnoea.is_on ? tr("Apnoea at %1 s").arg(apnoea.limit) : tr("Apnoea")}, !apnoea.is_on);
    } else {
        breathing_->set_remarks(now.sources.empty() ? QStringList() : QStringList{tr("Derived from the ECG")});
    }

    const bool has_pulse = has_pulse_lane_ || readings.has_pulse_channel || readings.spo2_percent;
    const bool has_breathing =
        has_breathing_lane_ || readings.has_breathing_channel ||
        std::ranges::any_of(now.alarms, [](const Alarm& a) { return is_running_for(a, Watched::breathing); });
    if (pulse_->isHidden() != has_pulse && breathing_->isHidden() != has_breathing) return;
    pulse_->setVisible(has_pulse);
    breathing_->setVisible(has_breathing);
    place_parts();
}

void ReadingsPanel::show_limits() {
    using enum AlarmKind;
    const AlarmLimits& limits = bed_.now().limits;
    for (RateTile* tile : {heart_, pulse_, breathing_}) tile->show_limits(limits);
    small_[VitalId::pvcs]->set_limit(QString("≤%1").arg(limits[pvcs].limit), limits[pvcs].is_on);
    small_[VitalId::st]->set_limit(QString("±%1").arg(limits[st_shift].limit), limits[st_shift].is_on);
    small_[VitalId::qtc]->set_limit(QString("≤%1").arg(limits[long_qtc].limit), limits[long_qtc].is_on);

    // Those that have no limit beside a number. The graver come first, for the line may be cut short.
    QStringList off;
    for (size_t i = 0; i < patient_alarm_count; ++i) {
        const auto kind = static_cast<AlarmKind>(i);
        if (!limits[kind].is_on && (!rule_info(kind).range || kind == pause)) off << qstring(alarm_info(kind).title);
    }
    alarms_off_text_->setText(off.join(", "));
    alarms_off_->setToolTip(tr("These alarms are off: %1").arg(off.join(", ")));
    alarms_off_->setVisible(!off.isEmpty());
    place_parts();
}

void ReadingsPanel::resizeEvent(QResizeEvent* /*event*/) {
    place_parts();
}

void ReadingsPanel::place_parts() {
    int bottom = height();
    for (RateTile* tile : {breathing_, pulse_}) {
        if (!tile->isHidden()) tile->setGeometry(1, (bottom -= band_px_) - 1, width() - 1, band_px_ + 1);
    }
    const int inside = width() - 2 * margin_px;
    disclaimer_->setGeometry(margin_px, (bottom -= foot_line_px) - 2, inside, foot_line_px);

    // Where the height is short the rows shrink together, and where that leaves no room for the average beat they take
    // its place.
    const int room = bottom - (alarms_off_->isHidden() ? 0 : foot_line_px) - 10;
    const int shrunk = std::min(width() * 10 / 82, (room - least_average_px) * 10 / rows_tenths);
    const int unit = shrunk >= least_unit_px ? shrunk : std::min(width() * 10 / 72, room * 10 / rows_tenths);
    int y = 0;
    const auto next_row = [&y](int tall) { return std::exchange(y, y + tall); };
    heart_->setGeometry(1, next_row(unit * 33 / 10), width() - 1, unit * 33 / 10);
    rhythm_->setGeometry(margin_px, next_row(unit * 9 / 10), inside, unit * 9 / 10);
    const int tall = unit * 135 / 100;
    const int pair_y = next_row(tall);
    small_[VitalId::pvcs]->setGeometry(margin_px, pair_y, inside * 2 / 5, tall);
    small_[VitalId::st]->setGeometry(margin_px + inside * 2 / 5, pair_y, inside * 3 / 5, tall);

    // QTc has its limit beside it.
    const int low = std::max(unit, least_unit_px);
    const int interval_y = next_row(low);
    const int wide = inside * 7 / 40;
    for (int x = margin_px; const VitalId id : intervals)
        small_[id]->setGeometry(std::exchange(x, x + wide), interval_y, id == VitalId::qtc ? inside - 4 * wide : wide,
                                low);
    if (!alarms_off_->isHidden()) alarms_off_->setGeometry(margin_px, next_row(foot_line_px), inside, foot_line_px);
    average_->setGeometry(2 * margin_px, y + 6, inside - 2 * margin_px, bottom - y - 8);
    average_->setVisible(average_->height() >= least_average_px);
}

}  // namespace tactus::ui
