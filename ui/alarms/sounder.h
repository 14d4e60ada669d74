// Plays alarm and beat tones.
#pragma once

#include <QBuffer>
#include <QDeadlineTimer>

#include "device/bed/settings_file.h"
#include "ui/shared/bed_view.h"

class QAudioSink;

namespace tactus::ui {

/// Plays the tone of the most urgent alarm, and between alarms those of each beat and of a new phase.
class Sounder : public QObject {
    Q_OBJECT

public:
    /// Alarms cannot be turned down to nothing.
    static constexpr int lowest_volume = 10;

    Sounder(SettingsFile& settings, QObject* parent);
    ~Sounder() override;

    /// Call it several times a second.
    void sound(std::optional<Priority> priority);

    /// The bed's beats and phases are heard for as long as it lives, but not while `shown` is hidden.
    void follow_beats(const BedView& bed, const QWidget& shown);

    bool has_device() const { return has_device_; }
    int volume() const;
    void set_volume(int percent);
    bool beeps() const;
    void set_beeps(bool beeps);
    void try_out();

signals:
    void device_changed();

private:
    void follow_devices();
    void play(const std::function<std::vector<float>(double rate_hz)>& make);

    SettingsFile& settings_;
    bool has_device_ = false;
    std::optional<Priority> sounding_;
    QDeadlineTimer next_burst_;
    QBuffer buffer_;
    std::unique_ptr<QAudioSink> sink_;
};

}  // namespace tactus::ui
