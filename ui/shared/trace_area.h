// Lays out the live traces.
#pragma once

#include <QWidget>

#include <list>

#include "ui/shared/bed_view.h"
#include "ui/shared/lane.h"

class QGridLayout;
class QLabel;

namespace tactus::ui {

struct ViewChoice {
    std::optional<double> mm_per_s;   ///< empty: six seconds across
    std::optional<double> mm_per_mv;  ///< empty: fitted to each lane
    bool shows_marks = true;
    Order order = Order::cubic;
    bool shows_samples = false;
    bool shows_derived_breathing = false;
    double heart_speed = 1;  ///< a heart that is this much faster than an adult's gets fewer seconds across
};

struct ChannelEntry {
    QString name;
    QString source;  ///< empty while there is only one
    bool shown = false;
    bool calibrated = false;
};

/// The lanes of a bed's streams. It follows the bed by itself. Pulse and breathing are at the bottom, in that order.
class TraceArea : public QWidget {
    Q_OBJECT

public:
    static constexpr size_t most_lanes = 16;

    explicit TraceArea(const BedView& bed);

    /// Makes this a preview of one source's first channel, or of nothing.
    void preview(std::optional<SourceId> source);

    void set_view(const ViewChoice& view);
    void set_screen_factor(double factor);

    /// The picture stands still; the traces go on behind it.
    void set_frozen(bool frozen);

    /// While frozen: how far back there is anything to see, and showing the picture that ended so long before.
    double reach_back_s() const;
    void scroll_back(double seconds);

    /// How tall the pulse's lanes are together, and the breathing's.
    void set_band_height(int pixels);
    bool shows(ChannelKind kind) const;

    struct Visible {
        const Trace* trace;
        int64_t end_sample;
    };

    /// The traces on the screen, and where the picture ends in each.
    std::vector<Visible> visible_traces() const;

    /// These leave out the breathing that is derived from the ECG.
    std::vector<TraceId> shown_traces() const;
    std::vector<ChannelEntry> channels() const;
    std::vector<bool> usual_channels() const;
    void show_channels(const std::vector<bool>& shown);

signals:
    void channels_changed();
    void lanes_changed();

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    struct Row {
        std::shared_ptr<const StreamInfo> stream;
        size_t channel = 0;
        Trace live;
        bool shown = false;
        double cursor = 0;
        LaneState state;
        std::optional<Trace> frozen;
        int64_t frozen_cursor = 0;
        std::unique_ptr<Lane> lane;
        bool is_top = false;
        bool has_had_rate = false;
        std::optional<int64_t> last_known_sample;  ///< of derived breathing

        /// Breathing that is derived from the ECG is numbered after the stream's own channels.
        bool is_derived() const { return channel == stream->channels.size(); }
        Lane* moving_lane() const { return frozen ? nullptr : lane.get(); }
    };

    /// A row of the grid that holds a lane of the pulse or the breathing.
    struct BandRow {
        int place = 0;
        int lanes_in_band = 1;
    };

    bool follows(SourceId source) const { return !is_preview_ || previewed_ == source; }
    void take_news(const BedNews& news);
    void advance(double elapsed_s);
    void add_stream(const StreamNews& news);
    bool take(const StreamNews& news);
    void follow_sources();
    void follow_status();
    std::pair<int64_t, int64_t> ends_of(const StreamInfo& stream) const;
    void clear_traces();
    void choose_derived();
    void rebuild_lanes();
    void add_lane(Row& row);
    void size_bands();
    void apply_view();
    void place_notice();

    const BedView& bed_;
    bool is_preview_ = false;
    std::optional<SourceId> previewed_;
    std::list<Row> rows_;
    std::optional<double> sweep_start_s_;
    bool frozen_ = false;
    double scrolled_s_ = 0;
    ViewChoice view_;
    double screen_factor_ = 1;
    int band_px_ = 100;
    std::vector<BandRow> band_rows_;
    QGridLayout* grid_;
    QLabel* notice_;
};

}  // namespace tactus::ui
