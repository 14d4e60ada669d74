// Draws the last seconds of a monitor's traces on paper, at true scale.
#pragma once

#include <QPagedPaintDevice>

#include <filesystem>

#include "core/monitor/stream_monitor.h"

namespace tactus::ui {

struct RhythmStrip {
    static constexpr double length_s = 10;

    struct Trace {
        QString name;
        Channel channel;
        std::vector<float> values;
        std::vector<PeakMark> marks;  ///< classes and spikes, counted from the first value
    };

    QString title;
    QStringList lines;  ///< under the title
    QString filter;
    std::vector<Trace> traces;
};

/// At 25 mm/s, and 10 mm/mV for a calibrated ECG, on as many landscape pages as it takes. False if the device cannot be
/// drawn on.
bool draw_rhythm_strip(const RhythmStrip& strip, QPagedPaintDevice& device);

/// A PDF, on the paper size that is usual in the user's country. Throws InputError.
void write_rhythm_strip(const RhythmStrip& strip, const std::filesystem::path& path);

}  // namespace tactus::ui
