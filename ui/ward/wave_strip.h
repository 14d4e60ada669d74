// Sweeps one of a ward's thinned-out traces.
#pragma once

#include <QWidget>

#include "device/network/waves.h"
#include "ui/shared/trace.h"

namespace tactus::ui {

/// Far lighter than a Lane, since a ward has dozens. It is blank once its trace has gone stale.
class WaveStrip : public QWidget {
public:
    explicit WaveStrip(WaveLane lane);

    void add(const WaveStore::News& news);
    void advance(double elapsed_s);
    void clear();

    /// It stands in place of a trace.
    void set_notice(const QString& notice);

    bool has_trace() const { return trace_.has_value(); }

protected:
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;

private:
    double samples_per_px() const;
    int64_t samples_across() const;
    int x_of(int64_t sample) const;
    void refit();

    ChannelKind kind_;
    std::optional<Trace> trace_;
    QString notice_;
    double cursor_ = 0;
    VerticalScale scale_;
    double since_samples_s_ = 0;
    double since_fit_s_ = 0;
};

}  // namespace tactus::ui
