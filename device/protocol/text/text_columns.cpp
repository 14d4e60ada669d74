#include "device/protocol/text/text_columns.h"

#include <utility>

#include "device/protocol/text/header.h"

namespace tactus {
namespace {

/// No wave of an ECG rises for half a second. The others bound the wait for a slow sketch, and for a fast one.
constexpr double holding_s = 0.5;
constexpr size_t fewest_held_lines = 24;
constexpr double longest_holding_s = 1.5;
constexpr size_t most_held_lines = 512;

}  // namespace

TextColumns::TextColumns(Channel model, std::vector<std::string> names, int64_t capture_samples, bool looks_for_clock)
    : model_(std::move(model)),
      names_(std::move(names)),
      capture_samples_(capture_samples),
      looks_for_clock_(looks_for_clock && names_.size() > 1) {}

void TextColumns::add(std::vector<double> values, Host& host, DeviceReport& report) {
    take({std::move(values)}, host, report);
}

void TextColumns::add_missing(int64_t count, std::string_view cause, Host& host, DeviceReport& report) {
    if (count > 0) take({{}, count, cause}, host, report);
}

void TextColumns::take(Line line, Host& host, DeviceReport& report) {
    if (stream_) return check_against_clock(std::move(line), host, report);
    held_.push_back(std::move(line));
    if (!held_since_s_) held_since_s_ = host.now_s();
    bool may_have_clock = false;
    for (size_t i = 0; looks_for_clock_ && !may_have_clock && i < names_.size(); ++i)
        may_have_clock = ClockColumn::may_be(held_column(i));
    if (!may_have_clock || held_.size() >= most_held_lines) open(host, report);
}

void TextColumns::advance(Host& host, DeviceReport& report) {
    if (stream_ || !held_since_s_) return;
    if (host.now_s() - *held_since_s_ >= (held_.size() >= fewest_held_lines ? holding_s : longest_holding_s))
        open(host, report);
}

void TextColumns::interrupt(Host& host, DeviceReport& report) {
    if (!stream_) open(host, report);
    if (after_jump_) hand_on(*std::exchange(after_jump_, std::nullopt), host);
    last_.clear();
}

std::vector<double> TextColumns::held_column(size_t column) const {
    std::vector<double> values;
    for (const Line& line : held_) {
        if (!line.values.empty()) values.push_back(line.values[column]);
    }
    return values;
}

/// Where every column rises steadily it is a test pattern, and only a name can say which is the clock.
void TextColumns::find_clocks() {
    for (size_t i = 0; i < names_.size(); ++i) {
        if (const std::optional<ClockColumn> pace = ClockColumn::from(held_column(i))) clocks_.push_back({i, *pace});
    }
    if (clocks_.size() == names_.size())
        std::erase_if(clocks_, [this](const Clock& clock) { return !names_a_clock(names_[clock.column]); });
    if (clocks_.size() == names_.size()) clocks_.pop_back();
}

void TextColumns::open(Host& host, DeviceReport& report) {
    if (looks_for_clock_) find_clocks();
    std::vector<Channel> channels;
    for (size_t i = 0; i < names_.size(); ++i) {
        if (std::ranges::count(clocks_, i, &Clock::column) > 0) continue;
        signals_.push_back(i);
        const bool is_alone = names_.size() - clocks_.size() == 1;
        channels.push_back(channel_named(names_[i], model_.name + (is_alone ? "" : std::to_string(signals_.size()))));
    }
    stream_ = host.open_stream(std::move(channels), capture_samples_);
    for (Line& line : std::exchange(held_, {})) check_against_clock(std::move(line), host, report);
}

/// A column that the sketch calls "Acc" is motion, whatever the others hold.
Channel TextColumns::channel_named(const std::string& name, const std::string& otherwise) const {
    Channel channel = model_;
    channel.name = name.empty() ? otherwise : name;
    if (!name.empty() && guess_channel_kind(name, model_.unit) != ChannelKind::ecg) channel.stated_kind.reset();
    return channel;
}

/// A jump of the clock is a loss only if the next line goes on from it. A damaged digit does not, and nor does a
/// sketch that is catching up.
void TextColumns::check_against_clock(Line line, Host& host, DeviceReport& report) {
    const auto clock = std::ranges::find_if(clocks_, [](const Clock& one) { return !one.own_stream; });
    if (clock == clocks_.end()) return hand_on(line, host);
    const size_t column = clock->column;
    const auto lost_before = [&](const Line& one) {
        return last_.empty() || is_last_doubted_ || one.values.empty()
                   ? 0
                   : clock->pace.lines_lost_in(one.values[column] - last_[column], lines_since_last_);
    };
    if (const std::optional<Line> jumped = std::exchange(after_jump_, std::nullopt)) {
        if (!line.values.empty() && clock->pace.is_regular(line.values[column] - jumped->values[column])) {
            const int64_t lost = lost_before(*jumped);
            report.lost_packets += lost;
            hand_on({{}, lost, lost_packet_cause}, host);
        }
        hand_on(*jumped, host);
    }
    if (lost_before(line) > 0) {
        after_jump_ = std::move(line);
    } else {
        hand_on(line, host);
    }
}

void TextColumns::hand_on(const Line& line, Host& host) {
    if (line.values.empty()) {
        host.add_missing(*stream_, line.missing, line.cause);
        for (const Clock& clock : clocks_) {
            if (clock.own_stream) clock.own_stream->add_missing(host, line.missing, line.cause);
        }
        lines_since_last_ += line.missing;

        // Boards send this mark at another pace than samples.
        if (line.cause == lead_off_cause) last_.clear();
        return;
    }
    std::vector<double> frame;
    frame.reserve(signals_.size());
    for (const size_t column : signals_) frame.push_back(line.values[column]);
    host.add(*stream_, frame);
    bool went_back = false;
    for (Clock& clock : clocks_) {
        const double step = last_.empty() ? NAN : line.values[clock.column] - last_[clock.column];
        if (!clock.own_stream && !std::isnan(step) && !clock.pace.follow(step))
            clock.own_stream.emplace(
                std::vector{channel_named(names_[clock.column], "Column " + std::to_string(clock.column + 1))});
        if (clock.own_stream) clock.own_stream->add(host, line.values[clock.column]);
        went_back |= step < 0;
    }

    // It may be a number that has lost a digit, and then the step from it is no loss.
    is_last_doubted_ = went_back;
    lines_since_last_ = 1;
    last_ = line.values;
}

}  // namespace tactus
