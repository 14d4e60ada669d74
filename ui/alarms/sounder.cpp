#include "ui/alarms/sounder.h"

#include <QAudioSink>
#include <QMediaDevices>
#include <QWidget>

#include "core/monitor/tones.h"

namespace tactus::ui {
namespace {

constexpr int tone_rate_hz = 22050;

/// Some sound servers drop what is still in their buffer at the end.
constexpr double trailing_s = 0.25;

}  // namespace

Sounder::Sounder(SettingsFile& settings, QObject* parent) : QObject(parent), settings_(settings) {
    connect(new QMediaDevices(this), &QMediaDevices::audioOutputsChanged, this, &Sounder::follow_devices);
    follow_devices();
}

void Sounder::follow_beats(const BedView& bed, const QWidget& shown) {
    connect(&bed, &BedView::beat, this, [this, &shown] {
        if (beeps() && !sounding_ && !shown.isHidden()) play(beat_tone);
    });
    connect(&bed, &BedView::news_came, this, [this, &shown](const BedNews& news) {
        if (!news.phases.empty() && !news.discharged && !sounding_ && !shown.isHidden()) play(phase_tone);
    });
}

Sounder::~Sounder() = default;

int Sounder::volume() const {
    return std::clamp(settings_.value("sound/volume", 70).toInt(), lowest_volume, 100);
}

void Sounder::set_volume(int percent) {
    settings_.set("sound/volume", percent);
}

bool Sounder::beeps() const {
    return settings_.value("sound/beats").toBool();
}

void Sounder::set_beeps(bool beeps) {
    settings_.set("sound/beats", beeps);
}

void Sounder::try_out() {
    play([](double rate_hz) { return alarm_burst(Priority::medium, rate_hz).samples; });
}

void Sounder::follow_devices() {
    sink_.reset();
    has_device_ = !QMediaDevices::defaultAudioOutput().isNull();
    emit device_changed();
}

void Sounder::sound(std::optional<Priority> priority) {
    const bool is_new = std::exchange(sounding_, priority) != priority;
    if (is_new && sink_) sink_->reset();
    if (!priority || !(is_new || next_burst_.hasExpired())) return;
    play([&](double rate_hz) {
        Burst burst = alarm_burst(*priority, rate_hz);
        next_burst_.setRemainingTime(std::llround(1000 * burst.repeat_s));
        return std::move(burst.samples);
    });
}

void Sounder::play(const std::function<std::vector<float>(double)>& make) {
    const QAudioDevice device = QMediaDevices::defaultAudioOutput();
    if (device.isNull()) return;
    QAudioFormat format;
    format.setSampleRate(tone_rate_hz);
    format.setChannelCount(1);
    format.setSampleFormat(QAudioFormat::Int16);
    std::vector<int16_t> counts;
    const double gain = 32767 * std::pow(volume() / 100.0, 2);
    std::ranges::transform(make(tone_rate_hz), std::back_inserter(counts),
                           [&](float sample) { return static_cast<int16_t>(gain * sample); });
    counts.resize(counts.size() + static_cast<size_t>(trailing_s * tone_rate_hz));

    sink_ = std::make_unique<QAudioSink>(device, format);
    buffer_.close();
    buffer_.setData(reinterpret_cast<const char*>(counts.data()), static_cast<int>(sizeof(int16_t) * counts.size()));
    buffer_.open(QIODevice::ReadOnly);
    sink_->start(&buffer_);
    const bool plays = sink_->error() != QAudio::OpenError;
    if (std::exchange(has_device_, plays) != plays) emit device_changed();
}

}  // namespace tactus::ui
