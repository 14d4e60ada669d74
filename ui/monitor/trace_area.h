#pragma once

#include <QWidget>

#include "device/acquisition/live_analysis.h"
#include "ui/monitor/lane.h"

class QGridLayout;
class QLabel;

namespace tactus::ui {

struct ViewChoice {
    std::optional<double> mm_per_s;   ///< empty: six seconds across
    std::optional<double> mm_per_mv;  ///< empty: fitted to each lane
    bool shows_marks = true;
};

struct ChannelEntry {
    std::string name;
    bool shown = false;
};

/// The lanes of all streams.
class TraceArea : public QWidget {
    Q_OBJECT

public:
    static constexpr size_t most_lanes = 16;

    TraceArea();

    void clear();

    /// Takes the news of all streams, and sweeps on by `elapsed_s`. Returns whether anything moved.
    bool advance(const std::vector<StreamNews>& news, double elapsed_s);
    void set_stale(size_t source, bool stale);
    void refit();

    void set_view(const ViewChoice& view);

    /// The picture stands still; the traces go on behind it.
    void set_frozen(bool frozen);

    /// Shown over the lanes, unless it is empty.
    void set_notice(const QString& text);

    std::vector<ChannelEntry> channels() const;
    void show_channels(const std::vector<bool>& shown);

    /// For one of channels().
    const Trace& trace(size_t channel) const { return rows_.at(channel).live; }

signals:
    void channels_changed();

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    struct Row {
        Trace live;
        size_t source = 0;
        bool shown = false;
        bool stale = false;
        double cursor = 0;
        std::optional<Quality> quality;
        std::optional<Trace> frozen;
        int64_t frozen_cursor = 0;
        std::unique_ptr<Lane> lane;

        Lane* moving_lane() const { return frozen ? nullptr : lane.get(); }
    };

    void add_stream(const StreamNews& news);
    void take(const StreamNews& news, size_t first_row);
    void rebuild_lanes();
    void apply_view();
    void place_notice();

    std::deque<Row> rows_;
    std::vector<size_t> first_rows_;
    ViewChoice view_;
    QGridLayout* grid_;
    QLabel* notice_;
};

}  // namespace tactus::ui
