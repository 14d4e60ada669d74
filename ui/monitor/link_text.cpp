#include "ui/monitor/link_text.h"

#include <QObject>

#include "core/ppd/analyzer.h"
#include "ui/shared/theme.h"

namespace tactus::ui {

QString link_summary(const SourceStatus& status) {
    switch (status.state) {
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
        case LinkState::ended:
            return QObject::tr("Ended");
        case LinkState::streaming:
            break;
    }
    const double rate_hz = status.rate_hz.value_or(0);
    QString text = status.rate_is_measured ? QObject::tr("Receiving, %1 Hz measured").arg(rate_hz, 0, 'f', 1)
                                           : QObject::tr("Receiving, %1 Hz").arg(rate_hz);
    if (status.missing_samples > 0) {
        text += QObject::tr(", %1 s missing").arg(static_cast<double>(status.missing_samples) / rate_hz, 0, 'f', 2);
    }
    if (rate_hz < lowest_ecg_rate_hz) text += QObject::tr(": too slow for an ECG");
    return text;
}

QString link_notice(const SourceStatus& status) {
    switch (status.state) {
        case LinkState::waiting:
            return QObject::tr("Waiting for the first samples…");
        case LinkState::measuring:
            return QObject::tr("Measuring the sample rate…");
        case LinkState::lead_off:
            return QObject::tr("Lead off. Check the electrodes.");
        case LinkState::unreadable:
            return QObject::tr("Bytes arrive, but no samples. Is the baud rate right?");
        case LinkState::silent:
            return QObject::tr("The port is open, but the device sends nothing.");
        case LinkState::lost:
        case LinkState::failed:
            return qstring(status.problem) + (status.retries ? QObject::tr("\nTactus keeps trying.") : "");
        case LinkState::ended:
            return QObject::tr("The record has ended.");
        case LinkState::streaming:
            break;
    }
    return {};
}

}  // namespace tactus::ui
