#include "device/protocol/text/text_driver.h"

#include <fmt/core.h>

namespace tactus {
namespace {

constexpr std::string_view damaged_cause = "unreadable line";

/// More than a greeting, or a line of the most columns, would take.
constexpr size_t most_puzzling_bytes = 1024;

/// A first line followed by this many lost ones is taken to be whole.
constexpr size_t most_lost_while_opening = 16;

}  // namespace

void TextDriver::receive(std::string_view bytes, SampleSink& sink) {
    for (const char byte : bytes) {
        ++bytes_since_understood_;
        if (byte != '\r' && byte != '\n') {
            if (line_.size() <= longest_line) line_ += byte;
            continue;
        }
        take(line_.size() > longest_line ? TextLine{TextLine::Kind::damaged} : parse_text_line(line_), sink);
        line_.clear();
    }
}

void TextDriver::disconnect(SampleSink& sink) {
    line_.clear();
    if (!open_ && first_) open_stream(sink);
}

Driver::Condition TextDriver::condition() const {
    if (bytes_since_understood_ > most_puzzling_bytes) return Condition::unreadable;
    return lead_off_ ? Condition::lead_off : Condition::fine;
}

void TextDriver::take(TextLine line, SampleSink& sink) {
    using enum TextLine::Kind;
    if (line.values.size() > most_columns) line = {damaged};
    if (line.kind == lead_off) {
        lead_off_ = true;
        bytes_since_understood_ = 0;
        lose_sample(lead_off_cause, sink);
    } else if (line.kind == words) {
        if (!first_ && !line.labels.empty()) header_ = std::move(line.labels);
    } else if (line.kind == damaged) {
        if (first_) lose_sample(damaged_cause, sink);
    } else if (line.kind == samples && !open_) {
        take_opening(std::move(line), sink);
    } else if (line.kind == samples) {
        // Sketches print remarks such as "BPM: 72" between their samples.
        if (!line.labels.empty() && line.labels[0] != (first_->labels.empty() ? "" : first_->labels[0])) return;
        if (line.values.size() != first_->values.size()) return lose_sample(damaged_cause, sink);
        lead_off_ = false;
        bytes_since_understood_ = 0;
        sink.add(0, line.values);
    }
}

void TextDriver::take_opening(TextLine line, SampleSink& sink) {
    if (first_ && first_->values.size() == line.values.size()) {
        // The port may have opened in the middle of the first line's label.
        first_->labels = line.labels;
        open_stream(sink);
        return take(std::move(line), sink);
    }
    first_ = std::move(line);
    lost_before_first_ += std::ssize(lost_after_first_);
    lost_after_first_.clear();
}

void TextDriver::open_stream(SampleSink& sink) {
    const size_t columns = first_->values.size();
    const std::vector<std::string>& names = first_->labels.empty() ? header_ : first_->labels;
    std::vector channels(columns, model_);
    for (size_t i = 0; i < columns; ++i) {
        const bool named = names.size() == columns && !names[i].empty();
        channels[i].name = named ? names[i] : columns == 1 ? "ECG" : fmt::format("ECG{}", i + 1);
    }
    sink.open_stream(std::move(channels));
    open_ = true;
    if (lost_before_first_ > 0) sink.add_missing(0, lost_before_first_, lead_off_cause);
    sink.add(0, first_->values);
    for (const std::string_view cause : lost_after_first_) sink.add_missing(0, 1, cause);
}

void TextDriver::lose_sample(std::string_view cause, SampleSink& sink) {
    if (open_) return sink.add_missing(0, 1, cause);
    if (!first_) {
        ++lost_before_first_;
        return;
    }
    lost_after_first_.push_back(cause);
    if (lost_after_first_.size() < most_lost_while_opening) return;
    if (cause == lead_off_cause) return open_stream(sink);

    // A digit among the noise of a wrong baud rate is no sample.
    first_.reset();
    lost_after_first_.clear();
}

}  // namespace tactus
