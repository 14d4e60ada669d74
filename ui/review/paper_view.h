// Shows a record on ECG paper.
#pragma once

#include <QWidget>

#include "ui/paper/ecg_paper.h"
#include "ui/review/document.h"

namespace tactus::ui {

enum class PaperLayout : uint8_t { strip, twelve_leads, disclosure };

/// The record on ECG paper. It scrolls and zooms by itself; PaperEditor does the rest.
class PaperView : public QWidget {
    Q_OBJECT

public:
    PaperView(const Document& document, std::function<double()> px_a_mm);

    /// The channels of I, II, III, aVR … V6; empty unless the record has them all.
    std::vector<size_t> twelve_leads() const;

    PaperLayout paper_layout() const { return layout_; }
    void set_paper_layout(PaperLayout layout);

    /// Empty for all.
    void set_channels(std::vector<size_t> channels);

    /// Empty to fit each lane.
    void set_gain(std::optional<double> mm_a_mv);

    TimeSpan span() const { return {start_s_, start_s_ + shown_s()}; }
    double middle_s() const { return start_s_ + shown_s() / 2; }
    void centre_on(double time_s);

    /// At 25 mm/s if it fits so, else zoomed out; of over a minute, its start.
    void show_span(TimeSpan wanted);

    void zoom(double factor, double about_s);
    void reset_zoom();
    double mm_a_second() const { return (width() - gutter_px) / length_s_ / px_a_mm_(); }

    /// As they were last drawn.
    const std::vector<PaperLane>& lanes() const { return lanes_; }
    const PaperLane* lane_at(QPointF point) const;
    double labels_bottom() const { return label_row_px; }

    /// Is called last, to draw over the paper.
    std::function<void(QPainter&)> overlay;

signals:
    void moved();

protected:
    void paintEvent(QPaintEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;

private:
    static constexpr int gutter_px = 64;
    static constexpr int label_row_px = 22;

    double shown_s() const;
    std::vector<size_t> disclosed_channels() const;
    int disclosure_lines() const;
    void move_to(double start_s);
    std::vector<size_t> shown_channels() const;
    std::optional<double> px_a_mv() const;
    void draw_strip(QPainter& painter, const Ink& ink);
    void draw_disclosure(QPainter& painter, const Ink& ink);
    void draw_events(QPainter& painter, const Ink& ink, const TimeAxis& axis, bool with_names) const;
    void draw_own_annotations(QPainter& painter, const Ink& ink, const TimeAxis& axis) const;

    const Document& document_;
    std::function<double()> px_a_mm_;
    PaperLayout layout_ = PaperLayout::strip;
    std::vector<size_t> channels_;
    std::optional<double> mm_a_mv_;
    double start_s_ = 0;
    double length_s_ = 10;
    bool is_zoomed_ = false;
    std::vector<PaperLane> lanes_;
};

}  // namespace tactus::ui
