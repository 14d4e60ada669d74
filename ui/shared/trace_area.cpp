#include "ui/shared/trace_area.h"

#include <QGridLayout>
#include <QLabel>

#include <ranges>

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

/// Breathing is swept this many times more slowly, as monitors do, so that several breaths are in sight.
constexpr double breathing_slowness = 4;

/// Breathing that stops before its first rate is known must not be magnified either, or the heart's ripple looks like
/// it.
constexpr double first_rate_due_s = 15;

/// For rows.
constexpr auto own_channels = std::views::filter([](const auto& row) { return !row.is_derived(); });

/// Of twelve leads, II shows the rhythm best, V1 the atria and V5 the left ventricle. The first pulse and the first
/// breathing always show, and other signals get what room is left.
std::vector<bool> first_choice(const std::vector<Channel>& channels, int lanes_in_use, bool among_several) {
    const auto is_usual = [](const Channel& channel) {
        return QStringList{"ii", "v1", "v5"}.contains(shown_name(channel), Qt::CaseInsensitive);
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
        const bool is_first_of_kind = &*std::ranges::find(channels, channel.kind(), &Channel::kind) == &channel;
        const bool other = !shows_the_heart(channel) && (has_room || (only_others && shown.empty()));
        shown.push_back(is_pulse_or_breathing(channel.kind()) ? is_first_of_kind : lead || other);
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
    if (!rows_.empty() && std::ranges::none_of(rows_ | own_channels, &Row::shown)) rows_.front().shown = true;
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
        notices << (is_preview_ ? tr("Not connected")
                                : tr("No source is open.\nChoose a sensor at the left, or any source with Ctrl+O."));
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
        if (!row.is_derived()) continue;
        const double across = breathing_slowness * usual_sweep_s * row.live.channel.rate_hz / view_.heart_speed;
        const bool is_blank =
            !row.last_known_sample || static_cast<double>(row.live.end_sample() - *row.last_known_sample) > across;
        row.state.notice =
            is_blank ? tr("Looking for breathing in the ECG. That takes half a minute of normal beats.") : QString();
    }
}

void TraceArea::add_stream(const StreamNews& news) {
    const StreamInfo& stream = *news.stream;
    const bool has_heart = std::ranges::any_of(stream.channels, shows_the_heart);
    std::vector<bool> shown =
        first_choice(stream.channels, static_cast<int>(std::ranges::count_if(rows_ | own_channels, &Row::shown)),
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
    if (is_preview_ || news.is_capture() || std::ranges::none_of(stream.channels, is_ecg)) return;

    // At ten counts a unit, the smallest span that is fitted is its own: from -1 to 1.
    const Channel derived{.name = "Resp", .unit = "", .counts_per_unit = 10, .stated_kind = ChannelKind::breathing};
    rows_.insert(place, {news.stream, stream.channels.size(), Trace(derived, news.rate_hz)});
}

/// Returns whether the stream's rate has changed.
bool TraceArea::take(const StreamNews& news) {
    std::vector<Row*> rows;
    for (Row& row : rows_) {
        if (row.stream == news.stream) rows.push_back(&row);
    }
    const auto write = [](Row& row, const TraceRun& run) {
        const bool redrawn = run.first_sample < row.live.end_sample();
        if (row.live.end_sample() == 0) row.cursor = static_cast<double>(run.first_sample);
        row.live.write(run);
        if (redrawn && row.moving_lane()) row.lane->refresh(run.first_sample, row.live.end_sample());
    };
    const auto add = [](Row& row, const auto& mark, int64_t sample) {
        row.live.add(mark);
        if (row.moving_lane()) row.lane->refresh(sample, sample + 1);
    };
    for (const TraceRun& run : news.update.runs) write(*rows[run.channel], run);
    for (const TraceRun& run : news.update.derived_breathing) {
        Row& row = *rows.back();
        if (!row.is_derived()) break;
        write(row, run);
        if (!run.values.empty() && !std::isnan(run.values.back())) row.last_known_sample = row.live.end_sample();
    }
    for (const PeakMark& mark : news.update.marks) add(*rows[mark.channel], mark, mark.sample);
    for (const LabelledBeat& beat : news.update.beats) {
        for (Row* row : rows) {
            if (beat.label != 'N' && is_ecg(row->live.channel)) add(*row, beat, std::llround(beat.sample));
        }
    }
    bool rate_changed = false;
    const bool is_alone = rows.size() == rows_.size();
    if (!sweep_start_s_) sweep_start_s_ = news.stream->start_s;
    for (Row* row : rows) {
        row->live.timed.reset();
        if (!is_alone && row->live.capture_spacing == 0)
            row->live.timed = {news.latest.sample, news.latest.time_s - *sweep_start_s_};
        if (!row->is_derived()) row->state.quality = news.readings.quality.at(row->channel);
        if (const ChannelKind kind = row->live.channel.kind(); is_pulse_or_breathing(kind)) {
            const bool has_rate =
                (kind == ChannelKind::pulse ? news.readings.pulse_bpm : news.readings.breaths_per_min).has_value();
            row->has_had_rate |= has_rate;
            const bool is_overdue = static_cast<double>(news.latest.sample) > first_rate_due_s * news.rate_hz;
            row->state.holds_gain = (row->has_had_rate || is_overdue) && !has_rate;
        }
        rate_changed |= std::exchange(row->live.channel.rate_hz, news.rate_hz) != news.rate_hz;
    }
    return rate_changed;
}

void TraceArea::clear_traces() {
    for (Row& row : rows_) {
        Trace empty(row.live.channel, row.live.channel.rate_hz);
        empty.capture_spacing = row.live.capture_spacing;
        row.live = std::move(empty);
        row.has_had_rate = false;
        row.last_known_sample.reset();
    }
    set_frozen(false);
}

void TraceArea::take_news(const BedNews& news) {
    if (news.discharged) clear_traces();
    for (const StreamNews& one : news.streams) {
        if (!follows(one.stream->source)) continue;
        const bool is_new = std::ranges::count(rows_, one.stream, &Row::stream) == 0;
        if (is_new) add_stream(one);
        if (take(one) || is_new) rebuild_lanes();
        if (is_new) emit channels_changed();
    }
    QStringList flags;
    if (news.mark) flags << qstring(*news.mark);
    if (!news.phases.empty() && !news.discharged)
        flags << (news.phases.back().empty() ? tr("End of the protocol") : qstring(news.phases.back()));
    for (const QString& text : flags) {
        for (Row& row : rows_) row.live.add(Flag{ends_of(*row.stream).second, text});
    }
}

/// Filters hold some channels back longer than others.
std::pair<int64_t, int64_t> TraceArea::ends_of(const StreamInfo& stream) const {
    std::pair<int64_t, int64_t> ends(INT64_MAX, 0);
    for (const Row& row : rows_ | own_channels) {
        const int64_t end = row.frozen ? row.frozen_cursor : row.live.end_sample();
        if (row.stream.get() == &stream)
            ends = {std::min(ends.first, end), std::max(ends.second, row.live.end_sample())};
    }
    return ends;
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
    const bool lanes_change = std::exchange(view_, view).shows_derived_breathing != view.shows_derived_breathing;
    lanes_change ? rebuild_lanes() : apply_view();
}

/// It must keep the lanes: Qt may resize the page, which leads here, from within the call that shows one of them.
void TraceArea::set_band_height(int pixels) {
    if (std::exchange(band_px_, pixels) != pixels) size_bands();
}

void TraceArea::size_bands() {
    for (const BandRow& row : band_rows_) grid_->setRowMinimumHeight(row.place, band_px_ / row.lanes_in_band);
}

bool TraceArea::shows(ChannelKind kind) const {
    return std::ranges::any_of(rows_, [&](const Row& row) { return row.shown && row.live.channel.kind() == kind; });
}

std::vector<TraceArea::Visible> TraceArea::visible_traces() const {
    std::vector<Visible> traces;
    for (const Row& row : rows_ | own_channels) {
        const int64_t back = std::llround(scrolled_s_ * row.live.channel.rate_hz);
        if (row.shown) traces.push_back({row.frozen ? &*row.frozen : &row.live, ends_of(*row.stream).first - back});
    }
    std::ranges::stable_sort(traces, {}, [](const Visible& one) {
        return is_pulse_or_breathing(one.trace->channel.kind()) ? one.trace->channel.kind() : ChannelKind::ecg;
    });
    return traces;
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
    for (const Row& row : rows_ | own_channels) {
        if (row.shown) traces.push_back({row.stream, row.channel});
    }
    return traces;
}

std::vector<ChannelEntry> TraceArea::channels() const {
    std::vector<ChannelEntry> entries;
    for (const Row& row : rows_ | own_channels) {
        entries.push_back({shown_name(row.live.channel),
                           bed_.sources().size() > 1 ? qstring(bed_.find(row.stream->source)->name) : QString(),
                           row.shown, millivolts_per_unit(row.live.channel).has_value()});
    }
    return entries;
}

std::vector<bool> TraceArea::usual_channels() const {
    std::vector<bool> usual;
    usual.reserve(rows_.size());
    for (const Row& row : rows_ | own_channels)
        usual.push_back(first_choice(row.stream->channels, 0, bed_.sources().size() > 1)[row.channel]);
    return usual;
}

void TraceArea::show_channels(const std::vector<bool>& shown) {
    if (std::ssize(shown) == std::ranges::distance(rows_ | own_channels) && std::ranges::count(shown, true) > 0) {
        auto choice = shown.begin();
        for (Row& row : rows_ | own_channels) row.shown = *choice++;
        rebuild_lanes();
    }
    emit channels_changed();
}

void TraceArea::resizeEvent(QResizeEvent* /*event*/) {
    apply_view();
    place_notice();
}

/// One derived lane stands in where no source has a breathing channel.
void TraceArea::choose_derived() {
    bool is_wanted = view_.shows_derived_breathing && std::ranges::none_of(rows_ | own_channels, [](const Row& row) {
                         return row.live.channel.kind() == ChannelKind::breathing;
                     });
    for (Row& row : rows_) {
        if (row.is_derived()) row.shown = std::exchange(is_wanted, false);
    }
}

void TraceArea::add_lane(Row& row) {
    const bool is_named = !is_preview_ && bed_.sources().size() > 1;
    const QString remark = row.is_derived() ? tr("from ECG")
                           : is_named       ? qstring(bed_.find(row.stream->source)->name)
                                            : QString();
    row.lane = Lane::make(row.frozen ? *row.frozen : row.live, remark);
    if (row.is_derived()) row.lane->widget().setObjectName("derived_lane");
    row.lane->sweep_to(row.frozen ? row.frozen_cursor : std::llround(row.cursor));
    row.lane->set_state(row.frozen ? LaneState{.still = true} : row.state);
}

void TraceArea::rebuild_lanes() {
    choose_derived();
    std::vector<Row*> main;
    std::map<ChannelKind, std::vector<Row*>> bands;
    for (size_t count = 0; Row & row : rows_) {
        row.lane.reset();
        row.is_top = false;
        row.shown = row.shown && (row.is_derived() || count++ < most_lanes);
        if (!row.shown) continue;
        add_lane(row);
        (is_pulse_or_breathing(row.live.channel.kind()) ? bands[row.live.channel.kind()] : main).push_back(&row);
    }
    const int lanes = static_cast<int>(main.size());
    const int per_column = lanes > most_lanes_in_a_column ? (lanes + 1) / 2 : lanes;
    for (int i = 0; i < grid_->rowCount(); ++i) {
        grid_->setRowStretch(i, 0);
        grid_->setRowMinimumHeight(i, 0);
    }
    grid_->setColumnStretch(0, 1);
    grid_->setColumnStretch(1, lanes > per_column ? 1 : 0);
    for (int i = 0; i < lanes; ++i) {
        main[i]->is_top = !is_preview_ && (i % per_column == 0 || main[i]->stream != main[i - 1]->stream);
        grid_->addWidget(&main[i]->lane->widget(), i % per_column, i / per_column);
        grid_->setRowStretch(i % per_column,
                             lanes == per_column && shows_the_heart(main[i]->live.channel) ? heart_height : 1);
    }
    band_rows_.clear();
    for (int place = per_column; const auto& [kind, band] : bands) {
        for (Row* row : band) {
            band_rows_.push_back({.place = place, .lanes_in_band = static_cast<int>(band.size())});
            grid_->setRowStretch(place, lanes > 0 ? 0 : 1);
            grid_->addWidget(&row->lane->widget(), place++, 0, 1, 2);
        }
    }
    size_bands();
    apply_view();
    if (scrolled_s_ > 0) scroll_back(scrolled_s_);
    notice_->raise();
    emit lanes_changed();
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
        LaneView own = view;
        own.is_top = row.is_top;
        if (row.live.channel.kind() == ChannelKind::breathing) own.pixels_per_s /= breathing_slowness;
        if (row.lane) row.lane->set_view(own);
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
