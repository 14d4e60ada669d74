#include "device/acquisition/source.h"

#include "core/analysis/analyzer.h"
#include "core/base/input_error.h"

namespace tactus {
namespace {

/// Looking for a port costs nothing. Paging a radio disturbs the adapter's other links, so those tries thin out.
constexpr double port_retry_s = 0.2;
constexpr double first_radio_retry_s = 1;
constexpr double longest_radio_retry_s = 30;

constexpr size_t bytes_shown = 512;
constexpr double shortest_sleep_s = 10;

/// How much a channel tells of the heart: a waveform, a reported rate, or nothing.
int worth_of(const Channel& channel) {
    return shows_the_heart(channel) ? 2 : is_reported_rate(channel) ? 1 : 0;
}

int best_worth(const std::vector<Channel>& channels) {
    return worth_of(*std::ranges::max_element(channels, {}, worth_of));
}

}  // namespace

Source::Source(SourceId id, SourceSpec spec, Clock clock, Deliver deliver, SourceTiming::Announce announce)
    : spec_(std::move(spec)),
      clock_(std::move(clock)),
      deliver_(std::move(deliver)),
      driver_(spec_.protocol().make_driver(spec_)),
      timing_(id, spec_, driver_->tick_scale(), std::move(announce)),
      status_{.id = id} {
    if (!spec_.protocol().has_link()) return;
    link_ = LinkAddress::parse(spec_.address());
    clock_speed_ = 1 + *spec_.number("fast") / 100;
}

void Source::start() {
    started_s_ = clock_();
    link_ ? open_link() : link_opened();
}

void Source::open_link() {
    retry_at_s_.reset();
    const int baud = spec_.has_setting("baud") ? static_cast<int>(*spec_.number("baud")) : 115200;
    const std::optional<Gatt>& gatt = spec_.protocol().gatt;
    transport_.reset();
    transport_ = make_transport(*link_, baud, gatt ? &*gatt : nullptr, *this);
    transport_->open();
}

/// What is played pauses while the host sleeps. A link is in an unknown state afterwards, and its bytes may be stale.
void Source::handle_suspend() {
    const double now_s = clock_();
    const double away_s = now_s - std::exchange(ticked_s_, now_s);
    if (!running_ || away_s < shortest_sleep_s) return;
    if (link_) {
        timing_.interrupt();
    } else {
        changed_s_ += away_s;
    }
}

void Source::tick() {
    handle_suspend();
    if (running_ && !is_stopping_) {
        try {
            driver_->advance(*this);
        } catch (const InputError& error) {
            link_closed(error.what());
        }
        if (driver_->report().condition == DeviceReport::Condition::ended) running_ = false;
        watch_link();
    } else if (retry_at_s_ && clock_() >= *retry_at_s_ && !is_stopping_) {
        open_link();
    }
    settle();
}

/// A radio link can die with no word from the system. A serial port is left open, since opening resets some boards.
void Source::watch_link() {
    if (!running_ || !link_ || link_->kind == LinkAddress::Kind::serial || replays_captures()) return;
    if (clock_() - heard_s_ <= spec_.protocol().patience_s) return;
    transport_->close();
    link_closed("the link went silent");
}

bool Source::stop_streaming() {
    const int64_t sent_before = commands_sent_;
    if (running_ && link_) driver_->stop_streaming(*this);
    is_stopping_ = link_.has_value();
    return commands_sent_ > sent_before;
}

void Source::stop() {
    if (transport_) transport_->close();
    transport_.reset();
    retry_at_s_.reset();
    if (!link_) tick();
    running_ = false;
    driver_->disconnect(*this);
    for (Stream& stream : streams_) deliver_blocks(stream, stream.timeline.finish(clock_()));
}

size_t Source::open_stream(std::vector<Channel> channels, int64_t capture_samples) {
    for (Channel& channel : channels) {
        channel.rate_hz *= clock_speed_;
        if (!link_ || !shows_the_heart(channel)) continue;
        channel.zero_count = spec_.number("zero").value_or(channel.zero_count);
        if (const auto counts_per_mv = spec_.number("counts_per_mv")) {
            channel.unit = "mV";
            channel.counts_per_unit = *counts_per_mv;
        }
    }
    Timeline timeline(channels.size(), channels[0].rate_hz, capture_samples);
    Stream& stream = streams_.emplace_back(Stream{std::move(channels), capture_samples, std::move(timeline)});
    for (size_t i = 0; i < stream.channels.size(); ++i) {
        if (worth_of(stream.channels[i]) == best_worth(stream.channels)) stream.own_channels.push_back(i);
    }
    return streams_.size() - 1;
}

void Source::add(size_t stream, std::span<const double> frame) {
    Stream& to = streams_[stream];
    to.timeline.add(frame);
    to.has_usable_frame |= std::ranges::any_of(to.own_channels, [&](size_t i) { return std::isfinite(frame[i]); });
}

void Source::add_missing(size_t stream, int64_t count, std::string_view cause) {
    streams_[stream].timeline.add_missing(count, cause);
}

void Source::set_rate(size_t stream, double rate_hz) {
    streams_[stream].timeline.set_rate(rate_hz * clock_speed_);
}

void Source::stamp(size_t stream, int64_t ticks, std::optional<double> host_s) {
    streams_[stream].timeline.stamp(ticks, host_s ? std::optional(*host_s + changed_s_) : std::nullopt);
}

void Source::polled(const Poll& poll) {
    timing_.add({*poll.sent_s + changed_s_, poll.ticks, poll.received_s + changed_s_});
}

void Source::send(std::string_view bytes) {
    if (!running_ || !transport_ || is_stopping_) return;
    ++commands_sent_;
    transport_->write(bytes);
}

void Source::link_opened() {
    running_ = has_run_ = true;
    changed_s_ = heard_s_ = ticked_s_ = clock_();
    sampled_s_.reset();
    status_.problem.clear();
    driver_->connect(*this);
}

void Source::bytes_received(size_t endpoint, std::string_view bytes) {
    handle_suspend();
    heard_s_ = clock_();
    back_off_s_ = 0;
    status_.bytes += std::ssize(bytes);
    std::string& last = status_.last_bytes;
    last += bytes;

    // Whole rows go, so that a hex view scrolls instead of shifting.
    if (last.size() > bytes_shown) last.erase(0, (last.size() - bytes_shown + 15) / 16 * 16);
    driver_->receive(endpoint, bytes, *this);
    settle();
}

void Source::link_closed(const std::string& cause) {
    // That the port of an unplugged device is missing is no news; that Bluetooth was switched off is.
    const bool is_radio = link_ && link_->kind != LinkAddress::Kind::serial;
    if (running_ || !has_run_ || is_radio) status_.problem = link_ ? spec_.address() + ": " + cause : cause;
    running_ = false;
    driver_->disconnect(*this);
    changed_s_ = clock_();
    back_off_s_ = is_radio ? std::clamp(2 * back_off_s_, first_radio_retry_s, longest_radio_retry_s) : port_retry_s;
    if (link_ && link_->may_reopen()) retry_at_s_ = changed_s_ + back_off_s_;
    settle();
    for (Stream& stream : streams_) stream.timeline.interrupt("link lost");
    timing_.interrupt();
}

void Source::settle() {
    for (Stream& stream : streams_) {
        deliver_blocks(stream, stream.timeline.settle(clock_()));
        if (std::exchange(stream.has_usable_frame, false)) stream.usable_s = clock_();
        const std::optional<double> arrival_s = stream.timeline.last_arrival_s();
        if (arrival_s && *arrival_s >= changed_s_) sampled_s_ = std::max(sampled_s_, arrival_s);
    }
}

void Source::deliver_blocks(Stream& stream, std::vector<Block> blocks) {
    const Timeline& timeline = stream.timeline;
    for (Block& block : blocks) {
        const double rate_hz = *timeline.rate_hz();
        const bool has_clock = link_ && driver_->has_clock();
        SampleTimes times;
        if (has_clock) times = timing_.place(stream.timing, block, rate_hz);
        if (!stream.info) {
            for (Channel& channel : stream.channels) channel.rate_hz = rate_hz;

            // What has no link is made on the acquisition's own clock, however fast it is played.
            const double start_s = link_ ? timeline.start_s() : changed_s_;
            stream.info = std::make_shared<StreamInfo>(StreamInfo{id(), spec_.text(), stream.channels, start_s,
                                                                  stream.capture_samples, timeline.measures_rate(),
                                                                  has_clock ? timing_.setup() : nullptr});
        }
        if (!has_clock) times = {stream.info->start_s + static_cast<double>(block.first_sample) / rate_hz, 1 / rate_hz};
        if (!block.is_gap()) stream.samples += block.length;
        if (block.is_gap() && stream.capture_samples == 0) stream.missing_samples += block.length;
        deliver_({stream.info, best_rate_hz(stream).value_or(rate_hz), rate_hz, times, std::move(block)});
    }
}

/// A rate that the user has given or calibrated stands.
std::optional<double> Source::best_rate_hz(const Stream& stream) const {
    const bool is_given = clock_speed_ != 1 || (spec_.is_set("rate") && !driver_->tick_scale());
    const std::optional<double> true_hz = stream.timing.clock.true_rate_hz();
    return true_hz && !is_given && !stream.timeline.measures_rate() ? true_hz : stream.timeline.rate_hz();
}

const Source::Stream* Source::main_stream() const {
    const auto heart = std::ranges::find_if(
        streams_, [](const Stream& s) { return std::ranges::any_of(s.channels, shows_the_heart); });
    return heart != streams_.end() ? &*heart : streams_.empty() ? nullptr : streams_.data();
}

LinkState Source::state() const {
    using Condition = DeviceReport::Condition;
    const Condition condition = driver_->report().condition;
    const Stream* stream = main_stream();

    // A whole capture stays good, whatever becomes of the link.
    if (replays_captures() && stream && stream->timeline.captured() == stream->capture_samples)
        return LinkState::captured;
    if (!status_.problem.empty()) return has_run_ ? LinkState::lost : LinkState::failed;
    if (!has_run_) return LinkState::connecting;
    if (condition == Condition::ended) return LinkState::ended;
    if (condition == Condition::refused) return LinkState::refused;

    // Answers to time polls keep a link alive, but are no signal.
    const double alive_s = condition == Condition::fine ? sampled_s_.value_or(changed_s_) : heard_s_;
    if (link_ && !replays_captures() && clock_() - alive_s > longest_silence_s) return LinkState::silent;
    if (condition == Condition::lead_off) return LinkState::lead_off;
    if (condition == Condition::unreadable) return LinkState::unreadable;
    if (!stream || !sampled_s_) return LinkState::waiting;
    return stream->timeline.rate_hz() ? LinkState::streaming : LinkState::measuring;
}

double Source::without_data_s() const {
    if (replays_captures()) return 0;
    int worth = driver_->promises_waveform() ? 2 : 0;
    for (const Stream& stream : streams_) worth = std::max(worth, best_worth(stream.channels));
    double due_s = started_s_;
    for (const Stream& stream : streams_) {
        if (!stream.usable_s || best_worth(stream.channels) < worth) continue;

        // A slow report is not late before its next sample is due. A waveform that slow is of no use.
        const std::optional<double> rate_hz = stream.timeline.rate_hz();
        const bool is_too_slow = worth == 2 && rate_hz && *rate_hz < lowest_ecg_rate_hz;
        if (!is_too_slow) due_s = std::max(due_s, *stream.usable_s + (rate_hz && worth == 0 ? 1 / *rate_hz : 0));
    }
    return std::max(clock_() - due_s, 0.0);
}

SourceStatus Source::status() const {
    SourceStatus status = status_;
    status.state = state();
    status.without_data_s = without_data_s();
    status.retries = link_ && link_->may_reopen();
    status.device = driver_->report();
    status.last_poll = timing_.last_poll();
    status.clock = timing_.reading();
    if (battery_percent_) status.device.battery_percent = std::min(*battery_percent_, 100);
    if (status.state == LinkState::refused) status.problem = spec_.address() + ": " + status.device.refusal;
    const Stream* stream = main_stream();
    if (!stream) return status;
    const Timeline& timeline = stream->timeline;
    status.rate_hz = best_rate_hz(*stream);
    status.rate_is_measured = timeline.measures_rate();
    status.rate_is_guess = timeline.rate_is_guess();
    status.needs_fast_rate = std::ranges::any_of(stream->channels, shows_the_heart);
    status.samples = stream->samples;
    status.missing_samples = stream->missing_samples;
    if (stream->capture_samples == 0) {
        if (link_ && status.needs_fast_rate) {
            status.wrong_hz = timeline.rate_watch().wrong_hz();
            status.suspected_hz = timeline.rate_watch().suspected_hz();
        }
        status.arriving_hz = status.wrong_hz ? status.wrong_hz : timeline.arriving_hz();
    } else {
        status.capture_progress =
            static_cast<double>(timeline.captured()) / static_cast<double>(stream->capture_samples);
    }
    return status;
}

}  // namespace tactus
