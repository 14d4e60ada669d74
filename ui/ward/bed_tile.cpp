#include "ui/ward/bed_tile.h"

#include <QPaintEvent>

#include "ui/shared/figure.h"
#include "ui/shared/theme.h"
#include "ui/ward/wave_strip.h"

namespace tactus::ui {
namespace {

constexpr int edge_px = 5;

/// A tile shows the first few of these that have a value.
constexpr std::array lesser_numbers{VitalId::spo2, VitalId::pulse, VitalId::breaths, VitalId::pvcs, VitalId::st,
                                    VitalId::pr,   VitalId::qrs,   VitalId::qt,      VitalId::qtc,  VitalId::rmssd};
constexpr size_t tile_numbers = 5;
constexpr size_t most_alarm_lines = 4;

const QColor& ink_of(VitalId id) {
    return id == VitalId::spo2 || id == VitalId::pulse ? colour::pulse
           : id == VitalId::breaths                    ? colour::breathing
                                                       : colour::text;
}

bool has_twin(const BedReport& bed) {
    return std::ranges::count(bed.status.alarms, alarm_info(AlarmKind::duplicate_bed).name, &WardAlarm::kind) > 0;
}

/// Gives the width that it took.
int write(QPainter& painter, const QRect& room, Qt::Alignment side, const QString& text) {
    const QString shown = painter.fontMetrics().elidedText(text, Qt::ElideRight, room.width());
    painter.drawText(room, static_cast<int>(side | Qt::AlignVCenter) | Qt::TextSingleLine, shown);
    return painter.fontMetrics().horizontalAdvance(shown);
}

}  // namespace

QString alarm_text(const WardAlarm& alarm) {
    const QString text = priority_sign(alarm.priority) + ' ' + qstring(alarm.text);
    return alarm.state == AlarmState::on
               ? text
               : text + (alarm.state == AlarmState::off ? QObject::tr(" (ended)") : QObject::tr(" (state unknown)"));
}

BedTile::BedTile(Ward& ward, bool is_large) : ward_(ward), is_large_(is_large) {
    setObjectName(is_large ? "large_bed" : "bed_tile");
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    setFocusPolicy(is_large ? Qt::NoFocus : Qt::TabFocus);
    if (!is_large) setCursor(Qt::PointingHandCursor);
    for (size_t lane = 0; lane < (is_large ? wave_lane_names.size() : 1); ++lane)
        strips_.emplace_back(new WaveStrip(static_cast<WaveLane>(lane)))->setParent(this);
}

void BedTile::start_traces() {
    cursor_ = {};
    for (WaveStrip* strip : strips_) strip->clear();
}

void BedTile::show_bed(const BedReport& bed) {
    if (bed == bed_) return;
    const std::vector<WardAlarm>& alarms = bed.status.alarms;
    if (bed.name != bed_.name || bed.sender != bed_.sender || (has_twin(bed) && !has_twin(bed_))) start_traces();
    const bool has_same_frame =
        bed.name == bed_.name && bed.status == bed_.status && bed.readings.rhythm == bed_.readings.rhythm;
    bed_ = bed;
    has_same_frame ? update(numbers()) : update();
    const auto is_new = [&](const WardAlarm& alarm) {
        return !alarm.is_acknowledged && alarm.priority == alarms[0].priority;
    };
    alarms.empty() ? ground_.show_priority({}, false)
                   : ground_.show_priority(alarms[0].priority, std::ranges::any_of(alarms, is_new));
    const auto technical = std::ranges::find(alarms, Priority::technical, &WardAlarm::priority);
    strips_[0]->set_notice(technical == alarms.end() ? QString() : qstring(technical->text));
    QStringList words{tr("HR %1").arg(text_of(vital(VitalId::heart_rate), bed.readings[VitalId::heart_rate])),
                      state_text()};
    for (const WardAlarm& alarm : alarms) words << alarm_text(alarm);
    setAccessibleName(qstring(bed.name));
    setAccessibleDescription(words.join('\n'));
    setToolTip(alarms.empty() ? QString() : plain_tip(words.mid(2).join('\n')));
    place_strips();
}

void BedTile::advance(double elapsed_s) {
    for (const WaveStore::News& news : ward_.read_waves(bed_.name, cursor_)) {
        if (const auto lane = static_cast<size_t>(news.wave.lane); lane < strips_.size()) strips_[lane]->add(news);
    }
    for (WaveStrip* strip : strips_) strip->advance(elapsed_s);
    if (std::ranges::any_of(strips_, [&](const WaveStrip* strip) {
            return strip != strips_[0] && strip->has_trace() == strip->isHidden();
        }))
        place_strips();
}

void BedTile::showEvent(QShowEvent* /*event*/) {
    start_traces();
}

void BedTile::resizeEvent(QResizeEvent* /*event*/) {
    place_strips();
}

void BedTile::keyPressEvent(QKeyEvent* event) {
    event->key() == Qt::Key_Return || event->key() == Qt::Key_Enter ? click() : QAbstractButton::keyPressEvent(event);
}

int BedTile::line_px() const {
    return std::clamp(std::min(height() / 7, width() / 13), 22, 44);
}

QRect BedTile::foot() const {
    const auto lines =
        static_cast<int>(is_large_ ? std::clamp<size_t>(bed_.status.alarms.size(), 1, most_alarm_lines) : 1);
    return {2 * edge_px, height() - lines * line_px() - 2, width() - 4 * edge_px, lines * line_px()};
}

QRect BedTile::numbers() const {
    const int wide = std::clamp(width() * (is_large_ ? 22 : 30) / 100, 88, 400);
    return {QPoint(width() - edge_px - wide, line_px() + 2), QPoint(width() - edge_px - 1, foot().top() - 1)};
}

void BedTile::place_strips() {
    QRect room(QPoint(edge_px, numbers().top()), numbers().bottomLeft() - QPoint(1, 0));
    const int band_px = room.height() / 4;
    for (size_t lane = strips_.size(); lane-- > 1;) {
        strips_[lane]->setVisible(strips_[lane]->has_trace());
        if (!strips_[lane]->has_trace()) continue;
        room.setHeight(room.height() - band_px);
        strips_[lane]->setGeometry(room.left(), room.bottom() + 1, room.width(), band_px);
    }
    strips_[0]->setGeometry(room);
}

QString BedTile::state_text() const {
    return bed_.status.is_closed        ? tr("Closed")
           : !bed_.status.is_monitoring ? tr("Not monitoring")
                                        : qstring(bed_.readings.rhythm);
}

void BedTile::draw_head(QPainter& painter, const QColor& ink) const {
    QRect room(2 * edge_px, 2, width() - 4 * edge_px, line_px());
    const QColor quiet = ground_.priority() ? ink : colour::quiet_text;
    set_type(painter, line_px() * 13 / 20, ink, true);
    room.setLeft(room.left() +
                 write(painter, room.adjusted(0, 0, -room.width() / 4, 0), Qt::AlignLeft, qstring(bed_.name)) + 10);
    const BedStatus& status = bed_.status;
    for (const auto& [text, own] : {std::pair(qstring(status.badge), &colour::caution),
                                    {status.is_recording ? tr("● REC") : QString(), &colour::warning},
                                    {status.is_silenced ? tr("SILENCED") : QString(), &colour::technical}}) {
        set_type(painter, std::max(line_px() * 7 / 20, 10), ground_.priority() ? ink : *own, true);
        if (!text.isEmpty()) room.setRight(room.right() - write(painter, room, Qt::AlignRight, text) - 8);
    }
    set_type(painter, line_px() / 2, quiet);
    write(painter, room, Qt::AlignLeft, qstring(status.subject));
}

void BedTile::draw_foot(QPainter& painter, const QColor& ink) const {
    const std::vector<WardAlarm>& alarms = bed_.status.alarms;
    QRect room = foot();
    const auto lines = static_cast<size_t>(room.height() / line_px());
    room.setHeight(line_px());
    set_type(painter, line_px() * 23 / 40, ink, !alarms.empty());
    for (size_t line = 0; line < std::min(lines, alarms.size()); ++line) {
        if (line > 0) room.translate(0, line_px());
        if (line + 1 == lines && alarms.size() > lines)
            room.setRight(room.right() -
                          write(painter, room, Qt::AlignRight, QString("+%1").arg(alarms.size() - lines)) - 8);
        const int taken = write(painter, room, Qt::AlignLeft, alarm_text(alarms[line]));
        if (line + 1 == lines) room.setLeft(room.left() + taken + 14);
    }
    if (!alarms.empty()) set_type(painter, line_px() / 2, ink);
    const bool is_news = alarms.empty() || (!alarms[0].text.starts_with(bed_.readings.rhythm) &&
                                            painter.fontMetrics().horizontalAdvance(state_text()) <= room.width());
    if (is_news) write(painter, room, alarms.empty() ? Qt::AlignLeft : Qt::AlignRight, state_text());
}

void BedTile::draw_numbers(QPainter& painter) const {
    painter.fillRect(numbers(), colour::screen);
    QRect room = numbers().adjusted(6, 0, -6, -2);
    const int rate_px = std::min(room.width() / 2, room.height() / 2);
    const int small_px = std::clamp(rate_px / 4, 11, 22);
    set_type(painter, rate_px, colour::ecg, true);
    const QRect top(room.topLeft(), QSize(room.width(), rate_px * 6 / 5));
    painter.drawText(top, Qt::AlignRight | Qt::AlignVCenter,
                     text_of(vital(VitalId::heart_rate), bed_.readings[VitalId::heart_rate]));
    room.setTop(top.bottom());
    for (const VitalId id : std::span(lesser_numbers).first(is_large_ ? lesser_numbers.size() : tile_numbers)) {
        const QRect line(room.topLeft(), QSize(room.width(), small_px * 7 / 5));
        if (!bed_.readings[id] || line.bottom() > room.bottom()) continue;
        const bool is_derived = id == VitalId::breaths && bed_.readings.breathing_from == "ecg";
        set_type(painter, small_px * 6 / 5, ink_of(id), true);
        const int taken = write(painter, line, Qt::AlignRight, text_of(vital(id), bed_.readings[id]));
        const QString name = id != VitalId::breaths ? vital(id).name : is_derived ? tr("Resp (ECG)") : tr("Resp");
        set_type(painter, small_px, colour::quiet_text);
        write(painter, line.adjusted(0, 0, -taken - 3, 0), Qt::AlignLeft,
              is_large_ ? name + ", " + vital(id).unit : name);
        room.setTop(line.bottom() + 1);
    }
}

void BedTile::paintEvent(QPaintEvent* event) {
    QPainter painter(this);
    if (!numbers().contains(event->rect())) {
        painter.setRenderHint(QPainter::Antialiasing);
        painter.setPen(colour::rule);
        painter.setBrush(colour::screen);
        painter.drawRoundedRect(QRectF(rect()).adjusted(0.5, 0.5, -0.5, -0.5), 5, 5);
        const QColor ink = ground_.draw(painter, rect(), colour::text);
        draw_head(painter, ink);
        draw_foot(painter, ink);
        painter.setPen(QPen(colour::text, 2, Qt::DashLine));
        painter.setBrush(Qt::NoBrush);
        if (hasFocus()) painter.drawRoundedRect(rect().adjusted(1, 1, -1, -1), 5, 5);
    }
    draw_numbers(painter);
}

}  // namespace tactus::ui
