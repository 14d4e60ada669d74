#include "device/acquisition/source.h"

#include "core/analysis/analyzer.h"
#include "core/base/input_error.h"
#include "device/acquisition/captured_link.h"
#include "device/acquisition/live_link.h"

namespace tactus {
namespace {

using DeviceCondition = DeviceReport::Condition;

/// A search decides on fewer bytes than these arrivals hold.
constexpr size_t most_searched_arrivals = 4096;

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

Source::Source(SourceId id, SourceSpec spec, Clock clock, Deliver deliver, SourceTiming::Announce announce,
               const std::vector<KnownDevice>& known)
    : spec_(spec),
      address_(spec.address()),
      clock_(std::move(clock)),
      deliver_(std::move(deliver)),
      announce_(std::move(announce)),
      status_{.id = id} {
    const Link::Take take_event = [this](const LinkEvent& event) { take(event); };
    if (spec.protocol().has_link()) {
        auto log = std::make_shared<LinkLog>(spec);
        status_.log = log;
        link_ = std::make_unique<LiveLink>(spec, known, clock_, std::move(log), take_event);
    } else if (CapturedLink::is_played_by(spec)) {
        auto captured = std::make_unique<CapturedLink>(spec, take_event);
        spec = captured->source();
        status_.found = spec.text();
        link_ = std::move(captured);
    }
    use_driver_of(std::move(spec));
}

void Source::use_driver_of(SourceSpec spec) {
    driver_ = spec.protocol().make_driver(spec);
    spec_ = std::move(spec);
    timing_.emplace(id(), spec_, driver_->tick_scale(), announce_);
    if (link_) clock_speed_ = 1 + *spec_.number("fast") / 100;
}

void Source::start() {
    started_s_ = ticked_s_ = clock_();
    link_ ? link_->start(started_s_) : take_opening();
}

/// What is played pauses while the host sleeps. A link is in an unknown state afterwards, and its bytes may be stale.
void Source::handle_suspend() {
    const double now_s = clock_();
    const double away_s = now_s - std::exchange(ticked_s_, now_s);
    if (!running_ || away_s < shortest_sleep_s) return;
    if (link_) {
        timing_->interrupt();
    } else {
        changed_s_ += away_s;
    }
}

void Source::tick() {
    handle_suspend();
    if (!is_stopping_ && link_) link_->tick(clock_());
    if (running_ && !link_) advance_driver();
    if (running_ && link_ && link_->has_ended()) finish_streams();
    settle();
}

void Source::advance_driver() {
    try {
        driver_->advance(*this);
    } catch (const InputError& error) {
        take_closing(error.what());
    }
    const DeviceCondition condition = driver_->report().condition;
    if (condition == DeviceCondition::ended) running_ = false;
    if (condition == DeviceCondition::starting || condition == DeviceCondition::searching) due_from_s_ = clock();
}

void Source::adjust(std::string_view setting, std::string_view value) {
    const bool had_ended = state() == LinkState::ended;
    driver_->adjust(setting, value);
    if (had_ended && state() != LinkState::ended) running_ = true;
}

bool Source::stop_streaming() {
    const int64_t sent_before = commands_sent_;
    if (running_ && link_) driver_->stop_streaming(*this);
    is_stopping_ = link_ != nullptr;
    return commands_sent_ > sent_before;
}

void Source::stop() {
    link_ ? link_->stop() : tick();
    finish_streams();
}

void Source::finish_streams() {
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
    timing_->add({*poll.sent_s + changed_s_, poll.ticks, poll.received_s + changed_s_});
}

void Source::send(std::string_view bytes) {
    if (!running_ || !link_ || is_stopping_) return;
    ++commands_sent_;
    link_->write(bytes);
}

void Source::set_baud(int baud) {
    link_->set_baud(baud);
}

void Source::take(const LinkEvent& event) {
    using enum LinkEvent::Kind;
    const std::optional<double> outer_s = std::exchange(event_s_, event.time_s);
    if (event.kind == opened) take_opening();
    if (event.kind == received) take_bytes(event);
    if (event.kind == found) take_found(event);
    if (event.kind == battery) battery_percent_ = static_cast<int>(std::min<size_t>(event.number, 100));
    if (event.kind == closed) take_closing(event.text);
    if (event.kind == tick && running_) advance_driver();
    event_s_ = outer_s;
    if (const auto device = event.kind == tick ? driver_->found() : std::nullopt) link_->take_found(*device);
}

void Source::take_opening() {
    running_ = has_run_ = true;
    changed_s_ = heard_s_ = due_from_s_ = clock();
    ticked_s_ = clock_();
    sampled_s_.reset();
    searched_.clear();
    status_.problem.clear();
    driver_->connect(*this);
}

void Source::take_bytes(const LinkEvent& event) {
    handle_suspend();
    heard_s_ = event.time_s;
    status_.bytes += std::ssize(event.text);
    std::string& last = status_.last_bytes;
    last += event.text;

    // Whole rows go, so that a hex view scrolls instead of shifting.
    if (last.size() > bytes_shown) last.erase(0, (last.size() - bytes_shown + 15) / 16 * 16);
    if (spec_.protocol().name == "auto") searched_.push_back(event);
    if (searched_.size() > most_searched_arrivals) searched_.pop_front();
    driver_->receive(event.number, event.text, *this);
    settle();
}

/// The new driver gets what the search heard of its device, at the times when it came. So those samples are kept, and
/// count towards measuring the rate.
void Source::take_found(const LinkEvent& event) {
    if (spec_.protocol().name != "auto") return;
    use_driver_of(SourceSpec::parse(event.text));
    status_.found = event.text;
    std::deque<LinkEvent> usable;
    for (size_t wanted = event.number; wanted > 0 && !searched_.empty(); searched_.pop_back()) {
        std::string& bytes = usable.emplace_front(std::move(searched_.back())).text;
        bytes.erase(0, bytes.size() - std::min(wanted, bytes.size()));
        wanted -= bytes.size();
    }
    searched_ = {};
    if (!running_) return;
    due_from_s_ = event.time_s;
    driver_->connect(*this);
    for (const LinkEvent& heard : usable) {
        event_s_ = heard.time_s;
        driver_->receive(heard.number, heard.text, *this);
        settle();
    }
}

void Source::take_closing(const std::string& cause) {
    // That the port of an unplugged device is missing is no news; that Bluetooth was switched off is.
    const bool is_port = link_ && spec_.link()->kind == LinkAddress::Kind::serial;
    if (running_ || !has_run_ || !is_port) status_.problem = link_ ? address_ + ": " + cause : cause;
    running_ = false;
    driver_->disconnect(*this);
    changed_s_ = clock();
    settle();
    for (Stream& stream : streams_) stream.timeline.interrupt("link lost");
    timing_->interrupt();
}

void Source::settle() {
    for (Stream& stream : streams_) {
        deliver_blocks(stream, stream.timeline.settle(clock()));
        const bool is_paused = driver_->report().condition == DeviceCondition::paused;
        if (std::exchange(stream.has_usable_frame, false) || is_paused) stream.usable_s = clock();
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
        if (has_clock) times = timing_->place(stream.timing, block, rate_hz);
        if (!stream.info) {
            for (Channel& channel : stream.channels) channel.rate_hz = rate_hz;

            // What has no link is made on the acquisition's own clock, however fast it is played.
            const double start_s = link_ ? timeline.start_s() : changed_s_;
            stream.info = std::make_shared<StreamInfo>(StreamInfo{id(), spec_.text(), stream.channels, start_s,
                                                                  stream.capture_samples, timeline.measures_rate(),
                                                                  has_clock ? timing_->setup() : nullptr});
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
    const DeviceCondition condition = driver_->report().condition;
    const Stream* stream = main_stream();

    // A whole capture stays good, whatever becomes of the link.
    if (replays_captures() && stream && stream->timeline.captured() == stream->capture_samples)
        return LinkState::captured;
    if (link_ && link_->is_pairing()) return LinkState::pairing;
    if (has_run_ && link_ && link_->has_ended()) return LinkState::ended;
    if (!status_.problem.empty()) return has_run_ ? LinkState::lost : LinkState::failed;
    if (link_ && link_->has_ended()) return LinkState::ended;
    if (!has_run_ || condition == DeviceCondition::starting) return LinkState::connecting;
    if (condition == DeviceCondition::searching) return LinkState::searching;
    if (condition == DeviceCondition::ended) return LinkState::ended;
    if (condition == DeviceCondition::paused) return LinkState::paused;
    if (condition == DeviceCondition::refused) return LinkState::refused;

    // Answers to time polls keep a link alive, but are no signal.
    const double alive_s = condition == DeviceCondition::fine ? sampled_s_.value_or(due_from_s_) : heard_s_;
    if (link_ && !replays_captures() && clock_() - alive_s > longest_silence_s) return LinkState::silent;
    if (condition == DeviceCondition::lead_off) return LinkState::lead_off;
    if (condition == DeviceCondition::unreadable) return LinkState::unreadable;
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
    status.retries = link_ && link_->retries();
    status.device = driver_->report();
    status.last_poll = timing_->last_poll();
    status.clock = timing_->reading();
    if (battery_percent_) status.device.battery_percent = battery_percent_;
    if (status.state == LinkState::refused) status.problem = address_ + ": " + status.device.refusal;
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
