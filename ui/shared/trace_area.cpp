#include "ui/shared/trace_area.h"

#include <QGridLayout>
#include <QLabel>

#include "core/sync/timeline.h"
#include "ui/shared/link_text.h"
#include "ui/shared/stored_devices.h"
#include "ui/shared/theme.h"

namespace tactus::ui {
namespace {

constexpr double usual_sweep_s = 6;

/// Any slower, and the letters would overlap.
constexpr double least_pixels_per_s = 130;

constexpr size_t usual_leads = 3;
constexpr int most_lanes_in_a_column = 10;

/// A heart's lane is this many times as tall as one of motion.
constexpr int heart_height = 2;

/// Of twelve leads, II shows the rhythm best, V1 the atria and V5 the left ventricle. Other signals get what room
/// is left.
std::vector<bool> first_choice(const std::vector<Channel>& channels, int lanes_in_use, bool among_several) {
    const auto is_usual = [](const Channel& channel) {
        return QStringList{"ii", "v1", "v5"}.contains(qstring(channel.name), Qt::CaseInsensitive);
    };
    const bool has_usual = std::ranges::count_if(channels, is_usual) == usual_leads;
    size_t leads_left = among_several ? 1 : usual_leads;
    const auto others = static_cast<int>(std::ssize(channels) - std::ranges::count_if(channels, shows_the_heart));
    const bool only_others = others == std::ssize(channels);
    const bool has_room = !among_several && lanes_in_use + others <= 7;
    std::vector<bool> shown;
    shown.reserve(channels.size());
    for (const Channel& channel : channels) {
        const bool lead = shows_the_heart(channel) && leads_left > 0 && (!has_usual || is_usual(channel));
        leads_left -= lead;
        shown.push_back(lead || (!shows_the_heart(channel) && (has_room || (only_others && shown.empty()))));
    }
    return shown;
}

/// The sweep follows the newest sample with this time constant, which smooths over a device's bursts.
double following_s(const Trace& trace) {
    return std::clamp(0.7 * trace.burst_s(), 0.01, 0.6);
}

}  // namespace

TraceArea::TraceArea(const BedView& bed) : bed_(bed), grid_(new QGridLayout(this)), notice_(make_label({}, "notice")) {
    setAttribute(Qt::WA_StyledBackground);
    setObjectName("traces");
    setMinimumSize(400, 120);
    grid_->setContentsMargins({});
    grid_->setSpacing(0);
    notice_->setParent(this);
    notice_->setAlignment(Qt::AlignCenter);
    notice_->hide();
    connect(&bed, &BedView::frame, this, &TraceArea::advance);
    connect(&bed, &BedView::sources_changed, this, &TraceArea::follow_sources);
    connect(&bed, &BedView::status_changed, this, &TraceArea::follow_status);
    connect(&bed, &BedView::news_came, this, &TraceArea::take_news);
}

void TraceArea::preview(std::optional<SourceId> source) {
    if (std::exchange(is_preview_, true) && previewed_ == source) return;
    previewed_ = source;
    follow_sources();
    follow_status();
}

void TraceArea::follow_sources() {
    rows_.remove_if([&](const Row& row) { return !bed_.find(row.stream->source) || !follows(row.stream->source); });
    if (rows_.empty()) sweep_start_s_.reset();
    if (!rows_.empty() && std::ranges::none_of(rows_, &Row::shown)) rows_.front().shown = true;
    rebuild_lanes();
    emit channels_changed();
}

void TraceArea::follow_status() {
    QStringList notices;
    bool any_signal = false;
    for (const OpenSource& source : bed_.sources()) {
        if (!follows(source.status.id)) continue;
        any_signal |= source.status.has_signal();
        notices << link_notice(source.status);
    }
    if (notices.isEmpty())
        notices << (is_preview_ ? tr("Not connected") : tr("No source is open. Choose one on the Devices page."));
    notices.removeDuplicates();
    const QString text = any_signal || frozen_ ? QString() : notices.join('\n');
    if (text != notice_->text()) {
        notice_->setText(text);
        notice_->setVisible(!text.isEmpty());
        place_notice();
    }
    for (Row& row : rows_) {
        const SourceStatus& status = bed_.find(row.stream->source)->status;
        row.state.stale = !status.has_signal();
        row.state.still = status.state == LinkState::captured;
        if (row.moving_lane()) row.lane->refit();
    }
}

void TraceArea::add_stream(const StreamNews& news) {
    const StreamInfo& stream = *news.stream;
    const bool has_heart = std::ranges::any_of(stream.channels, shows_the_heart);
    std::vector<bool> shown = first_choice(stream.channels, static_cast<int>(std::ranges::count_if(rows_, &Row::shown)),
                                           bed_.sources().size() > 1);
    if (is_preview_) {
        const auto first = std::find(shown.begin(), shown.end(), true);
        std::fill(first == shown.end() ? first : first + 1, shown.end(), false);
        if (!has_heart && !rows_.empty()) shown.assign(shown.size(), false);
        for (Row& row : rows_) row.shown = row.shown && !has_heart;
    }

    // A source's lanes stay together, with the heart on top.
    const auto place = std::ranges::find_if(rows_, [&](const Row& row) {
        return row.stream->source > stream.source ||
               (row.stream->source == stream.source && has_heart && !shows_the_heart(row.live.channel));
    });
    for (size_t i = 0; i < stream.channels.size(); ++i) {
        Trace trace(stream.channels[i], news.rate_hz);
        if (stream.capture_samples > 0) trace.capture_spacing = Timeline::capture_spacing(stream.capture_samples);
        rows_.insert(place, {news.stream, i, std::move(trace), shown[i]});
    }
}

/// Returns whether the stream's rate has changed.
bool TraceArea::take(const StreamNews& news) {
    std::vector<Row*> rows;
    for (Row& row : rows_) {
        if (row.stream == news.stream) rows.push_back(&row);
    }
    for (const TraceRun& run : news.update.runs) {
        Row& row = *rows[run.channel];
        const bool redrawn = run.first_sample < row.live.end_sample();
        if (row.live.end_sample() == 0) row.cursor = static_cast<double>(run.first_sample);
        row.live.write(run);
        if (redrawn && row.moving_lane()) row.lane->refresh(run.first_sample, row.live.end_sample());
    }
    for (const PeakMark& mark : news.update.marks) {
        Row& row = *rows[mark.channel];
        row.live.add(mark);
        if (row.moving_lane()) row.lane->refresh(mark.sample, mark.sample + 1);
    }
    bool rate_changed = false;
    const bool is_alone = rows.size() == rows_.size();
    if (!sweep_start_s_) sweep_start_s_ = news.stream->start_s;
    for (Row* row : rows) {
        row->live.timed.reset();
        if (!is_alone && row->live.capture_spacing == 0)
            row->live.timed = {news.latest.sample, news.latest.time_s - *sweep_start_s_};
        row->state.quality = news.readings.quality.at(row->channel);
        rate_changed |= std::exchange(row->live.channel.rate_hz, news.rate_hz) != news.rate_hz;
    }
    return rate_changed;
}

void TraceArea::take_news(const BedNews& news) {
    for (const StreamNews& one : news.streams) {
        if (!follows(one.stream->source)) continue;
        const bool is_new = std::ranges::count(rows_, one.stream, &Row::stream) == 0;
        if (is_new) add_stream(one);
        if (take(one) || is_new) rebuild_lanes();
        if (is_new) emit channels_changed();
    }
    if (!news.marked) return;
    for (Row& row : rows_) row.live.add({.name = "mark", .sample = row.live.end_sample()});
}

void TraceArea::advance(double elapsed_s) {
    for (Row& row : rows_) {
        const double behind = static_cast<double>(row.live.end_sample()) - row.cursor;
        row.cursor += behind * (1 - std::exp(-elapsed_s / following_s(row.live)));
        if (Lane* lane = row.moving_lane()) {
            lane->sweep_to(std::llround(row.cursor));
            lane->set_state(row.state);
        }
    }
}

void TraceArea::set_view(const ViewChoice& view) {
    view_ = view;
    apply_view();
}

void TraceArea::set_screen_factor(double factor) {
    if (std::exchange(screen_factor_, factor) != factor) apply_view();
}

void TraceArea::set_frozen(bool frozen) {
    frozen_ = frozen;
    scrolled_s_ = 0;
    for (Row& row : rows_) {
        row.lane.reset();
        row.frozen = frozen ? std::optional(row.live) : std::nullopt;
        row.frozen_cursor = std::llround(row.cursor);
    }
    rebuild_lanes();
}

double TraceArea::reach_back_s() const {
    double held_s = 0;
    for (const Row& row : rows_) {
        if (row.frozen && row.frozen->capture_spacing == 0) held_s = std::max(held_s, row.frozen->held_s());
    }
    return std::max(0.0, held_s - usual_sweep_s / 2);
}

void TraceArea::scroll_back(double seconds) {
    scrolled_s_ = seconds;
    for (Row& row : rows_) {
        if (row.frozen && row.lane && row.frozen->capture_spacing == 0)
            row.lane->show_until(row.frozen_cursor - std::llround(seconds * row.frozen->channel.rate_hz));
    }
}

std::vector<TraceId> TraceArea::shown_traces() const {
    std::vector<TraceId> traces;
    for (const Row& row : rows_) {
        if (row.shown) traces.push_back({row.stream, row.channel});
    }
    return traces;
}

std::vector<ChannelEntry> TraceArea::channels() const {
    std::vector<ChannelEntry> entries;
    for (const Row& row : rows_) {
        entries.push_back({qstring(row.live.channel.name),
                           bed_.sources().size() > 1 ? qstring(bed_.find(row.stream->source)->name) : QString(),
                           row.shown, millivolts_per_unit(row.live.channel).has_value()});
    }
    return entries;
}

std::vector<bool> TraceArea::usual_channels() const {
    std::vector<bool> usual;
    usual.reserve(rows_.size());
    for (const Row& row : rows_)
        usual.push_back(first_choice(row.stream->channels, 0, bed_.sources().size() > 1)[row.channel]);
    return usual;
}

void TraceArea::show_channels(const std::vector<bool>& shown) {
    if (shown.size() == rows_.size() && std::ranges::count(shown, true) > 0) {
        auto choice = shown.begin();
        for (Row& row : rows_) row.shown = *choice++;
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
    for (int i = 0; i < static_cast<int>(most_lanes); ++i) {
        const bool tall = i < per_column && lanes == per_column && shows_the_heart(shown[i]->live.channel);
        grid_->setRowStretch(i, tall ? heart_height : i < per_column ? 1 : 0);
    }
    grid_->setColumnStretch(0, 1);
    grid_->setColumnStretch(1, lanes > per_column ? 1 : 0);
    for (int i = 0; i < lanes; ++i) {
        Row& row = *shown[i];
        const bool is_named = !is_preview_ && bed_.sources().size() > 1;
        row.lane = Lane::make(row.frozen ? *row.frozen : row.live,
                              is_named ? qstring(bed_.find(row.stream->source)->name) : QString());
        row.lane->sweep_to(row.frozen ? row.frozen_cursor : std::llround(row.cursor));
        row.lane->set_state(row.frozen ? LaneState{.still = true} : row.state);
        grid_->addWidget(&row.lane->widget(), i % per_column, i / per_column);
    }
    apply_view();
    if (scrolled_s_ > 0) scroll_back(scrolled_s_);
    notice_->raise();
}

void TraceArea::apply_view() {
    LaneView view{
        .pixels_per_s = std::max((width() - Lane::gutter_px) * view_.heart_speed / usual_sweep_s, least_pixels_per_s),
        .shows_marks = view_.shows_marks,
        .order = view_.order,
        .shows_samples = view_.shows_samples};
    if (view_.mm_per_s) view.pixels_per_s = *view_.mm_per_s * pixels_per_mm(*this, screen_factor_);
    if (view_.mm_per_mv) view.pixels_per_mv = *view_.mm_per_mv * pixels_per_mm(*this, screen_factor_);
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
