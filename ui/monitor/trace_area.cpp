#include "ui/monitor/trace_area.h"

#include <QGridLayout>
#include <QLabel>
#include <QScreen>

#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr double usual_sweep_s = 6;
constexpr size_t usual_lanes = 3;
constexpr int most_lanes_in_a_column = 6;

/// The sweep follows the newest sample with this time constant, which smooths over bursts.
constexpr double following_s = 0.1;

/// Of twelve leads, II shows the rhythm best, V1 the atria and V5 the left ventricle.
std::vector<bool> first_choice(const std::vector<Channel>& channels) {
    std::vector<bool> shown;
    shown.reserve(channels.size());
    for (const Channel& channel : channels) {
        shown.push_back(QStringList{"ii", "v1", "v5"}.contains(qstring(channel.name), Qt::CaseInsensitive));
    }
    if (std::ranges::count(shown, true) == usual_lanes) return shown;
    for (size_t i = 0; i < shown.size(); ++i) shown[i] = i < usual_lanes;
    return shown;
}

}  // namespace

TraceArea::TraceArea() : grid_(new QGridLayout(this)), notice_(make_label({}, "notice")) {
    setAttribute(Qt::WA_StyledBackground);
    setObjectName("traces");
    setStyleSheet("#traces { background: " + colour::screen.name() + "; }");
    setMinimumSize(480, 300);
    grid_->setContentsMargins({});
    grid_->setSpacing(0);
    notice_->setParent(this);
    notice_->setAlignment(Qt::AlignCenter);
    notice_->hide();
}

void TraceArea::clear() {
    rows_.clear();
    first_rows_.clear();
    emit channels_changed();
}

void TraceArea::add_stream(const StreamNews& news) {
    first_rows_.push_back(rows_.size());
    const std::vector<Channel>& channels = news.stream->channels;
    const std::vector<bool> shown = first_choice(channels);
    for (size_t i = 0; i < channels.size(); ++i) {
        rows_.push_back({Trace(channels[i], news.rate_hz), news.stream->source, shown[i]});
    }
    take(news, first_rows_.back());
    rebuild_lanes();
    emit channels_changed();
}

void TraceArea::take(const StreamNews& news, size_t first_row) {
    for (const TraceRun& run : news.update.runs) {
        Row& row = rows_[first_row + run.channel];
        const bool redrawn = run.first_sample < row.live.end_sample();
        row.live.write(run);
        if (redrawn && row.moving_lane()) row.lane->refresh(run.first_sample, row.live.end_sample());
    }
    for (const PeakMark& mark : news.update.marks) {
        Row& row = rows_[first_row + mark.channel];
        row.live.add(mark);
        if (row.moving_lane()) row.lane->refresh(mark.sample, mark.sample + 1);
    }
    bool rate_changed = false;
    for (size_t i = 0; i < news.readings.quality.size(); ++i) {
        Row& row = rows_[first_row + i];
        row.quality = news.readings.quality[i];
        rate_changed |= std::exchange(row.live.channel.rate_hz, news.rate_hz) != news.rate_hz;
    }
    if (rate_changed) rebuild_lanes();
}

bool TraceArea::advance(const std::vector<StreamNews>& news, double elapsed_s) {
    for (size_t i = 0; i < news.size(); ++i)
        i < first_rows_.size() ? take(news[i], first_rows_[i]) : add_stream(news[i]);
    bool moved = false;
    for (Row& row : rows_) {
        const double behind = static_cast<double>(row.live.end_sample()) - row.cursor;
        moved |= behind > 0.1;
        row.cursor += behind * (1 - std::exp(-elapsed_s / following_s));
        if (Lane* lane = row.moving_lane()) {
            lane->sweep_to(std::llround(row.cursor));
            lane->set_state(row.stale, row.quality);
        }
    }
    return moved;
}

void TraceArea::set_stale(size_t source, bool stale) {
    for (Row& row : rows_) {
        if (row.source == source) row.stale = stale;
    }
}

void TraceArea::refit() {
    for (const Row& row : rows_) {
        if (row.moving_lane()) row.lane->refit();
    }
}

void TraceArea::set_view(const ViewChoice& view) {
    view_ = view;
    apply_view();
}

void TraceArea::set_frozen(bool frozen) {
    for (Row& row : rows_) {
        row.lane.reset();
        row.frozen = frozen ? std::optional(row.live) : std::nullopt;
        row.frozen_cursor = std::llround(row.cursor);
    }
    rebuild_lanes();
}

void TraceArea::set_notice(const QString& text) {
    if (text == notice_->text()) return;
    notice_->setText(text);
    notice_->setVisible(!text.isEmpty());
    place_notice();
}

std::vector<ChannelEntry> TraceArea::channels() const {
    std::vector<ChannelEntry> entries;
    entries.reserve(rows_.size());
    for (const Row& row : rows_) entries.push_back({row.live.channel.name, row.shown});
    return entries;
}

void TraceArea::show_channels(const std::vector<bool>& shown) {
    if (std::ranges::count(shown, true) > 0) {
        for (size_t i = 0; i < rows_.size(); ++i) rows_[i].shown = shown.at(i);
        rebuild_lanes();
    }
    emit channels_changed();
}

void TraceArea::resizeEvent(QResizeEvent* /*event*/) {
    apply_view();
    place_notice();
}

void TraceArea::rebuild_lanes() {
    std::vector<Row*> shown;
    for (Row& row : rows_) {
        row.lane.reset();
        row.shown = row.shown && shown.size() < most_lanes;
        if (row.shown) shown.push_back(&row);
    }
    const int lanes = static_cast<int>(shown.size());
    const int per_column = lanes > most_lanes_in_a_column ? (lanes + 1) / 2 : lanes;
    for (int i = 0; i < static_cast<int>(most_lanes); ++i) grid_->setRowStretch(i, i < per_column ? 1 : 0);
    grid_->setColumnStretch(0, 1);
    grid_->setColumnStretch(1, lanes > per_column ? 1 : 0);
    for (int i = 0; i < lanes; ++i) {
        Row& row = *shown[i];
        row.lane = Lane::make(row.frozen ? *row.frozen : row.live);
        row.lane->sweep_to(row.frozen ? row.frozen_cursor : std::llround(row.cursor));
        grid_->addWidget(&row.lane->widget(), i % per_column, i / per_column);
    }
    apply_view();
    notice_->raise();
}

void TraceArea::apply_view() {
    const double pixels_per_mm = screen()->physicalDotsPerInch() / 25.4;
    LaneView view{.pixels_per_s = std::max(width() - Lane::gutter_px, 1) / usual_sweep_s,
                  .shows_marks = view_.shows_marks};
    if (view_.mm_per_s) view.pixels_per_s = *view_.mm_per_s * pixels_per_mm;
    if (view_.mm_per_mv) view.pixels_per_mv = *view_.mm_per_mv * pixels_per_mm;
    for (const Row& row : rows_) {
        if (row.lane) row.lane->set_view(view);
    }
}

void TraceArea::place_notice() {
    notice_->setWordWrap(false);
    const int wide = std::min(notice_->sizeHint().width(), width() - 80);
    notice_->setWordWrap(wide < notice_->sizeHint().width());
    notice_->resize(wide, notice_->wordWrap() ? notice_->heightForWidth(wide) : notice_->sizeHint().height());
    notice_->move(rect().center() - notice_->rect().center());
}

}  // namespace tactus::ui
