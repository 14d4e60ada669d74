#include "ui/shared/lane.h"

#include <qcustomplot.h>

#include <ranges>

#include "core/reconstruction/reconstructor.h"
#include "ui/shared/ruler.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr int erase_bar_px = 18;

/// How far to either side of its peak a letter may reach.
constexpr int letter_reach_px = 22;
constexpr int pen_reach_px = 3;
constexpr int top_line_px = 20;
constexpr int longest_flag_px = 180;

/// Marks are kept as they come, which for a beat is only once the next is known.
constexpr double marks_out_of_order_s = 4;

constexpr double grid_s = 0.2;
constexpr double grid_mv = 0.5;
constexpr int most_grid_lines = 30;

/// Several beats, or several breaths.
constexpr double fitted_on_s = 6;
constexpr double breathing_fitted_on_s = 30;

/// Under this rate, straight lines between the samples make R's height flicker from beat to beat.
constexpr double slow_source_hz = 240;
constexpr int64_t points_a_sample = 4;

/// The x axis counts samples from the left edge. Sample n lies at n plus a shift, modulo the samples of one sweep.
class SweepPlot : public QCustomPlot, public Lane {
public:
    SweepPlot(const Trace& trace, QString remark)
        : trace_(trace),
          kind_(trace.channel.kind()),
          remark_(std::move(remark)),
          graph_(addGraph()),
          ruler_(new Ruler(this)) {
        ruler_->hide();
        setObjectName("lane");
        setAccessibleName(qstring(trace.channel.name));
        setAttribute(Qt::WA_OpaquePaintEvent);
        setFocusPolicy(Qt::NoFocus);
        setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
        setBackground(Qt::NoBrush);

        // Qt strokes a long, wide polyline hundreds of times more slowly than its segments.
        setPlottingHint(QCP::phFastPolylines);
        graph_->setAdaptiveSampling(false);
        axisRect()->setAutoMargins(QCP::msNone);
        axisRect()->setMinimumMargins({});
        axisRect()->setMinimumSize(1, 1);
        for (QCPAxis* axis : {xAxis, yAxis}) axis->setVisible(false);
        graph_->removeFromLegend();
    }

    QWidget& widget() override { return *this; }

    void set_view(const LaneView& view) override {
        if (std::exchange(view_, view) != view) lay_out();
    }

    void set_state(const LaneState& state) override {
        if (std::exchange(stale_, state.stale) != state.stale) update();
        if (std::exchange(quality_, state.quality) != state.quality) update(0, 0, gutter_px, height());
        holds_gain_ = state.holds_gain;
        if (std::exchange(notice_, state.notice) != state.notice) update();
        if (ruler_->isHidden() != state.still) return;
        ruler_->set_scale(trace_.channel.rate_hz / samples_per_px());
        ruler_->setVisible(state.still);
    }

    void sweep_to(int64_t sample) override {
        const int64_t before = std::exchange(cursor_, sample);
        keep_in_step();
        if (sample == before) return;

        // Old letters are wiped away bit by bit, as the trace is.
        const int64_t erased_until = std::max(before, sample) + erased_samples();
        repaint_between(std::min(before, sample), erased_until, pen_reach_px);
    }

    void show_until(int64_t sample) override {
        cursor_ = sample;
        is_unrolled_ = true;
        keep_in_step();
        refit();
        update();
    }

    void refresh(int64_t first, int64_t end) override { repaint_between(first, end, letter_reach_px); }

    void refit() override {
        const std::optional<double> millivolts = millivolts_per_unit(trace_.channel);
        std::optional<double> gain;
        if (millivolts && view_.pixels_per_mv && has_grid()) gain = *view_.pixels_per_mv * *millivolts;
        const double recent_s = kind_ == ChannelKind::breathing ? breathing_fitted_on_s : fitted_on_s;
        const auto recent = std::min(sweep_samples_, static_cast<int64_t>(recent_s * trace_.channel.rate_hz) + 2);
        const int64_t end = is_unrolled_ ? cursor_ : trace_.end_sample();
        const auto fit = [&](std::optional<double> fixed_gain) {
            return fit_scale(trace_, end - recent, end, std::max(height() - top_px(), 8), scale_, fixed_gain);
        };
        VerticalScale scale = fit(gain);
        if (holds_gain_ && scale_.pixels_per_unit > 0 && scale.pixels_per_unit > scale_.pixels_per_unit)
            scale = fit(scale_.pixels_per_unit);
        if (std::exchange(scale_, scale) == scale) return;

        const double span = std::max(height() - top_px() - 2, 1) / scale.pixels_per_unit;
        yAxis->setRange(scale.centre, span, Qt::AlignCenter);
        const bool usual_grid = millivolts && span * *millivolts < 12;
        grid_step_ = usual_grid ? grid_mv / *millivolts : round_step_below(span / 3);
        update();
    }

protected:
    void resizeEvent(QResizeEvent* /*event*/) override {
        setViewport(rect());
        lay_out();
    }

    /// QCustomPlot's own replot would draw the whole lane into a buffer; this draws the stale strip alone.
    void paintEvent(QPaintEvent* event) override {
        QCPPainter painter(this);
        for (const QRect& strip : event->region()) painter.fillRect(strip, colour::screen);
        updateLayout();
        for (const QRect& strip : event->region()) draw_grid(painter, strip);
        load_graph(event->region());
        const QColor pen = stale_ ? colour::stale : colour_of(kind_);
        graph_->setPen(QPen(pen, height() < 110 && has_grid() ? 1.5 : 2, Qt::SolidLine, Qt::SquareCap));
        draw(&painter);
        painter.fillRect(0, height() - 1, width(), 1, colour::rule);
        painter.setRenderHint(QPainter::Antialiasing);
        if (event->rect().left() < gutter_px) draw_gutter(painter, pen);
        if (view_.shows_samples) draw_samples(painter, event->region());
        if (!stale_) draw_marks(painter, event->region());
        if (!stale_) draw_flags(painter);
        if (stale_ || notice_.isEmpty()) return;
        set_type(painter, 12, colour::quiet_text);
        painter.drawText(axisRect()->rect(), Qt::AlignCenter, notice_);
    }

    /// QCustomPlot would work this out again at each paint.
    void updateLayout() override {
        if (std::exchange(has_new_size_, false)) QCustomPlot::updateLayout();
    }

private:
    /// A pulse and a breath have no scale worth reading.
    bool has_grid() const { return !is_pulse_or_breathing(kind_); }
    int top_px() const { return view_.is_top && kind_ == ChannelKind::ecg ? top_line_px : 0; }

    void draw_grid(QPainter& painter, const QRect& strip) const {
        const QRect area = strip & axisRect()->rect();
        if (area.isEmpty() || !has_grid()) return;
        const double spacing_px = grid_s * trace_.channel.rate_hz / samples_per_px();
        for (int line = static_cast<int>((area.left() - gutter_px) / spacing_px); spacing_px > 4; ++line) {
            const int x = gutter_px + qRound(line * spacing_px);
            if (x > area.right()) break;
            painter.fillRect(x, area.top(), 1, area.height(), colour::grid);
        }
        const double lowest = std::ceil(yAxis->range().lower / grid_step_);
        for (int line = 0; line < most_grid_lines && (lowest + line) * grid_step_ < yAxis->range().upper; ++line)
            painter.fillRect(area.left(), qRound(yAxis->coordToPixel((lowest + line) * grid_step_)), area.width(), 1,
                             colour::grid);
    }

    void repaint_between(int64_t first, int64_t end, int reach_px) {
        if (end - first + 1 >= sweep_samples_) return update();

        // A reconstructed curve bends as the next samples come.
        first -= is_reconstructed() ? (view_.order == Order::sinc ? 24 : 3) : 1;
        const int left = x_of(place_of(first)) - reach_px;
        const int right = x_of(place_of(end)) + reach_px;
        if (place_of(first) < place_of(end)) return update(left, 0, right - left, height());
        update(left, 0, width() - left, height());
        update(0, 0, right, height());
    }

    double samples_per_px() const {
        if (trace_.capture_spacing == 0) return trace_.channel.rate_hz / view_.pixels_per_s;
        return (static_cast<double>(trace_.capture_spacing) + 0.5) / std::max(width() - gutter_px, 1);
    }

    int64_t place_of(int64_t sample) const {
        return ((sample + shift_) % sweep_samples_ + sweep_samples_) % sweep_samples_;
    }

    /// Lanes on different clocks are shifted so that the same moment lies at the same place in each.
    void keep_in_step() {
        if (is_unrolled_) shift_ = sweep_samples_ - erased_samples() - cursor_;
        if (!trace_.timed || is_unrolled_) return;
        const double across = std::max(width() - gutter_px, 1) * samples_per_px();
        const double due =
            trace_.timed->time_s * trace_.channel.rate_hz + static_cast<double>(cursor_ - trace_.timed->sample);
        const double off = std::remainder(due - static_cast<double>(place_of(cursor_)), across);
        if (std::abs(off) <= std::max(1.0, samples_per_px())) return;
        shift_ += std::llround(off);
        update();
    }

    int64_t erased_samples() const { return std::llround(std::ceil(erase_bar_px * samples_per_px())); }
    int x_of(int64_t place) const {
        return gutter_px + static_cast<int>(static_cast<double>(place) / samples_per_px());
    }
    int64_t place_at(int x) const { return static_cast<int64_t>((x - gutter_px) * samples_per_px()); }
    bool is_shown(int64_t sample) const {
        return sample < cursor_ && sample >= cursor_ - sweep_samples_ + erased_samples();
    }

    float value_at(int64_t place) const {
        int64_t sample = cursor_ - place_of(cursor_) + place;
        if (sample >= cursor_) sample -= sweep_samples_;
        return is_shown(sample) ? trace_.at(sample) : NAN;
    }

    void lay_out() {
        const double across = std::max(width() - gutter_px, 1) * samples_per_px();
        sweep_samples_ = std::max<int64_t>(static_cast<int64_t>(across), 2);
        has_new_size_ = true;
        axisRect()->setMargins({gutter_px, 1 + top_px(), 0, 1});
        xAxis->setRange(0, across);
        ruler_->setGeometry(rect().adjusted(gutter_px, 0, 0, 0));
        ruler_->set_scale(trace_.channel.rate_hz / samples_per_px());
        scale_ = {};
        keep_in_step();
        refit();
    }

    bool is_reconstructed() const {
        return view_.order != Order::linear && (kind_ == ChannelKind::ecg || kind_ == ChannelKind::sound) &&
               (trace_.channel.rate_hz < slow_source_hz || samples_per_px() < 0.5);
    }

    void add_reconstructed(int64_t first, int64_t end, QVector<QCPGraphData>& points) const {
        Reconstructor reconstructor(view_.order, 1, points_a_sample, first * points_a_sample);
        std::vector<double> values;
        const int64_t last = std::min(end + reconstructor.reach(), sweep_samples_ - 1);
        for (int64_t place = std::max<int64_t>(first - reconstructor.reach(), 0); place <= last; ++place) {
            reconstructor.add(static_cast<double>(place), value_at(place), values);
        }
        reconstructor.finish(end * points_a_sample, values);
        for (int64_t i = 0; i < (end - first) * points_a_sample; ++i) {
            const double key = static_cast<double>(first) + static_cast<double>(i) / points_a_sample;
            if (view_.order == Order::hold && i > 0 && i % points_a_sample == 0) points.append({key, values[i - 1]});
            points.append({key, values[i]});
        }
    }

    /// The height of the drawn curve at a peak.
    double value_of(const PeakMark& mark) const {
        constexpr int reach = 8;
        std::array<double, 2 * reach + 1> near{};
        for (int i = 0; i < std::ssize(near); ++i) near[i] = trace_.at(mark.sample - reach + i);
        return reconstruct_at(is_reconstructed() ? view_.order : Order::linear, near, reach + mark.beyond);
    }

    void draw_samples(QCPPainter& painter, const QRegion& region) const {
        if (samples_per_px() > 1.5) return;
        QList<QPointF> dots;
        for (const QRect& strip : region) {
            const int64_t end = std::min(place_at(strip.right() + 3) + 2, sweep_samples_);
            for (int64_t place = std::max<int64_t>(place_at(strip.left() - 3), 0); place < end; ++place) {
                if (const float value = value_at(place); !std::isnan(value)) {
                    dots.append({xAxis->coordToPixel(static_cast<double>(place)), yAxis->coordToPixel(value)});
                }
            }
        }
        painter.setPen(
            QPen(stale_ ? colour::stale : colour::text, samples_per_px() < 0.4 ? 3 : 2, Qt::SolidLine, Qt::SquareCap));
        painter.drawPoints(dots.data(), static_cast<int>(dots.size()));
    }

    /// Where a pixel holds many samples its two extremes stand for them, so that no spike is lost.
    void load_graph(const QRegion& region) {
        const int64_t group = std::max<int64_t>(1, static_cast<int64_t>(samples_per_px()));
        QVector<QCPGraphData> points;
        int64_t place = 0;
        for (const QRect& strip : region) {
            place = std::max(place, (place_at(strip.left() - 3) / group - 1) * group);
            const int64_t end = std::min(place_at(strip.right() + 3) + 2 * group, sweep_samples_);
            if (place >= end) continue;
            points.append({static_cast<double>(place), NAN});
            if (is_reconstructed()) add_reconstructed(std::exchange(place, end), end, points);
            for (; place < end; place += group) add_extremes(place, std::min(place + group, sweep_samples_), points);
        }
        graph_->data()->set(points, true);
    }

    void add_extremes(int64_t first, int64_t end, QVector<QCPGraphData>& points) const {
        QCPGraphData lowest(static_cast<double>(first), value_at(first));
        QCPGraphData highest = lowest;
        for (int64_t place = first + 1; place < end; ++place) {
            const QCPGraphData point(static_cast<double>(place), value_at(place));
            if (std::isnan(point.value) || point.value < lowest.value) lowest = point;
            if (point.value > highest.value) highest = point;
        }
        points.append(lowest.key <= highest.key ? lowest : highest);
        if (lowest.key != highest.key) points.append(lowest.key < highest.key ? highest : lowest);
    }

    void draw_gutter(QCPPainter& painter, const QColor& pen) const {
        const auto write = [&](const QString& text, int size, const QColor& ink, int baseline) {
            QFont type = font();
            type.setPixelSize(size);
            type.setBold(size > 12);
            painter.setFont(type);
            painter.setPen(ink);
            painter.drawText(10, baseline, painter.fontMetrics().elidedText(text, Qt::ElideRight, gutter_px - 10));
        };
        write(shown_name(trace_.channel), 16, pen, 24);
        const int second_line = remark_.isEmpty() ? 0 : 15;
        write(remark_, 11, colour::quiet_text, 39);
        if (quality_ && *quality_ != Quality::good && !stale_) {
            write(qstring(quality_name(*quality_)).replace('-', ' ').toUpper(), 11, colour::technical,
                  40 + second_line);
        }

        if (!has_grid()) return;
        const double room = height() - 62 - second_line;
        if (room < 12) {
            if (!quality_ && remark_.isEmpty()) write(qstring(trace_.channel.unit), 11, colour::quiet_text, 39);
            return;
        }
        double step = round_step_below(room / scale_.pixels_per_unit);
        if (const auto millivolts = millivolts_per_unit(trace_.channel); millivolts && step * *millivolts > 1) {
            if (scale_.pixels_per_unit / *millivolts > 8) step = 1 / *millivolts;
        }
        const double tall = step * scale_.pixels_per_unit;
        const double foot =
            std::round(std::min(height() - 20.0, std::max(height() / 2.0 + tall / 2, 44 + second_line + tall))) + 0.5;
        painter.setPen(colour::quiet_text);
        painter.drawPolyline(
            QPolygonF({{10, foot}, {16.5, foot}, {16.5, foot - tall}, {28.5, foot - tall}, {28.5, foot}, {35, foot}}));
        write(QString::number(step) + " " + qstring(trace_.channel.unit), 11, colour::quiet_text,
              static_cast<int>(foot) + 14);
    }

    void draw_marks(QCPPainter& painter, const QRegion& region) const {
        QFont type = font();
        const int size = height() < 150 || view_.pixels_per_s < 130 ? 11 : 14;
        type.setPixelSize(size);
        type.setBold(true);
        painter.setFont(type);
        painter.setClipRect(gutter_px, 0, width(), height());
        const int64_t oldest = cursor_ - sweep_samples_ - std::llround(marks_out_of_order_s * trace_.channel.rate_hz);
        for (const PeakMark& mark : trace_.marks() | std::views::reverse) {
            if (mark.sample < oldest) break;
            if (!is_shown(mark.sample)) continue;
            const double x = xAxis->coordToPixel(static_cast<double>(place_of(mark.sample)) + mark.beyond);
            if (!region.intersects(QRect(qRound(x) - letter_reach_px, 0, 2 * letter_reach_px, height()))) continue;
            if (mark.name == spike_mark || mark.name == unseen_spike_mark) {
                draw_pacer_tick(painter, screen_ink(), {x, height() - 2.0}, mark.name == unseen_spike_mark);
            } else if (names_a_class(mark.name)) {
                if (view_.is_top) draw_class_letter(painter, screen_ink(), mark.name[0], {x, top_line_px / 2.0 + 2});
            } else if (const double value = value_of(mark); view_.shows_marks && !std::isnan(value)) {
                draw_peak_letter(painter, screen_ink(), mark.name, {x, yAxis->coordToPixel(value)}, mark.upward,
                                 top_px(), height());
            }
        }
    }

    /// The text is at the right of its line, so that the sweep wipes it as it wipes the trace.
    void draw_flags(QCPPainter& painter) const {
        for (const Flag& flag : trace_.flags()) {
            if (!is_shown(flag.sample)) continue;
            const int x = x_of(place_of(flag.sample));
            painter.fillRect(x, 0, 2, height(), colour::technical);
            if (!view_.is_top) continue;
            set_type(painter, 12, colour::technical, true);
            painter.drawText(x + 6, height() - 7,
                             painter.fontMetrics().elidedText(flag.text, Qt::ElideRight, longest_flag_px));
        }
    }

    const Trace& trace_;
    ChannelKind kind_;
    QString remark_;
    QString notice_;
    QCPGraph* graph_;
    Ruler* ruler_;
    LaneView view_;
    VerticalScale scale_;
    int64_t sweep_samples_ = 2;
    int64_t cursor_ = 0;
    int64_t shift_ = 0;
    double grid_step_ = 1;
    bool has_new_size_ = true;
    bool is_unrolled_ = false;
    bool stale_ = false;
    bool holds_gain_ = false;
    std::optional<Quality> quality_;
};

}  // namespace

std::unique_ptr<Lane> Lane::make(const Trace& trace, const QString& remark) {
    return std::make_unique<SweepPlot>(trace, remark);
}

}  // namespace tactus::ui
