#include "ui/ward/wave_strip.h"

#include <QPaintEvent>

#include "device/network/bed_report.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr int erase_bar_px = 12;
constexpr double longest_sweep_s = 7;
constexpr double least_pixels_per_s = 70;
constexpr double breathing_slowness = 4;

/// The sweep follows the newest sample with this time constant, which smooths over the network's bursts.
constexpr double following_s = 0.25;

constexpr std::array lane_kinds{ChannelKind::ecg, ChannelKind::pulse, ChannelKind::breathing};

}  // namespace

WaveStrip::WaveStrip(WaveLane lane) : kind_(lane_kinds.at(static_cast<size_t>(lane))) {
    setObjectName(qstring(wave_lane_names.at(static_cast<size_t>(lane))) + "_strip");
    setAttribute(Qt::WA_OpaquePaintEvent);
    setAttribute(Qt::WA_TransparentForMouseEvents);
}

void WaveStrip::add(const WaveStore::News& news) {
    const Wave& wave = news.wave;
    const bool is_new = news.is_new_trace || !trace_;
    if (is_new)
        trace_.emplace(Channel{.name = wave.lead,
                               .unit = wave.unit,
                               .counts_per_unit = wave.unit == "mV" ? 1 : 1e3,
                               .stated_kind = kind_},
                       wave.rate_hz);
    trace_->write({0, wave.first_sample, wave.values});
    since_samples_s_ = 0;
    if (!is_new) return;
    cursor_ = static_cast<double>(wave.end_sample());
    scale_ = {};
    refit();
}

void WaveStrip::clear() {
    trace_.reset();
    update();
}

void WaveStrip::set_notice(const QString& notice) {
    if (std::exchange(notice_, notice) != notice && !trace_) update();
}

double WaveStrip::samples_per_px() const {
    const double pixels_per_s = std::max(least_pixels_per_s, width() / longest_sweep_s);
    return trace_->channel.rate_hz / pixels_per_s * (kind_ == ChannelKind::breathing ? breathing_slowness : 1);
}

int64_t WaveStrip::samples_across() const {
    return std::max<int64_t>(2, static_cast<int64_t>(width() * samples_per_px()));
}

int WaveStrip::x_of(int64_t sample) const {
    return static_cast<int>(static_cast<double>(sample % samples_across()) / samples_per_px());
}

void WaveStrip::advance(double elapsed_s) {
    if (!trace_) return;
    if (since_samples_s_ += elapsed_s; since_samples_s_ > stale_news_s) return clear();
    const auto before = static_cast<int64_t>(cursor_);
    cursor_ += (static_cast<double>(trace_->end_sample()) - cursor_) * std::min(elapsed_s / following_s, 1.0);
    const auto now = static_cast<int64_t>(cursor_);
    if (since_fit_s_ += elapsed_s; since_fit_s_ > 1) refit();
    if (now - before >= samples_across()) return update();
    const int left = x_of(before) - 3;
    const int wide = static_cast<int>(static_cast<double>(now - before) / samples_per_px()) + erase_bar_px + 7;
    update(left, 0, wide, height());
    if (left + wide > width()) update(0, 0, left + wide - width() + 2, height());
}

void WaveStrip::resizeEvent(QResizeEvent* /*event*/) {
    scale_ = {};
    if (trace_) refit();
}

void WaveStrip::refit() {
    since_fit_s_ = 0;
    VerticalScale scale =
        fit_scale(*trace_, trace_->end_sample() - samples_across(), trace_->end_sample(), height(), scale_, {});

    // A pulse or a breath that has stopped is not magnified until its noise looks like one.
    if (kind_ != ChannelKind::ecg && scale_.pixels_per_unit > 0 && scale.pixels_per_unit > scale_.pixels_per_unit)
        scale = fit_scale(*trace_, trace_->end_sample() - samples_across(), trace_->end_sample(), height(), scale_,
                          scale_.pixels_per_unit);
    if (std::exchange(scale_, scale) != scale) update();
}

void WaveStrip::paintEvent(QPaintEvent* event) {
    QPainter painter(this);
    for (const QRect& strip : event->region()) painter.fillRect(strip, colour::screen);
    if (!trace_) {
        set_type(painter, std::clamp(height() / 8, 12, 24), colour::technical);
        return painter.drawText(rect().adjusted(8, 0, -8, 0), Qt::AlignCenter | Qt::TextWordWrap, notice_);
    }
    const auto cursor = static_cast<int64_t>(cursor_);
    const int64_t across = samples_across();
    const double step = samples_per_px();
    const int64_t oldest = cursor - across + std::llround(erase_bar_px * step);
    const auto point_at = [&](int64_t place) {
        const int64_t sample = cursor - cursor % across + place - (place >= cursor % across ? across : 0);
        const double value = sample < oldest ? NAN : trace_->at(sample);
        return QPointF(
            static_cast<double>(place) / step,
            std::clamp(height() / 2.0 - (value - scale_.centre) * scale_.pixels_per_unit, -2.0, height() + 2.0));
    };
    QList<QLineF> lines;
    for (const QRect& strip : event->region()) {
        const int64_t end = std::min(static_cast<int64_t>((strip.right() + 3) * step) + 2, across);
        for (int64_t place = std::max<int64_t>(static_cast<int64_t>((strip.left() - 3) * step), 1); place < end;
             ++place) {
            const QLineF line(point_at(place - 1), point_at(place));
            if (!std::isnan(line.dy())) lines << line;
        }
    }
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(QPen(colour_of(kind_), height() < 150 ? 1.5 : 2, Qt::SolidLine, Qt::SquareCap));
    painter.drawLines(lines);
    if (event->rect().left() > width() / 4) return;
    set_type(painter, 11, colour::quiet_text);
    painter.drawText(4, 13,
                     painter.fontMetrics().elidedText(shown_name(trace_->channel), Qt::ElideRight, width() / 4 - 4));
}

}  // namespace tactus::ui
