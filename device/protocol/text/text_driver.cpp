#include "device/protocol/text/text_driver.h"

#include <fmt/core.h>

namespace tactus {
namespace {

constexpr std::string_view damaged_cause = "unreadable line";

/// A first line followed by this many lost ones is taken to be whole.
constexpr size_t most_lost_while_opening = 16;

}  // namespace

void TextDriver::receive(size_t /*endpoint*/, std::string_view bytes, Host& host) {
    for (const char byte : bytes) {
        count_unparsed(1);
        if (byte != '\r' && byte != '\n') {
            if (line_.size() <= longest_line) line_ += byte;
            continue;
        }
        take(line_.size() > longest_line ? TextLine{TextLine::Kind::damaged} : parse_text_line(line_), host);
        line_.clear();
    }
}

void TextDriver::disconnect(Host& host) {
    line_.clear();
    if (!open_ && first_) open_stream(host);
}

void TextDriver::take(TextLine line, Host& host) {
    using enum TextLine::Kind;
    if (line.values.size() > most_columns) line = {damaged};
    if (highest_count_ && line.kind == samples) {
        const bool is_count =
            line.values.size() == 1 && line.labels.empty() && line.values[0] >= 0 && line.values[0] <= *highest_count_;
        if (!is_count) line = {damaged};
    }
    if (line.kind == lead_off) {
        count_parsed(true);
        lose_sample(lead_off_cause, host);
    } else if (line.kind == words) {
        if (!first_ && !line.labels.empty()) header_ = std::move(line.labels);
    } else if (line.kind == damaged) {
        if (first_) lose_sample(damaged_cause, host);
    } else if (line.kind == samples && !open_) {
        take_opening(std::move(line), host);
    } else if (line.kind == samples) {
        // Sketches print remarks such as "BPM: 72" between their samples.
        if (!line.labels.empty() && line.labels[0] != (first_->labels.empty() ? "" : first_->labels[0])) return;
        if (line.values.size() != first_->values.size()) return lose_sample(damaged_cause, host);
        count_parsed();
        host.add(0, line.values);
    }
}

void TextDriver::take_opening(TextLine line, Host& host) {
    if (first_ && first_->values.size() == line.values.size()) {
        // The port may have opened in the middle of the first line's label.
        first_->labels = line.labels;
        open_stream(host);
        return take(std::move(line), host);
    }
    first_ = std::move(line);
    lost_before_first_ += std::ssize(lost_after_first_);
    lost_after_first_.clear();
}

void TextDriver::open_stream(Host& host) {
    const size_t columns = first_->values.size();
    const std::vector<std::string>& names = first_->labels.empty() ? header_ : first_->labels;
    std::vector channels(columns, model_);
    for (size_t i = 0; i < columns; ++i) {
        const bool named = !highest_count_ && names.size() == columns && !names[i].empty();
        channels[i].name = named ? names[i] : columns == 1 ? model_.name : fmt::format("{}{}", model_.name, i + 1);

        // A column that the sketch calls "Acc" is motion, whatever the others hold.
        if (named && guess_channel_kind(names[i], model_.unit) != ChannelKind::ecg) channels[i].stated_kind.reset();
    }
    host.open_stream(std::move(channels), capture_samples_);
    open_ = true;
    if (lost_before_first_ > 0) host.add_missing(0, lost_before_first_, lead_off_cause);
    host.add(0, first_->values);
    for (const std::string_view cause : lost_after_first_) host.add_missing(0, 1, cause);
}

void TextDriver::lose_sample(std::string_view cause, Host& host) {
    report_.lost_packets += cause == damaged_cause;
    if (open_) return host.add_missing(0, 1, cause);
    if (!first_) {
        ++lost_before_first_;
        return;
    }
    lost_after_first_.push_back(cause);
    if (lost_after_first_.size() < most_lost_while_opening) return;
    if (cause == lead_off_cause) return open_stream(host);

    // A digit among the noise of a wrong baud rate is no sample.
    first_.reset();
    lost_after_first_.clear();
}

}  // namespace tactus
