#include "device/acquisition/source.h"

#include "core/signal/input_error.h"
#include "device/transport/serial.h"

namespace tactus {
namespace {

constexpr double retry_after_s = 1;

}  // namespace

Source::Source(size_t index, SourceSpec spec, Clock clock, Deliver deliver)
    : index_(index),
      spec_(std::move(spec)),
      clock_(std::move(clock)),
      deliver_(std::move(deliver)),
      driver_(spec_.protocol().make_driver(spec_)) {}

void Source::start() {
    if (!has_link()) return link_opened();
    transport_ = make_serial_transport(spec_.address(), static_cast<int>(*spec_.number("baud")), *this);
    transport_->open();
}

void Source::tick() {
    if (running_) {
        try {
            driver_->advance(clock_() - changed_s_, *this);
        } catch (const InputError& error) {
            link_closed(error.what());
        }
        if (driver_->condition() == Driver::Condition::ended) running_ = false;
    } else if (status_.retries && clock_() - changed_s_ >= retry_after_s) {
        changed_s_ = clock_();
        transport_->open();
    }
    settle();
}

void Source::stop() {
    if (transport_) transport_->close();
    transport_.reset();
    status_.retries = false;
    tick();
    driver_->disconnect(*this);
    for (Stream& stream : streams_) hand_on(stream, stream.timeline.finish(clock_()));
}

size_t Source::open_stream(std::vector<Channel> channels) {
    Timeline timeline(channels.size(), channels[0].rate_hz);
    streams_.push_back({std::move(channels), std::move(timeline)});
    return streams_.size() - 1;
}

void Source::add(size_t stream, std::span<const double> frame) {
    streams_[stream].timeline.add(frame);
}

void Source::add_missing(size_t stream, int64_t count, std::string_view cause) {
    streams_[stream].timeline.add_missing(count, cause);
}

void Source::link_opened() {
    running_ = has_run_ = true;
    changed_s_ = heard_s_ = clock_();
    status_.problem.clear();
    status_.retries = false;
}

void Source::bytes_received(std::string_view bytes) {
    heard_s_ = clock_();
    driver_->receive(bytes, *this);
    settle();
}

void Source::link_closed(const std::string& reason) {
    // That the port of an unplugged device is missing is no news.
    if (running_ || !has_run_) status_.problem = reason;
    running_ = false;
    changed_s_ = clock_();
    status_.retries = transport_ && transport_->may_reopen();
    driver_->disconnect(*this);
    settle();
    for (Stream& stream : streams_) stream.timeline.interrupt("link lost");
}

void Source::settle() {
    for (Stream& stream : streams_) hand_on(stream, stream.timeline.settle(clock_()));
}

void Source::hand_on(Stream& stream, std::vector<Block> blocks) {
    const Timeline& timeline = stream.timeline;
    for (Block& block : blocks) {
        if (!stream.info) {
            for (Channel& channel : stream.channels) channel.rate_hz = *timeline.rate_hz();

            // What has no link is made on the acquisition's own clock, however fast it is played.
            const double start_s = has_link() ? timeline.start_s() : 0;
            stream.info = std::make_shared<StreamInfo>(StreamInfo{index_, spec_.text(), stream.channels, start_s});
        }
        (block.is_gap() ? status_.missing_samples : status_.samples) += block.length;
        const bool is_latest = block.end_sample() == timeline.samples() && !timeline.holds_samples();
        deliver_(
            {stream.info, *timeline.rate_hz(), is_latest ? timeline.last_arrival_s() : std::nullopt, std::move(block)});
    }
}

LinkState Source::state() const {
    if (!status_.problem.empty()) return has_run_ ? LinkState::lost : LinkState::failed;
    if (driver_->condition() == Driver::Condition::ended) return LinkState::ended;
    if (running_ && has_link() && clock_() - heard_s_ > longest_silence_s) return LinkState::silent;
    if (driver_->condition() == Driver::Condition::lead_off) return LinkState::lead_off;
    if (driver_->condition() == Driver::Condition::unreadable) return LinkState::unreadable;
    if (streams_.empty() || (has_link() && heard_s_ == changed_s_)) return LinkState::waiting;
    return streams_[0].timeline.rate_hz() ? LinkState::streaming : LinkState::measuring;
}

SourceStatus Source::status() const {
    SourceStatus status = status_;
    status.state = state();
    status.address = driver_->address();
    if (!streams_.empty()) {
        status.rate_hz = streams_[0].timeline.rate_hz();
        status.rate_is_measured = streams_[0].timeline.measures_rate();
        status.rate_is_guess = streams_[0].timeline.rate_is_guess();
    }
    return status;
}

}  // namespace tactus
