#include "ui/shared/link_text.h"

#include <QObject>

#include "core/analysis/analyzer.h"
#include "ui/shared/theme.h"

namespace tactus::ui {

bool is_too_slow(const SourceStatus& status) {
    return status.needs_fast_rate && status.rate_hz && *status.rate_hz < lowest_ecg_rate_hz;
}

QString link_state_name(const SourceStatus& status) {
    switch (status.state) {
        case LinkState::connecting:
            return QObject::tr("Connecting");
        case LinkState::pairing:
            return QObject::tr("Pairing");
        case LinkState::searching:
            return QObject::tr("Listening");
        case LinkState::captured:
            return QObject::tr("Capture complete");
        case LinkState::refused:
            return QObject::tr("Refused");
        case LinkState::waiting:
            return QObject::tr("Waiting");
        case LinkState::measuring:
            return QObject::tr("Measuring the rate");
        case LinkState::lead_off:
            return QObject::tr("Lead off");
        case LinkState::unreadable:
            return QObject::tr("Unreadable");
        case LinkState::silent:
            return QObject::tr("No data");
        case LinkState::lost:
            return QObject::tr("Disconnected");
        case LinkState::failed:
            return QObject::tr("Not connected");
        case LinkState::paused:
            return QObject::tr("Paused");
        case LinkState::ended:
            return QObject::tr("Ended");
        case LinkState::streaming:
            break;
    }
    return QObject::tr("Receiving");
}

QString link_summary(const SourceStatus& status) {
    if (status.state != LinkState::streaming) return link_state_name(status);
    if (status.capture_progress)
        return QObject::tr("Receiving a capture, %1%").arg(std::floor(100 * *status.capture_progress));
    const double rate_hz = status.rate_hz.value_or(0);
    if (is_too_slow(status))
        return QObject::tr("%1 samples a second: too slow for a heartbeat").arg(rate_hz, 0, 'f', 1);
    QString text = link_state_name(status);
    if (status.needs_fast_rate) {
        text += status.rate_is_measured ? QObject::tr(", %1 Hz measured").arg(rate_hz, 0, 'f', 1)
                                        : QObject::tr(", %1 Hz").arg(std::round(10 * rate_hz) / 10);
    }
    if (status.missing_samples > 0 && !status.device.replay) {
        text += QObject::tr(", %1 s missing").arg(static_cast<double>(status.missing_samples) / rate_hz, 0, 'f', 2);
    }
    if (status.device.battery_percent) text += QObject::tr(", battery %1%").arg(*status.device.battery_percent);
    return text;
}

QString link_brief(const SourceStatus& status) {
    QStringList parts;
    if (status.device.battery_percent) parts << QString("%1%").arg(*status.device.battery_percent);
    if (const auto& clock = status.clock; clock && clock->state == ClockState::locked && clock->error_s) {
        parts << QObject::tr("±%1 ms").arg(std::ceil(1000 * *clock->error_s));
    } else if (clock) {
        parts << qstring(clock_state_name(clock->state));
    }
    return parts.join(' ');
}

QString link_notice(const SourceStatus& status) {
    switch (status.state) {
        case LinkState::connecting:
            return QObject::tr("Connecting…");
        case LinkState::pairing:
            return QObject::tr("Pairing…");
        case LinkState::searching:
            return QObject::tr("Listening, to find out what this is…");
        case LinkState::refused:
            return qstring(status.problem);
        case LinkState::waiting:
            return QObject::tr("Waiting for the first samples…");
        case LinkState::measuring:
            return QObject::tr("Measuring the sample rate…");
        case LinkState::lead_off:
            return QObject::tr("Lead off. Check the electrodes.");
        case LinkState::unreadable:
            return QObject::tr("Bytes arrive, but no samples. Are the kind of device and the baud rate right?");
        case LinkState::silent:
            return QObject::tr("The link is open, but no samples come.");
        case LinkState::lost:
        case LinkState::failed:
            return qstring(status.problem) + (status.retries ? QObject::tr("\nTactus keeps trying.") : "");
        case LinkState::paused:
            return QObject::tr("The replay is paused.");
        case LinkState::ended:
            return QObject::tr("The record has ended.");
        case LinkState::captured:
        case LinkState::streaming:
            break;
    }
    return {};
}

}  // namespace tactus::ui
