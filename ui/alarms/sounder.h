// Plays alarm and beat tones.
#pragma once

#include <QBuffer>
#include <QDeadlineTimer>

#include "ui/alarms/alarm_centre.h"

class QAudioSink;

namespace tactus::ui {

/// Plays the tone of the most urgent alarm, and between alarms that of each beat.
class Sounder : public QObject {
    Q_OBJECT

public:
    /// Alarms cannot be turned down to nothing.
    static constexpr int lowest_volume = 10;

    Sounder(Session& session, const AlarmCentre& alarms, QObject* parent);
    ~Sounder() override;

    bool has_device() const { return has_device_; }
    int volume() const;
    void set_volume(int percent);
    bool beeps() const;
    void set_beeps(bool beeps);
    void try_out();

signals:
    void device_changed();

private:
    void follow_alarms();
    void follow_devices();
    void play(const std::function<std::vector<float>(double rate_hz)>& make);

    QSettings& settings_;
    const AlarmCentre& alarms_;
    bool has_device_ = false;
    std::optional<Priority> sounding_;
    QDeadlineTimer next_burst_;
    QBuffer buffer_;
    std::unique_ptr<QAudioSink> sink_;
};

}  // namespace tactus::ui
