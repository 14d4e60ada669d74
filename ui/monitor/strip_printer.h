// Prints the last seconds of the traces that are on the screen.
#pragma once

#include <QDateTime>

#include "ui/shared/trace_area.h"

namespace tactus::ui {

/// Each strip is kept as a PDF, and goes to the default printer if there is one. Both happen in the background.
class StripPrinter : public QObject {
    Q_OBJECT

public:
    StripPrinter(const BedView& bed, const TraceArea& traces, std::filesystem::path folder);

    /// `frozen_at` is when the picture ends, if it stands still. The numbers are then left out, since they are of now.
    void print(const QString& filter, const std::optional<QDateTime>& frozen_at);

signals:
    void told(const QString& message, bool is_lasting);

private:
    const BedView& bed_;
    const TraceArea& traces_;
    std::filesystem::path folder_;
    Background jobs_;
};

}  // namespace tactus::ui
